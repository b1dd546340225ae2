import numpy as np

from workstation.analysis import Label
from workstation.analysis.labelling.decision import labelled, without_punctual_ectopy


def opinions(letters, sure=0.9):
    rows = np.full((len(letters), len(Label)), 1e-4)
    rows[:, Label.NORMAL] = 1 - sure
    rows[np.arange(len(letters)), ["NSVFPQX".index(letter) for letter in letters]] = sure
    return rows / rows.sum(axis=1, keepdims=True)


def letters_of(labels):
    return "".join("NSVFPQX"[label] for label in labels)


def test_a_run_at_the_sinus_rate_is_normal_and_an_early_or_escaping_one_is_not():
    rest = "N" * 12
    rr = [900] * 12 + [890] * 5 + [900] * 12 + [600] * 3 + [900] * 12 + [1500] + [900] * 12
    claimed = opinions(rest + "SSSSS" + rest + "SSS" + rest + "S" + rest)
    revised = without_punctual_ectopy(claimed, np.cumsum(rr))
    assert letters_of(revised.argmax(axis=1)) == rest + "NNNNN" + rest + "SSS" + rest + "S" + rest


def test_a_doubtful_v_goes_with_its_shape():
    probability = np.vstack([opinions("N" * 50 + "V" * 50), opinions("VV", sure=0.55)])
    template = np.array([1] * 50 + [2] * 50 + [1, 2])
    order = np.r_[0:25, 100, 25:50, 101, 50:100]
    beats = labelled(np.arange(102), template[order], probability[order])
    assert letters_of(beats.label[[25, 51]]) == "NV"


def test_a_few_beats_that_look_paced_report_no_pacemaker():
    for count, expected in ((2, 0), (20, 20)):
        probability = opinions("N" * 20 + "P" * count, sure=0.99)
        beats = labelled(np.arange(20 + count), np.ones(20 + count, dtype=int), probability)
        assert letters_of(beats.label).count("P") == expected
