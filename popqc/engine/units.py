"""What the index tree counts: single gates or, for costs with depth, whole layers."""

from itertools import count, pairwise

import numpy as np

from popqc._core import GATE, Kind
from popqc.engine._layers import earliest_layers
from popqc.records import Gates, Indices

_OFFSET_BITS = np.uint64(32)


class GateUnits:
    """Every record is a unit."""

    def pack(self, gates: Gates) -> Gates:
        return gates

    def unpack(self, units: Gates) -> Gates:
        return units

    def discard(self, units: Gates, slots: Indices) -> None:
        """The units in these slots are about to leave the circuit."""


class LayerUnits(GateUnits):
    """A unit is a record that points to a layer, the paper's "big gate".

    `wire` is the layer's length. `arg` is the number of a chunk of gates, and the offset in it.
    """

    def __init__(self) -> None:
        self._chunks: dict[int, Gates] = {}
        self._live_layers: dict[int, int] = {}
        self._numbers = count()

    def pack(self, gates: Gates) -> Gates:
        layers, number = earliest_layers(gates), next(self._numbers)
        lengths = np.bincount(layers)
        units = np.empty(len(lengths), GATE)
        units["kind"], units["wire"] = Kind.H, lengths
        units["arg"] = (number << 32) + np.cumsum(lengths) - lengths
        self._chunks[number] = gates[np.argsort(layers, kind="stable")]
        self._live_layers[number] = len(units)
        return units

    def unpack(self, units: Gates) -> Gates:
        starts = units["arg"]
        ends = starts + units["wire"]
        breaks = np.flatnonzero(starts[1:] != ends[:-1]) + 1
        parts = [np.empty(0, GATE)]
        for first, end in pairwise([0, *breaks.tolist(), len(units)] if len(units) else []):
            number, offset = divmod(int(starts[first]), 1 << 32)
            parts.append(self._chunks[number][offset : offset + int(ends[end - 1] - starts[first])])
        return np.concatenate(parts)

    def discard(self, units: Gates, slots: Indices) -> None:
        numbers, counts = np.unique(units["arg"][slots] >> _OFFSET_BITS, return_counts=True)
        for number, gone in zip(numbers.tolist(), counts.tolist(), strict=True):
            self._live_layers[number] -= gone
            if not self._live_layers[number]:
                del self._live_layers[number], self._chunks[number]
