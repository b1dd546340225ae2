import os
import shutil
import subprocess
import sys
import time

import pytest

from tests.clinic.signed import dropped_record
from workstation.clinic.inbox import intake, ledger, watcher
from workstation.clinic.inbox.watcher import Inbox, dismiss, open_setbacks
from workstation.errors import Cancelled
from workstation.folders import user_folder
from workstation.recording import OpenOptions
from workstation.study import Status, edits, open_study
from workstation.study.library import every_study, remove_study, set_archived
from workstation.study.sources import open_for_review


class Clock:
    """The watcher's time, which passes only when a test says so."""

    passed_s = 0.0

    def monotonic(self):
        return self.passed_s

    def time(self):
        return time.time() + self.passed_s


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(watcher, "time", made := Clock())
    return made


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "inbox").mkdir()
    return (tmp_path / "inbox").resolve()


def look(folder):
    """As after a restart, and with no wait for the files to settle."""
    return list(Inbox(folder, settle_s=0).look())


def names():
    return sorted(summary.recording_name for summary in every_study())


def causes():
    return {setback.path.name: setback.cause for setback in open_setbacks(every_study())}


def everything_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def as_text(rows):
    return "time (s),II (mV)\n" + "".join(f"{row / 250},{row % 50 / 50}\n" for row in range(rows))


def test_each_recording_becomes_one_study_and_its_files_stay_as_they_are(folder, shared, holter):
    for ending in ("hea", "dat", "atr"):
        shutil.copy(shared / "ecg" / "mitdb" / f"100.{ending}", folder)
    (card := folder / "card 2").mkdir()
    for file in (
        *(shared / "formats" / "ishne").glob("ECG_P28*"),
        shared / "formats" / "edf" / "supine_1min.edf",
    ):
        shutil.copy(file, card)
    for stray in (".hidden", "Thumbs.db", "next.edf.part"):
        (folder / stray).write_bytes(b"\1\2\3")
    before = everything_in(folder)
    status, out, err = holter("watch", folder, "--once", "--settle", "0.01")
    assert (status, err, names()) == (0, "", ["100", "ECG_P28.01", "supine_1min"])
    assert sorted(out.splitlines()) == sorted(str(one.path) for one in every_study())
    assert holter("watch", folder, "--once") == (0, "", "")
    assert everything_in(folder) == before


def test_a_recording_waits_until_all_its_files_have_lain_still(folder, clock):
    dropped_record(folder, 20_000)
    inbox = Inbox(folder)
    for change in (lambda: os.utime(folder / "record.dat", (1, 1)), (folder / "record.atr").touch):
        assert list(inbox.look()) == []
        clock.passed_s += 9
        change()
    for _ in range(2):
        assert list(inbox.look()) == []
        clock.passed_s += 9
    list(inbox.look())
    assert names() == ["record"]


@pytest.mark.parametrize("late", ["record.hea", "record.dat"])
def test_the_files_of_a_record_may_arrive_in_any_order(folder, tmp_path, late):
    dropped_record(folder, 20_000)
    (folder / late).rename(tmp_path / late)
    look(folder)
    assert (names(), len(causes())) == ([], 1)
    (tmp_path / late).rename(folder / late)
    look(folder)
    assert (names(), causes()) == (["record"], {})


def test_the_segments_of_a_record_make_one_study_once_all_are_there(folder):
    (folder / "day.hea").write_text("day/2 2 1000 41000\nday_1 20000\nday_2 21000\n")
    dropped_record(folder, 20_000, "day_1")
    look(folder)
    assert names() == []
    dropped_record(folder, 21_000, "day_2")
    look(folder)
    assert ([one.duration_s for one in every_study()], causes()) == ([41], {})


@pytest.mark.parametrize(
    "so_far", [b"\1" * 40_000, b"\1" * 9000 + bytes(71_000)], ids=["short", "reserved"]
)
def test_a_stalled_copy_is_analysed_when_the_rest_arrives(folder, so_far):
    dropped_record(folder, 20_000)
    (folder / "record.dat").write_bytes(so_far)
    look(folder)
    assert names() == []
    assert "less than its header declares" in causes()["record.hea"]
    (folder / "record.dat").write_bytes(b"\1" * 80_000)
    look(folder)
    assert ([one.duration_s for one in every_study()], causes()) == ([20], {})


def test_a_recording_that_stays_cut_short_is_analysed_in_the_end_with_its_warning(folder, clock):
    dropped_record(folder, 20_000)
    (folder / "record.dat").write_bytes(bytes(40_000))
    look(folder)
    clock.passed_s += watcher.RETRY_S
    (study,) = look(folder)
    assert "cut short" in open_study(study, read_only=True).review.warnings[0]
    assert causes() == {}


