"""Recovers the exact angles of an answer that a tool has rounded, from the window that was sent."""

import numpy as np

from popqc._core import Kind
from popqc.records import TURN, Gates, to_units
from popqc.verify._collapse import Collapse

SLACK = 4e-6
"""How far an angle may be off: several roundings to six decimals."""

_QUARTER = TURN // 4


def recover_angles(window: Gates, answer: Gates, qubits: int) -> Gates:
    """Return the answer with each angle moved, by about SLACK at most, to its likely true value.

    Angles are first matched with the window's own. Then the answer is collapsed against the
    window, and each of its rotations that nearly cancels takes the angle that does so exactly.
    Nothing is proved by this: the result is still to be compared with the window.
    """
    recovered = answer.copy()
    rotations = recovered["kind"] == Kind.RZ
    sent = window["arg"][window["kind"] == Kind.RZ].astype(np.int64)
    likely = np.unique(np.concatenate([sent, -sent, [0, TURN // 8]]) % _QUARTER)
    likely = np.append(likely, _QUARTER)
    offsets = recovered["arg"][rotations].astype(np.int64) % _QUARTER
    above = np.searchsorted(likely, offsets, side="right")
    up, down = likely[above] - offsets, likely[above - 1] - offsets
    moves = np.where(up < -down, up, down)
    moves[np.abs(moves) > to_units(SLACK)] = 0
    recovered["arg"][rotations] += moves.astype(np.uint64)

    collapse = Collapse(qubits, len(window) + len(answer), 0)
    collapse.apply(window)
    collapse.undo(recovered, slack=to_units(SLACK))
    return recovered
