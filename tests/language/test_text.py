import copy
import json
import pickle
import threading
from datetime import date, datetime

import numpy as np
import pytest

from workstation.errors import HolterError
from workstation.language import (
    Text,
    current_language,
    day_and_month,
    iso_date,
    join_text,
    numeral,
    speaking,
    stored_text,
    system_language,
    translated,
)
from workstation.study.events import EventKind
from workstation.study.wording import figure, lasting, share, signed

NBSP = "\N{NO-BREAK SPACE}"


def beats(count):
    return Text("{n:,} beat", "{n:,} beats", n=count)


def test_a_text_is_english_to_all_but_the_reader(foreign):
    assert beats(1234) == "1,234 beats"
    assert json.dumps({beats(1): beats(2)}) == '{"1 beat": "2 beats"}'
    assert translated(beats(2)) != "2 beats"


@pytest.mark.parametrize(
    ("count", "russian"),
    [
        (1, "1 комплекс"),
        (2, "2 комплекса"),
        (5, "5 комплексов"),
        (11, "11 комплексов"),
        (21, "21 комплекс"),
        (np.int64(1024), f"1{NBSP}024 комплекса"),
    ],
)
def test_russian_has_its_three_plural_forms(count, russian):
    assert translated(beats(count), "ru") == russian


def test_numbers_and_units_follow_the_language():
    quantities = [figure(-1234.5, 1, "ms"), signed(0.25, 2), share(0.01), numeral(np.float32(2.5))]
    assert [translated(one, "ru") for one in quantities] == [
        f"−1{NBSP}234,5 мс",
        "+0,25",
        "менее 0,1 %",
        "2,5",
    ]
    assert [translated(one, "zh") for one in quantities[:2]] == ["−1,234.5 ms", "+0.25"]


def test_dates_follow_the_language():
    at = Text("{at:%Y-%m-%d %H:%M}", at=datetime(2026, 3, 8, 9, 5))
    assert [translated(at, code) for code in ("en", "ru", "zh")] == [
        "2026-03-08 09:05",
        "08.03.2026 09:05",
        "2026年3月8日 09:05",
    ]
    assert translated(day_and_month(date(2026, 3, 8)), "zh") == "3月8日"


def test_a_date_as_it_is_shown_can_be_typed(foreign):
    shown = translated(Text("{day}", day=date(1950, 3, 8)))
    assert iso_date(f"{shown} 09:15") == "1950-03-08 09:15"
    assert iso_date("1950-03-08") == "1950-03-08"


def test_english_never_guesses_the_order_of_a_typed_date():
    assert iso_date("08.03.1950") == "08.03.1950"


def test_a_users_words_are_never_translated_or_read_as_a_template(foreign):
    for typed in ("Templates", "1,000.5", "{name} {0} {"):
        assert translated(typed) == typed
        assert typed in translated(Text("Recording {name}", name=typed))


def test_an_error_stays_translatable_across_processes():
    error = pickle.loads(pickle.dumps(HolterError(join_text(", ", [beats(2), "", lasting(2.5)]))))
    assert str(error) == "2 beats, 2.5 s"
    assert translated(error, "ru") == "2 комплекса, 2,5 с"
    assert translated(copy.deepcopy(str(error)), "zh") == "2个心搏，2.5秒"


def test_a_document_in_one_thread_does_not_change_the_language_of_another(foreign):
    seen = []
    with speaking("en"):
        other = threading.Thread(target=lambda: seen.append(current_language()))
        other.start()
        other.join()
        seen.append(current_language())
    assert [*seen, current_language()] == [foreign, "en", foreign]


def test_an_unknown_language_is_refused():
    with pytest.raises(HolterError, match="choose from en, ru, zh"), speaking("../ru"):
        pass


@pytest.mark.parametrize(
    ("preferred", "language"),
    [
        (["ru_RU.UTF-8"], "ru"),
        (["zh-Hans-CN", "en-US"], "zh"),
        (["de-DE", "ru-RU"], "ru"),
        (["en-GB", "ru-RU"], "en"),
        (["C"], "en"),
    ],
)
def test_the_system_gets_the_first_of_its_languages_that_there_is(preferred, language):
    assert system_language(preferred) == language


def test_stored_english_is_recognised_with_its_counts_durations_and_dates(foreign):
    started = Text("Started {time}", time=Text("{at:%Y-%m-%d %H:%M}", at=datetime(2026, 3, 8)))
    for text in (beats(1), beats(1021), started, join_text(" · ", [beats(3), lasting(200)])):
        assert translated(stored_text(text.english)) == translated(text)


def test_a_stored_sentence_is_not_read_inside_out(foreign):
    elapsed = Text("{time} elapsed", time="00:00:10")
    for text in (Text("Started {time}", time=elapsed), EventKind.VF.title):
        assert translated(stored_text(text.english)) == translated(text)


def test_a_stored_beat_letter_is_not_taken_for_volts_or_a_sex(foreign):
    assert [translated(stored_text(letter)) for letter in "VSF"] == list("VSF")


def test_stored_words_that_are_not_recognised_stay_as_they_are(foreign):
    assert translated(stored_text("Wording of 1.5 earlier releases")) == (
        "Wording of 1.5 earlier releases"
    )
    assert translated(stored_text("Recording 1,000.5")).endswith(" 1,000.5")


def test_a_stored_text_of_endless_clauses_is_shown_as_it_is(foreign):
    assert translated(stored_text("word: " * 300)) == "word: " * 300