def test_a_text_file_that_grows_after_its_analysis_keeps_one_study(folder):
    for rows in (5000, 7500):
        (folder / "patch.csv").write_text(as_text(rows))
        look(folder)
    assert ([one.duration_s for one in every_study()], causes()) == ([30], {})


@pytest.mark.parametrize("edited", [False, True])
def test_a_study_whose_file_is_replaced_or_that_has_edits_is_kept_with_a_warning(folder, edited):
    (folder / "patch.csv").write_text(as_text(5000))
    (first,) = look(folder)
    if edited:
        with open_study(first) as study:
            study.apply(edits.SetConclusion("Seen"))
    (folder / "patch.csv").write_text(as_text(7500).replace("II", "II" if edited else "V5"))
    for moment in (1, 2):
        os.utime(folder / "patch.csv", (moment, moment))
        look(folder)
    assert len(names()) == 2
    assert "replaced after it was analysed" in causes()["patch.csv"]


def test_a_bad_file_is_listed_with_its_cause_and_stops_nothing(folder, holter):
    (folder / "a.pdf").write_bytes(b"%PDF-1.4")
    (folder / "b.edf").touch()
    dropped_record(folder, 20_000)
    for _ in range(2):
        status, _, err = holter("watch", folder, "--once", "--settle", "0")
        assert (status, names()) == (1, ["record"])
        assert "a.pdf is a PDF" in err
        assert "b.edf is empty" in err
    (folder / "b.edf").unlink()
    dismiss(ledger.setbacks()[0])
    assert holter("watch", folder, "--once", "--settle", "0") == (0, "", "")


def test_a_fault_on_one_file_stops_nothing_and_is_tried_again_later(folder, clock, monkeypatch):
    for name, length in (("a", 20_000), ("b", 21_000)):
        dropped_record(folder, length, name)
    usual, inbox = intake.new_study, Inbox(folder, settle_s=0)
    with monkeypatch.context() as patched:
        patched.setattr(
            intake, "new_study", lambda one, **how: 1 / 0 if one.name == "a" else usual(one, **how)
        )
        list(inbox.look())
    assert (list(inbox.look()), names()) == ([], ["b"])
    assert "report this fault" in causes()["a.hea"]
    clock.passed_s += watcher.RETRY_S
    list(inbox.look())
    assert (names(), causes()) == (["a", "b"], {})


def test_the_command_gives_its_options_to_files_that_need_details(folder, holter):
    (folder / "bare.txt").write_text("".join(f"{row % 50 * 20}\n" for row in range(5000)))
    once = ("watch", folder, "--once", "--settle", "0")
    assert "--rate" in holter(*once)[2]
    assert holter(*once, "--rate", "250", "--unit", "uV")[0] == 0
    assert [(one.recording_name, one.duration_s) for one in every_study()] == [("bare", 20)]
    (folder / "timed.csv").write_text(as_text(5000))
    assert holter(*once, "--rate", "125", "--unit", "uV")[0] == 0
    assert [one.duration_s for one in every_study()] == [20, 20]  # its own rate, and not ours


def test_a_file_that_needs_details_leaves_the_list_once_it_is_opened_by_hand(folder):
    (folder / "bare.txt").write_text("".join(f"{row % 50 * 20}\n" for row in range(5000)))
    look(folder)
    assert list(causes()) == ["bare.txt"]
    open_for_review(folder / "bare.txt", OpenOptions(sampling_rate_hz=250, unit="uV")).close()
    assert causes() == {}


def test_a_copied_renamed_removed_or_archived_recording_is_not_analysed_again(folder):
    for name, rows in (("one", 5000), ("two", 6000)):
        (folder / f"{name}.csv").write_text(as_text(rows))
    look(folder)
    one, two = every_study()
    remove_study(one)
    set_archived(two.path, True)
    (folder / "one.csv").rename(folder / "renamed.csv")
    shutil.copy(folder / "two.csv", folder / "copy.csv")
    assert (look(folder), names()) == ([], ["two"])


def test_a_study_that_the_operator_has_made_is_left_alone(folder):
    with open_for_review(dropped_record(folder, 20_000)) as study:
        study.apply(edits.SetConclusion("Seen"))
        assert look(folder) == []
    assert [one.status for one in every_study()] == [Status.EDITED]


