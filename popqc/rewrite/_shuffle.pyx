"""Reorders gates that commute, at random. Other gates then stand together, for the other passes."""

from popqc._core cimport CX, H, RZ, Gate, control_of, is_fence, wire_t
from popqc.rewrite._window cimport draw

cdef enum:
    REACH = 24


cdef void shuffle(Window* window) noexcept nogil:
    cdef Gate* gates = window.gates.data
    cdef Gate gate
    cdef size_t start, place, earliest
    for start in range(window.gates.size):
        gate, place = gates[start], start
        earliest = start - min(start, draw(window, REACH) * draw(window, 2))
        while place > earliest and _commute(&gates[place - 1], &gate):
            gates[place] = gates[place - 1]
            place -= 1
        gates[place] = gate


cdef inline bint _clashes(const Gate* gate, wire_t wire, bint along_z) noexcept nogil:
    if gate.kind == CX and control_of(gate) == wire:
        return not along_z
    return gate.wire == wire and (gate.kind == H or (gate.kind == RZ) != along_z)


cdef inline bint _commute(const Gate* a, const Gate* b) noexcept nogil:
    if is_fence(a) or is_fence(b) or _clashes(a, b.wire, b.kind == RZ):
        return False
    if b.kind == H:
        return not _clashes(a, b.wire, True)
    return b.kind != CX or not _clashes(a, control_of(b), True)
