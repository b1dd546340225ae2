"""Tables with a row for each episode, ST measurement or record that was not run."""

from collections.abc import Iterable

from workstation.evaluation.agreement import Outcome
from workstation.evaluation.annotations import BEAT_CLASSES
from workstation.evaluation.cases import Behind, episodes_of, st_case, stretch
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.differences import possible_differences
from workstation.evaluation.episode_lists import ListedEpisode, claimed_episodes, reference_episodes
from workstation.evaluation.figures import DASH, Topic, minutes_text, number_text
from workstation.evaluation.results import DatabaseResult, Evaluation, RecordResult
from workstation.evaluation.tables.agreement import OUTCOME_TITLES
from workstation.evaluation.tables.by_record import record_label
from workstation.evaluation.tables.table import RECORD, Cell, Heading, Row, Stress, Table
from workstation.language import Text, join_text

_ELAPSED = Text("Elapsed, min:s")
_YES_OR_NO = {True: Text("yes", context="evaluation"), False: Text("no", context="evaluation")}
_TIMES = (
    Heading(Text("Start", context="evaluation"), _ELAPSED),
    Heading(Text("End", context="evaluation"), _ELAPSED),
    Heading(Text("Scored")),
)
_LEARNING = Text("An episode that ends within the learning period is listed, but not scored.")


def reference_episode_list(result: DatabaseResult, topic: Topic, flutter: FlutterRule) -> Table:
    rows = []
    for record in result.records:
        episodes = episodes_of(record.comparison, topic.name.lower(), flutter)
        for episode in reference_episodes(record.comparison, episodes):
            verdict = OUTCOME_TITLES[Outcome.FOUND if episode.matched else Outcome.MISSED]
            figures = [verdict, number_text(episode.delay_s, 1), minutes_text(episode.overlap_s)]
            title = (
                Text("Reference {name}, found", name=topic.name)
                if episode.matched
                else Text("Reference {name}, missed", name=topic.name)
            )
            rows.append(_episode_row(record, episode, title, figures))
    detection = (
        Heading(Text("Result", context="evaluation"), Text("Detection", context="evaluation")),
        Heading(Text("Delay, s"), Text("Detection", context="evaluation")),
        Heading(Text("Overlap, min:s"), Text("Detection", context="evaluation")),
    )
    return Table(
        Text("Reference {name} episodes", name=topic.name),
        (
            RECORD,
            *_TIMES,
            *_label_headings(Text("Test labels in it"), BEAT_CLASSES.lower()),
            *detection,
        ),
        tuple(rows),
        join_text(
            " ",
            [
                _LEARNING,
                Text(
                    "Of one that reaches into the test period, only the overlap there counts. The "
                    "delay runs from the true start to the first moment at which the test file "
                    "marks the episode too. The analysis is retrospective and raises no alarm."
                ),
            ],
        ),
        Text("The reference has none."),
    )


def false_episode_list(result: DatabaseResult, topic: Topic, flutter: FlutterRule) -> Table:
    rows = []
    for record in result.records:
        episodes = episodes_of(record.comparison, topic.name.lower(), flutter)
        rows += [
            _episode_row(
                record, episode, Text("False {name}", context="evaluation", name=topic.name), ()
            )
            for episode in claimed_episodes(record.comparison, episodes)
            if not episode.matched
        ]
    headings = (RECORD, *_TIMES, *_label_headings(Text("Reference labels in it"), BEAT_CLASSES))
    note = _LEARNING
    if topic is Topic.AF and flutter is FlutterRule.LEFT_OUT:
        note = join_text(
            " ",
            [
                note,
                Text(
                    "One in reference flutter is still false if any part of it lies outside that."
                ),
            ],
        )
    return Table(Text("False {name} episodes", name=topic.name), headings, tuple(rows), note)


def _label_headings(group: str, labels: str) -> list[Heading]:
    return [Heading(title, group) for title in (*labels, Text("Unreadable, s"))]


def _episode_row(
    record: RecordResult, episode: ListedEpisode, title: str, figures: Iterable[str]
) -> Row:
    behind = Behind(title, (record,), stretch(episode.span, not episode.matched, title))
    texts = (
        record_label(record),
        minutes_text(episode.start_s),
        minutes_text(episode.stop_s),
        _YES_OR_NO[episode.scored],
        *map(str, episode.other_beats),
        number_text(episode.other_unreadable_s, 1),
        *figures,
    )
    return Row.of(Cell(text, behind) for text in texts)


def st_measurement_list(result: DatabaseResult) -> Table:
    rows = []
    for record in result.records:
        for each in record.comparison.st_measurements:
            span, _, description = st_case(each)
            behind = Behind(
                Text("ST measurement", context="evaluation"),
                (record,),
                stretch(span, each.discrepant, description),
            )
            texts = (
                record_label(record),
                minutes_text(each.position / record.comparison.period.sampling_rate_hz),
                str(each.signal),
                str(each.reference_uv),
                number_text(each.test_uv, 0),
                DASH if each.test_uv is None else f"{each.test_uv - each.reference_uv:+d}",
                _YES_OR_NO[each.discrepant],
            )
            rows.append(Row.of(Cell(text, behind) for text in texts))
    deviations = (
        Heading(title, Text("ST deviation, µV"))
        for title in (
            Text("Reference", context="evaluation"),
            Text("Test", context="evaluation"),
            Text("Error", context="evaluation"),
        )
    )
    return Table(
        Text("ST measurements", context="evaluation"),
        (
            RECORD,
            Heading(_ELAPSED),
            Heading(Text("Signal", context="evaluation")),
            *deviations,
            Heading(Text("Over 100 µV")),
        ),
        tuple(rows),
        Text(
            "One row for each reference extremum, those of the learning period too, with the "
            "engine's value at its nearest beat. A measurement that the engine did not make "
            "counts as off."
        ),
    )


def difference_list(evaluation: Evaluation) -> Table:
    rows = []
    for difference in possible_differences(evaluation.standard.flutter):
        lists = [
            Text("{title}: {detail}", title=result.name, detail=", ".join(names))
            for result in evaluation.databases
            if (names := [each.name for each in result.records if difference in each.differences])
        ]
        rows.append(
            Row.of(
                [
                    difference.program,
                    difference.text,
                    join_text("\n", lists) or Text("None", context="no records"),
                ]
            )
        )
    titles = (
        Text("Program", context="evaluation"),
        Text("How it differs, and why"),
        Text("Records affected"),
    )
    return Table(
        Text("Differences from the reference programs"),
        tuple(Heading(title, text=True) for title in titles),
        tuple(rows),
        Text(
            "These are for the programs of WFDB 10.7.0 on the annotation files beside this "
            "report. No other difference is known, but that epicmp counts an episode that ends on "
            "the very first sample of the test period. sumstats gives only the average of the RR "
            "and heart rate errors."
        ),
    )


def remark_list(result: DatabaseResult) -> Table:
    """The records that were not run, and the notes on those that were."""
    rows = [
        Row.of(
            [names, join_text(" ", [Text("Not run.", context="of a record"), why])], Stress.ALERT
        )
        for names, why in result.failure_lines
    ]
    rows += map(Row.of, result.note_lines)
    headings = (
        Heading(Text("Records", context="of a database"), text=True),
        Heading(Text("Remark", context="evaluation"), text=True),
    )
    return Table(Text("Remarks on records"), headings, tuple(rows))
