"""A process that edits a study until it is killed."""

from itertools import count

from workstation.analysis import Label
from workstation.study import edits, open_study


def act(study, number):
    """The journal's entry of this number, which is the same in every process."""
    positions = study.review.beats.position
    if number % 5 == 3:
        study.undo()
    elif number % 5 == 4:
        study.redo()
    elif number % 25 == 0:  # long enough to spill over several of the file's pages
        study.apply(edits.SetConclusion(f"{number} " * 10_000))
    else:
        study.apply(edits.Relabel(positions[number % 7 :: 7], Label(number % 6)))


def edit_for_ever(path, acknowledgements):
    study = open_study(path)
    for number in count(len(study.audit_trail) + 1):
        act(study, number)
        acknowledgements.send(number)
