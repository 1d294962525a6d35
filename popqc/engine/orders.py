"""The order in which gates start, and the segment length that suits it."""

import numpy as np

from popqc.engine._layers import earliest_layers, slides
from popqc.records import Gates

ORDERS = ("input", "left", "right")
SLIDE_QUANTILE = 0.95


def justified(gates: Gates, order: str) -> Gates:
    """Push every gate as far left, or as far right, as the gates on its wires allow."""
    if order == "right":
        return justified(gates[::-1].copy(), "left")[::-1].copy()
    return gates[np.argsort(earliest_layers(gates), kind="stable")] if order == "left" else gates


def slide_distance(gates: Gates) -> int:
    """A distance within which nearly every gate is stopped, on both sides together.

    Two gates that could meet by sliding are then mostly within one segment of this length.
    """
    if not len(gates):
        return 0
    reach = slides(gates) + slides(gates[::-1].copy())[::-1]
    return int(np.quantile(reach, SLIDE_QUANTILE))
