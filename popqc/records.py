"""Arrays of gate records and their fixed-point angles, as Python code sees them.

`_core.pxd` describes the record, and `_angles.pxd` the angles.
"""

import math
from typing import TypeAlias

import numpy as np

Gates: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.void]]
Indices: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.int64]]
Pairs: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.uint64]]

TURN = 1 << 64
"""The units in a full turn."""


def to_units(radians: float) -> int:
    """Convert without reducing, so that whole turns stay."""
    return round(radians / math.tau * TURN)


def to_radians(units: float) -> float:
    return units / TURN * math.tau


def signed(units: int) -> int:
    """Reduce to (-π, π]."""
    return TURN // 2 - (TURN // 2 - units) % TURN
