"""Caches results between edits, so that only what an edit touches is computed again."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")
Result = TypeVar("Result")

_SMALL_BYTES = 1 << 16


class Recall:
    """A cache of the last result under each name, which is reused only for the same inputs.

    It cannot go stale, provided that the work depends on nothing else that changes. Threads may
    share it.
    """

    def __init__(self) -> None:
        self._kept: dict[Hashable, Any] = {}

    def of(self, name: Hashable, work: Callable[..., Result], *inputs: object) -> Result:
        """`work(*inputs)`, or the last result if the inputs are equal.

        Arrays compare by content.
        """
        result: Result
        earlier_inputs, result = self._kept.get(name, (None, None))
        if earlier_inputs is None or not all(map(_same, earlier_inputs, inputs)):
            result = work(*inputs)
        # The newer inputs are kept, as a slice of an older array would keep all of that alive.
        self._kept[name] = inputs, result
        return result

    def scope(self, name: Hashable, *inputs: object) -> "Recall":
        """A nested cache, which is emptied whenever these inputs change."""
        return self.of(name, lambda *_: Recall(), *inputs)

    def unchanged(self, name: Hashable, value: Item) -> Item:
        """The last object under this name if `value` equals it; else `value`.

        Later comparisons then succeed at once, by identity.
        """
        earlier: Item = self._kept.get(name, value)
        self._kept[name] = kept = earlier if _same(earlier, value) else value
        return kept

    def by_row(
        self, name: Hashable, make: Callable[..., Result], *columns: NDArray[Any]
    ) -> tuple[Result, ...]:
        """`make(*row)` for each row of the columns, reusing the results of unchanged rows.

        A row is looked up by its value in the first column.
        """
        made, new = np.empty(len(columns[0]), dtype=object), np.ones(len(columns[0]), dtype=bool)
        earlier_columns, earlier = self._kept.get(name, ((), ()))
        if len(earlier):
            order = earlier_columns[0].argsort(kind="stable")
            rows = order.take(
                earlier_columns[0].searchsorted(columns[0], sorter=order), mode="clip"
            )
            pairs = zip(earlier_columns, columns, strict=True)
            made, new = earlier[rows], np.any([old[rows] != now for old, now in pairs], axis=0)
        made[new] = np.fromiter(map(make, *(column[new].tolist() for column in columns)), object)
        self._kept[name] = columns, made
        return tuple(made.tolist())

    def mapped(
        self, name: Hashable, make: Callable[[Item], Result], items: tuple[Item, ...]
    ) -> Iterable[Result]:
        """`make(item)` for each item, reusing the results for the very same objects as last time.

        No object may occur twice.
        """
        _, earlier = self._kept.get(name, ((), {}))
        made = {id(item): earlier.get(id(item)) or make(item) for item in items}
        self._kept[name] = items, made  # while an item is held, no other can get its identity
        return made.values()


def _same(one: object, other: object) -> bool:
    if one is other:
        return True
    if not isinstance(one, np.ndarray) or not isinstance(other, np.ndarray):
        return type(one) is type(other) and one == other
    if (one.shape, one.dtype) != (other.shape, other.dtype):
        return False
    # By their bits, so that NaN equals NaN.
    if one.nbytes < _SMALL_BYTES:
        return one.tobytes() == other.tobytes()
    return np.array_equal(one.view(f"u{one.itemsize}"), other.view(f"u{one.itemsize}"))