def test_a_folder_that_goes_away_is_reported_once_and_loses_nothing(folder, tmp_path):
    dropped_record(folder, 20_000)
    look(folder)
    folder.rename(tmp_path / "away")
    assert [len(look(folder)) for _ in range(2)] == [1, 0]
    assert "Cannot read the inbox" in causes()["inbox"]
    dropped_record(tmp_path / "away", 21_000, "later")
    (tmp_path / "away").rename(folder)
    assert (len(look(folder)), names(), causes()) == (1, ["later", "record"], {})


def test_two_watchers_take_turns(folder):
    dropped_record(folder, 20_000)
    second, seen = Inbox(folder, settle_s=0), []
    list(Inbox(folder, settle_s=0).look(lambda _: seen.extend(second.look())))
    assert (seen, second.unsettled, names()) == ([], [folder / "record.hea"], ["record"])


def test_closing_the_window_during_an_analysis_loses_nothing(folder):
    def cancel(share):
        if share:
            raise Cancelled

    dropped_record(folder, 20_000)
    for _ in range(6):
        with pytest.raises(Cancelled):
            list(Inbox(folder, settle_s=0).look(cancel))
    assert (len(look(folder)), causes()) == (1, {})


DYING = """
import os, sys
from workstation.cli import main
from workstation.clinic.inbox import intake, ledger
setattr({}, {!r}, lambda *_, **__: os._exit(9))
main(["watch", sys.argv[1], "--once", "--settle", "0"])
"""


@pytest.mark.parametrize(
    "step",
    [
        ("intake", "new_study"),
        ("os", "fsync"),
        ("ledger", "note_taken"),
        ("ledger", "forget_setback"),
        ("ledger", "note_finished"),
    ],
    ids=lambda step: step[1],
)
def test_a_kill_at_any_step_loses_nothing_and_repeats_nothing(folder, step):
    for name, length in (("a", 20_000), ("b", 21_000)):
        dropped_record(folder, length, name)
    assert subprocess.run([sys.executable, "-c", DYING.format(*step), folder]).returncode == 9
    made = {one.path: one.created_at for one in every_study()}
    look(folder)
    assert (names(), causes()) == (["a", "b"], {})
    assert made.items() <= {one.path: one.created_at for one in every_study()}.items()


def test_a_file_that_kills_the_program_does_not_hold_up_the_others_or_do_so_for_ever(
    folder, monkeypatch, holter
):
    def deadly(recording, **how):
        return sys.exit() if recording.name == "a" else usual(recording, **how)

    for name, length in (("a", 20_000), ("b", 21_000)):
        dropped_record(folder, length, name)
    usual = intake.new_study
    monkeypatch.setattr(intake, "new_study", deadly)
    for _ in range(5):
        with pytest.raises(SystemExit):
            look(folder)
    look(folder)
    assert names() == ["b"]
    assert "open it by hand" in causes()["a.hea"]
    monkeypatch.setattr(intake, "new_study", usual)
    assert holter("watch", folder, "--once", "--settle", "0")[0] == 0
    assert names() == ["a", "b"]


def test_the_command_goes_on_watching_until_it_is_stopped(folder):
    command = [sys.executable, "-m", "workstation", "watch", folder, "--settle", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as running:
        try:
            assert running.stderr.readline().startswith("Watching")
            (folder / "a.part").write_text(as_text(5000))
            (folder / "a.part").rename(folder / "a.csv")
            made = running.stdout.readline().strip()
        finally:
            running.kill()
    assert [str(one.path) for one in every_study()] == [made]


def test_a_missing_folder_and_the_studies_own_are_refused(folder, holter):
    assert "Cannot read the inbox" in holter("watch", folder / "missing")[2]
    assert "holds the studies" in holter("watch", user_folder("studies").parent)[2]


def test_an_odd_name_is_analysed_and_a_link_that_is_not_followed_is_listed(folder, tmp_path):
    (folder / "Smith.Temp").mkdir()
    for rows, name in enumerate(("~1.csv", "$2.csv", "Smith.Temp/3.CSV"), 5000):
        (folder / name).write_text(as_text(rows))
    look(folder)
    assert names() == ["$2", "3", "~1"]
    if os.name == "posix":
        (folder / "linked").symlink_to(tmp_path)
        (folder / "dangling.edf").symlink_to(tmp_path / "gone")
        look(folder)
        assert causes().keys() == {"linked", "dangling.edf"}


def test_labels_are_passed_over_only_once_their_recording_is_there(folder, shared):
    inbox = Inbox(folder, settle_s=0)
    shutil.copy(shared / "ecg" / "mitdb" / "100.atr", folder / "record.atr")
    list(inbox.look())
    assert "holds beat labels but no ECG" in causes()["record.atr"]
    dropped_record(folder, 20_000)
    list(inbox.look())
    assert (names(), causes()) == (["record"], {})
