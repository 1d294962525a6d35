"""Recovers the exact angles of an answer that a tool has rounded, from the window that was sent."""

from popqc._angles cimport EIGHTH_TURN, QUARTER_TURN, angle_t
from popqc._core cimport RZ, Gate, GateSpan, span_of

from bisect import bisect

from popqc.verify._collapse import Collapse


def recover_angles(window, answer, qubits, angle_t slack):
    """Return the answer with each angle moved, by about `slack` at most, to its likely true value.

    Angles are first matched with the window's own. Then the answer is collapsed against the
    window, and each of its rotations that nearly cancels takes the angle that does so exactly.
    Nothing is proved by this: the result is still to be compared with the window.
    """
    recovered = answer.copy()
    cdef GateSpan span = span_of(recovered)
    cdef Gate* gate
    likely = _likely_offsets(span_of(window))
    for gate in (<Gate*>span.data)[:span.size]:
        if gate.kind == RZ:
            gate.arg += _step_to_nearest(likely, gate.arg % QUARTER_TURN, slack)
    collapse = Collapse(qubits, len(window) + len(answer), 0)
    collapse.apply(window)
    collapse.undo(recovered, slack)
    return recovered


cdef list _likely_offsets(GateSpan window):
    """The window's angles and their negatives, modulo a quarter turn and in order."""
    cdef const Gate* gate
    offsets = {0, EIGHTH_TURN, QUARTER_TURN}
    for gate in window.data[:window.size]:
        if gate.kind == RZ:
            offsets.update((gate.arg % QUARTER_TURN, -gate.arg % QUARTER_TURN))
    return sorted(offsets)


cdef angle_t _step_to_nearest(list likely, angle_t offset, angle_t slack) except? 1:
    above = bisect(likely, offset)
    cdef angle_t up = <angle_t>likely[above] - offset, down = offset - <angle_t>likely[above - 1]
    if min(up, down) > slack:
        return 0
    return up if up < down else -down
