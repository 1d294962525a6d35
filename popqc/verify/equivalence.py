"""Compares two lowered circuits with the same fences, by the cheapest method that can tell."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from popqc._core import Kind
from popqc.records import Gates, to_radians, to_units
from popqc.verify._collapse import Collapse
from popqc.verify._simulate import evolve
from popqc.verify.propagation import largest_change

WIDEST_COLLAPSE = 1 << 14
"""Its frame takes the square of this in half-bytes."""
WIDEST_STATE = 26
USUAL_EFFORT = 1 << 28
QUICK_AMPLITUDE_UPDATES = 1 << 23
MOST_MOVES = 10_000
"""More moves by the tolerance than this never count as equal, however long the circuits."""
ROUNDING = 1e-15
"""What floating point may lose at each gate."""


class Verdict(Enum):
    EQUAL = "equal"
    DIFFERENT = "different"
    UNDECIDED = "could not tell"


class Finding(NamedTuple):
    verdict: Verdict
    method: str
    distance: float = 0.0
    """For equal circuits, how far apart the tolerance let them be."""


def with_numbered_fences(gates: Gates) -> Gates:
    """Prepare for `compare` one of two circuits whose fences are in the same order."""
    numbered = gates[gates["kind"] <= Kind.QUBIT]
    fences = numbered["kind"] >= Kind.CALL
    numbered["arg"][fences] = np.arange(np.count_nonzero(fences))
    return numbered


def compare(
    before: Gates, after: Gates, qubits: int, tolerance: float, effort: int = USUAL_EFFORT
) -> Finding:
    """Equal means: up to a global phase, and moves of angles by the tolerance.

    Fence records pair up by their `arg`. `effort` is the most amplitudes that are updated.
    """
    gates = len(before) + len(after)
    allowed = tolerance * min(gates, MOST_MOVES) + ROUNDING * gates
    if qubits > WIDEST_COLLAPSE:
        return Finding(Verdict.UNDECIDED, "too wide")
    collapse = Collapse(qubits, gates, to_units(tolerance))
    collapse.apply(before)
    collapse.undo(after)
    collapse.cycle()
    moved = to_radians(collapse.moved)
    if not collapse.left:
        verdict = Verdict.EQUAL if collapse.frame_is_identity() else Verdict.DIFFERENT
        return Finding(verdict, "Pauli rotations", moved)
    if gates << qubits > QUICK_AMPLITUDE_UPDATES and (rest := collapse.rest()):
        change = largest_change(collapse.rows(), rest, allowed)
        if change is not None:
            return _by_distance(change + moved, allowed, "Pauli propagation")
    if qubits <= WIDEST_STATE and gates << qubits <= effort:
        return _by_distance(_distance_on_a_state(before, after, qubits), allowed, "simulation")
    return Finding(Verdict.UNDECIDED, "too wide to simulate")


def _by_distance(distance: float, allowed: float, method: str) -> Finding:
    return Finding(Verdict.EQUAL if distance <= allowed else Verdict.DIFFERENT, method, distance)


def _distance_on_a_state(before: Gates, after: Gates, qubits: int) -> float:
    """A random state is, with certainty, not an eigenvector of any given unitary but a phase."""
    state = np.random.default_rng(0).normal(size=2 << qubits).view(np.complex128)
    state /= np.sqrt(np.sum(np.abs(state) ** 2))
    first, second = evolve(state, before), evolve(state, after)
    phase = np.exp(1j * np.angle(np.sum(first.conj() * second)))
    return float(np.sqrt(np.sum(np.abs(first * phase - second) ** 2)))
