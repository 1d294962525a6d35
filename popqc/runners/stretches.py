"""The stretches of a window between its fences, each on qubits that are numbered from 0."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from popqc._core import Kind
from popqc.records import Gates, Indices

_CX, _FIRST_FENCE = int(Kind.CX), int(Kind.CALL)


class Stretch(NamedTuple):
    gates: Gates
    qubits: Indices
    """By local number: the qubit of the circuit. They are numbered in the order of first use."""

    def restore(self, gates: Gates) -> Gates:
        return _relabelled(gates, self.qubits)


def split_at_fences(window: Gates) -> Iterator[tuple[Gates, bool]]:
    """Yield the parts of the window in order, each with whether it consists of fence records."""
    fences = window["kind"] >= _FIRST_FENCE
    changes = np.flatnonzero(fences[1:] != fences[:-1]) + 1
    for start, end in pairwise([0, *changes.tolist(), len(window)]):
        yield window[start:end], bool(fences[start])


def renumbered(gates: Gates) -> Stretch:
    controls = np.where(gates["kind"] == _CX, gates["arg"], gates["wire"])
    uses = np.column_stack([controls, gates["wire"]]).ravel().tolist()
    qubits = np.array(list(dict.fromkeys(uses)), np.int64)
    local = np.empty(qubits.max() + 1, np.int64)
    local[qubits] = np.arange(len(qubits))
    return Stretch(_relabelled(gates, local), qubits)


def width(gates: Gates) -> int:
    """One more than the highest qubit that basic gates use."""
    controls = gates["arg"][gates["kind"] == _CX]
    return int(max(gates["wire"].max(), controls.max(initial=0))) + 1 if len(gates) else 0


def _relabelled(gates: Gates, new_numbers: Indices) -> Gates:
    moved, couplings = gates.copy(), gates["kind"] == _CX
    moved["wire"] = new_numbers[gates["wire"]]
    moved["arg"][couplings] = new_numbers[gates["arg"][couplings]]
    return moved
