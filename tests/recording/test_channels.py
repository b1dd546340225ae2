from pathlib import Path

import pytest

from workstation.recording import DetailsNeeded, OpenOptions, RecordingError
from workstation.recording.channels import Channel, choose_leads
from workstation.recording.units import millivolts_per


def chosen(labels, usually_ecg=False, **options):
    channels = [Channel(*label.partition(":")[::2]) for label in labels.split(",")]
    choice = choose_leads(Path("a"), channels, OpenOptions(**options), usually_ecg=usually_ecg)
    return ",".join(lead.name for lead in choice.leads)


@pytest.mark.parametrize(
    ("labels", "leads"),
    [
        ("EEG C3-A2:uV,EKG:uV,EMG:uV,C3:uV,D1:uV,LL:uV", "EKG"),
        ("ECG II:mV,ECG HR:bpm,ECG status:,ECG_RESP:mV", "ECG II"),
        ("I:mV,aVF:mV,V4R:mV,MLIII:mV,CM5:mV,E-S:mV,Pleth:", "I,aVF,V4R,MLIII,CM5,E-S"),
        ("X:mV,Y:mV,Z:mV", "X,Y,Z"),
        ("ecg:,X:mg,Y:mg,Z:mg", "ecg"),
        ("Ch1:mV,Ch2:mV,AccX:g", "Ch1,Ch2"),
        ("心电:mV,呼吸:", "心电"),
        ("ECG:mV,ECG:mV", "ECG 1,ECG 2"),
    ],
)
def test_ecg_leads_are_picked_by_label_and_unit(labels, leads):
    assert chosen(labels) == leads


def test_unknown_label_is_ecg_only_in_a_format_that_usually_holds_one():
    assert chosen("Chest:mV,ABP:mmHg", usually_ecg=True) == "Chest"
    with pytest.raises(DetailsNeeded, match="Chest, ABP"):
        chosen("Chest:mV,ABP:mmHg")


@pytest.mark.parametrize(
    ("labels", "warning"),
    [(["II", "Chest"], "Left out, as not labelled ECG: Chest"), (["A", "B"], "Taken for ECG")],
)
def test_doubtful_choice_is_told(labels, warning):
    channels = [Channel(label, "mV") for label in labels]
    choice = choose_leads(Path("a"), channels, OpenOptions(), usually_ecg=True)
    assert choice.warnings[0].startswith(warning)


def test_at_most_twelve_leads_are_used():
    labels = ",".join(f"ECG{number}:mV" for number in range(15))
    assert chosen(labels).count(",") == 11
    with pytest.raises(RecordingError, match="At most 12"):
        chosen(labels, channels=tuple(map(str, range(1, 14))))


def test_unknown_lead_or_unit_is_refused_with_what_is_possible():
    with pytest.raises(DetailsNeeded, match=r'"V9".*--leads from I, II'):
        chosen("I:mV,II:mV", channels=("V9",))
    with pytest.raises(RecordingError, match="--unit as uV"):
        chosen("I:mV", unit="bpm")


@pytest.mark.parametrize(
    ("unit", "size_mv"),
    [
        *[
            (micro, 0.001)
            for micro in ("uV", "µV", "μV", "ÂµV", "Î¼V", "microvolts", "мкВ", "微伏")
        ],
        *[("mV", 1), ("millivolt", 1), ("V", 1000), ("nV", 1e-6), ("2,5 uV", 0.0025)],
        *[(other, None) for other in ("", "mmHg", "0mV", "adu", "m", "-1mV")],
    ],
)
def test_voltages_are_known_in_any_spelling(unit, size_mv):
    assert millivolts_per(unit) == pytest.approx(size_mv)
