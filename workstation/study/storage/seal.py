"""The digest that ties a signature to the analysis and the journal that it was given for.

It is taken over values and not over stored bytes, so it holds when a later release writes the
study anew.
"""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

import numpy as np

from workstation.study.edits import Edit, RecordSending, Reopen, Sign
from workstation.study.edits.signing import Seal
from workstation.study.journal import Entry
from workstation.study.review import Review
from workstation.study.storage.codec import as_stored

_OF_THE_FIRST_REVIEW = ("clock", "patient", "marks", "warnings", "labels_file", "settings")


def seal_of(
    first: Review, entries: Sequence[Entry], sign: Sign, fields: Collection[str] | None = None
) -> Seal:
    """The digest of the unedited study, the entries and the signer. By default, of every field."""
    digest, covered = hashlib.sha256(), set()
    for name, part in _parts(first, entries, sign):
        for path, content in _leaves(name, as_stored(part), fields):
            covered.add(path)
            digest.update(f"{path} {len(content)}\n".encode() + content)
    return Seal(digest.hexdigest(), tuple(sorted(covered)))


def signatures_hold(first: Review, entries: Sequence[Entry]) -> bool:
    """Whether no edit was made while signed, and the last seal still fits all before it."""
    actions = [entry.action for entry in entries]
    changes = (action for action in actions if not isinstance(action, RecordSending))
    if any(isinstance(a, Sign) and not isinstance(b, Reopen) for a, b in pairwise(changes)):
        return False
    for number, sign in reversed(list(enumerate(actions))):
        if isinstance(sign, Sign) and sign.seal:
            return seal_of(first, entries[:number], sign, set(sign.seal.fields)) == sign.seal
    return True


def _parts(first: Review, entries: Sequence[Entry], sign: Sign) -> Iterator[tuple[str, object]]:
    yield "analysis", first.analysis
    yield from ((name, getattr(first, name)) for name in _OF_THE_FIRST_REVIEW)
    for entry in entries:
        action = entry.action
        yield "audit", entry.audit
        yield type(action).__name__ if isinstance(action, Edit) else "step", action
        yield "removed", entry.removed
    yield "signer", sign.name
    yield "signed_at", sign.signed_at


def _leaves(
    path: str, value: object, fields: Collection[str] | None
) -> Iterator[tuple[str, bytes]]:
    if isinstance(value, dict):
        yield path, b""
        for key in sorted(value):
            if fields is None or f"{path}.{key}" in fields:
                yield from _leaves(f"{path}.{key}", value[key], fields)
    elif isinstance(value, list | tuple):
        yield path, f"list of {len(value)}".encode()  # stays English: it is hashed
        for item in value:
            yield from _leaves(path, item, fields)
    elif isinstance(value, np.ndarray):
        content = hashlib.sha256(np.ascontiguousarray(value).data).hexdigest()
        yield path, f"{value.dtype.str} {value.shape} {content}".encode()
    else:
        yield path, ascii(float(value) if isinstance(value, int | float) else value).encode()
