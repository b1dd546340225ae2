"""The kinds of result that can be exported, for the window and the command line alike."""

from collections.abc import Mapping
from enum import Enum
from pathlib import Path

from workstation.progress import Progress, stage, unreported
from workstation.recording.protection import Protected
from workstation.study.exports.annotations import write_annotations
from workstation.study.exports.findings_json import write_findings
from workstation.study.exports.tables import Table, write_table
from workstation.study.exports.targets import Targets, require_free
from workstation.study.study import Study


class Result(Enum):
    """A kind of export. Its value is added to the source's name to name the file."""

    ANNOTATIONS = ".auto"
    BEATS = "-beats.csv"
    RR = "-rr.csv"
    EPISODES = "-episodes.csv"
    HOURLY = "-hourly.csv"
    FINDINGS = "-findings.json"

    def path_in(self, folder: Path, name: str) -> Path:
        """The usual file for this result of the source with that name."""
        return folder / f"{name}{self.value}"


def result_targets(paths: Mapping[Result, Path]) -> Targets:
    """What each file may replace: only annotations may replace earlier annotations."""
    return {
        path: (Protected.LABELS,) if result is Result.ANNOTATIONS else ()
        for result, path in paths.items()
    }


def write_results(
    study: Study, targets: Mapping[Result, Path], progress: Progress = unreported
) -> None:
    """Write each result to its path, in English. All the paths are checked first."""
    require_free(result_targets(targets), study.original)
    for done, (result, path) in enumerate(targets.items()):
        own_progress = stage(progress, done / len(targets), (done + 1) / len(targets))
        own_progress(0)
        if result is Result.ANNOTATIONS:
            write_annotations(study, path)
        elif result is Result.FINDINGS:
            write_findings(study, path)
        else:
            write_table(study, Table[result.name], path, own_progress)
