"""Decides what a collapse leaves, by following each qubit's X and Z through it as sums of Paulis.

A unitary is a global phase exactly if it leaves all of those unchanged. The sums stay short when
the rotations that are left act in small clusters, as after the resynthesis of short runs.
"""

import math
from collections.abc import Sequence

from popqc.records import signed, to_radians

MOST_STEPS = 1_000_000
NEGLIGIBLE = 1e-15

_POWERS_OF_I = (1, 1j, -1, -1j)
_Sum = dict[tuple[int, int], complex]
"""By (x, z): the coefficient of X^x · Z^z."""


def largest_change(
    rows: Sequence[tuple[int, int, int]],
    rotations: Sequence[tuple[int, int, int, int]],
    enough: float,
) -> float | None:
    """Return how far some X or Z moves, stopping at `enough`, or None if that takes too long."""
    steps_left, largest = MOST_STEPS, 0.0
    backwards = [(x, z, k, to_radians(signed(angle))) for x, z, k, angle in reversed(rotations)]
    for row, (x, z, k) in enumerate(rows):
        terms: _Sum = {(x, z): _POWERS_OF_I[k]}
        for rotation in backwards:
            steps_left -= len(terms)
            if steps_left < 0:
                return None
            terms = _conjugated(terms, *rotation)
        bit = 1 << row // 2
        itself = (0, bit) if row % 2 else (bit, 0)
        terms[itself] = terms.get(itself, 0) - 1
        largest = max(largest, math.hypot(*map(abs, terms.values())))
        if largest > enough:
            break
    return largest


def _conjugated(terms: _Sum, px: int, pz: int, k: int, angle: float) -> _Sum:
    """R†QR is Q if Q commutes with the axis P, and otherwise cos·Q + i·sin·PQ."""
    crossing = [(x, z) for x, z in terms if (x & pz ^ z & px).bit_count() % 2]
    if not crossing:
        return terms
    cosine, sine = math.cos(angle), math.sin(angle) * 1j * _POWERS_OF_I[k]
    result = dict(terms)
    for string in crossing:
        result[string] *= cosine
    for x, z in crossing:
        product = terms[x, z] * (-sine if (pz & x).bit_count() % 2 else sine)
        result[x ^ px, z ^ pz] = result.get((x ^ px, z ^ pz), 0) + product
    return {string: value for string, value in result.items() if abs(value) > NEGLIGIBLE}
