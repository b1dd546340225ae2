"""Every real case."""

from pathlib import Path

from resources.training.cases.case import Case
from resources.training.cases.recorded import DATABASES, recorded_case
from resources.training.cases.tagged import SETS, tagged_case
from resources.training.corpus import record_names
from resources.training.strips import strips_of


def real_cases(ecg_folder: Path, aside: bool = False) -> list[Case]:
    names = [name for each in DATABASES for name in record_names(ecg_folder, each, aside)]
    strips = [strip for each in SETS for strip in strips_of(ecg_folder, each, aside)]
    return [*(recorded_case(ecg_folder, name) for name in names), *map(tagged_case, strips)]
