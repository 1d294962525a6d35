"""The circuit under optimization: windows are read from it, and answers are put into it."""

import numpy as np

from popqc._core import GATE, SparseCircuit
from popqc.engine.fingers import Window
from popqc.engine.units import GateUnits, LayerUnits
from popqc.records import Gates, Indices


class Track:
    """It takes over `gates`. Within a round no slot moves, so windows and fingers stay valid."""

    def __init__(self, gates: Gates, *, layered: bool) -> None:
        self._units = LayerUnits() if layered else GateUnits()
        self._array = self._units.pack(gates)
        self.circuit = SparseCircuit(self._array, copy=False)
        self._overflow: dict[int, Gates] = {}  # By the slot in front of which it belongs.

    def gates(self) -> Gates:
        self.settle(np.empty(0, np.int64))
        return self._units.unpack(self.circuit.gates())

    def read(self, window: Window) -> Gates:
        return self._units.unpack(self.circuit.get(self._ranks(window)))

    def replace(self, window: Window, gates: Gates) -> tuple[int, int]:
        """Return the slots at the window's two boundaries."""
        slots, units = self.circuit.locate(self._ranks(window)), self._units.pack(gates)
        end, fitting = int(slots[-1]) + 1, min(len(units), len(slots))
        self._units.discard(self._array, slots)
        self.circuit.substitute(slots[:fitting], units[:fitting])
        self.circuit.substitute(slots[fitting:], np.zeros(len(slots) - fitting, GATE))
        if len(units) > fitting:
            self._overflow[end] = units[fitting:]
        return window.start, end

    def settle(self, fingers: Indices) -> Indices:
        """Between rounds, make room for answers that were longer than their windows.

        Returns where the fingers stand afterwards.
        """
        if not self._overflow:
            return fingers
        ends, parts = zip(*sorted(self._overflow.items()), strict=True)
        places = np.repeat(ends, list(map(len, parts)))
        self._array = np.insert(self._array, places, np.concatenate(parts))
        self.circuit, self._overflow = SparseCircuit(self._array, copy=False), {}
        return fingers + np.searchsorted(places, fingers, side="right")

    def _ranks(self, window: Window) -> Indices:
        first = self.circuit.before([window.start])[0]
        return np.arange(first, first + window.length)
