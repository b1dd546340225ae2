from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tests.study.building import plain
from workstation.arrays import Mask
from workstation.study.storage.codec import decoded, encoded


@dataclass(frozen=True, eq=False)
class Inner:
    shape: NDArray[np.float16]
    spike: Mask


@dataclass(frozen=True, eq=False)
class Outer:
    rate_hz: float
    inner: Inner | None


def test_nested_columns_come_back_with_their_types_and_shapes():
    value = Outer(250.0, Inner(np.full((3, 4), np.nan, np.float16), np.zeros(0, np.bool_)))
    assert plain(decoded(encoded(value), Outer)) == plain(value)
