"""Level 3: resynthesis of two-qubit blocks and of Pauli networks, and then a search."""

from collections.abc import Callable, Sequence

import numpy as np

from popqc import bases
from popqc.circuit._stretches import relabelled
from popqc.records import Gates, to_radians, to_units
from popqc.rewrite import kak
from popqc.rewrite._native import Rewriter
from popqc.rewrite._regions import narrow_stretches, two_qubit_blocks
from popqc.rewrite.rewritten import Rewritten

DISCOUNTS = (0.97, 0.93, 0.85)
"""How far ahead a Pauli network looks. No one value suits all circuits."""
WIDEST_NETWORK = 64
FEWEST_GATES = 8
"""Shorter parts are left to the search."""

GATE_STEPS = 6_000_000
"""The effort of the search over a whole circuit, within the two bounds below."""
FEWEST_STEPS, MOST_STEPS = 16, 1500
STEPS_PER_PATIENCE = 6
"""A window around a finger gets much less patience than its tile had steps. Otherwise nearly
every one would gain a gate, and the fingers would crawl over the whole circuit again and again."""
STEPS_BETWEEN_LOOKS = 1 << 18
"""In gate steps: how often the search looks whether the run has ended."""


def search_steps(circuit_length: int) -> int:
    return min(max(GATE_STEPS // max(circuit_length, 1), FEWEST_STEPS), MOST_STEPS)


def optimize(
    rewriter: Rewriter, gates: Gates, steps: int, tolerance: int, ended: Callable[[], bool]
) -> Rewritten:
    best = Rewritten(gates).then(_resynthesize_blocks(rewriter, gates, tolerance))
    best = best.then(resynthesize_networks(rewriter, best.gates, DISCOUNTS))
    patience = max(steps // STEPS_PER_PATIENCE, 2)
    while steps > 0 and not ended():
        before, batch = len(best.gates), max(STEPS_BETWEEN_LOOKS // (len(best.gates) + 1), patience)
        best = best.then(rewriter.search(best.gates, patience, min(batch, steps), seed=steps))
        steps = steps - batch if len(best.gates) < before else 0
    return best.then(rewriter.optimize(best.gates, 2)) if len(best.gates) < len(gates) else best


def resynthesize_networks(
    rewriter: Rewriter, gates: Gates, discounts: Sequence[float]
) -> Rewritten:
    parts, done, total = [], 0, Rewritten(gates)
    for start, end in narrow_stretches(gates, WIDEST_NETWORK):
        best = Rewritten(gates[start:end])
        for discount in discounts if end - start >= FEWEST_GATES else ():
            for backwards in (False, True):
                attempt = best.then(rewriter.resynthesize(best.gates, discount, backwards))
                best = attempt if len(attempt.gates) < len(best.gates) else best
        parts += [gates[done:start], best.gates]
        done, total = end, total.then(best)
    return total._replace(gates=np.concatenate([*parts, gates[done:]]))


def _resynthesize_blocks(rewriter: Rewriter, gates: Gates, tolerance: int) -> Rewritten:
    kept, places, parts = np.ones(len(gates), bool), [], []
    total = Rewritten(gates)
    for members, qubits, place in two_qubit_blocks(gates, 2 * FEWEST_GATES):
        better = _resynthesize_block(rewriter, gates[members], qubits, tolerance)
        if better is not None and len(better.gates) < len(members):
            kept[members], total = False, total.then(better)
            places += [place] * len(better.gates)
            parts.append(better.gates)
    order = np.argsort(np.concatenate([np.flatnonzero(kept), places]), kind="stable")
    return total._replace(gates=np.concatenate([gates[kept], *parts])[order])


def _resynthesize_block(
    rewriter: Rewriter, gates: Gates, qubits: tuple[int, int], tolerance: int
) -> Rewritten | None:
    """A block of Clifford and T gates is left alone, so that it keeps its angles."""
    if bases.stray_angle(gates, "clifford+t") is None:
        return None
    wanted = kak.matrix_of(relabelled(gates, {qubits[0]: 0, qubits[1]: 1}))
    synthesized = kak.synthesize(wanted, to_radians(tolerance))
    found = kak.matrix_of(synthesized)
    phase = float(np.angle(np.vdot(found, wanted)))
    error = to_units(float(np.linalg.norm(wanted - np.exp(1j * phase) * found)))
    if error > tolerance:
        return None
    raw = Rewritten(relabelled(synthesized, qubits), to_units(phase), error)
    return raw.then(rewriter.optimize(raw.gates, 2))
