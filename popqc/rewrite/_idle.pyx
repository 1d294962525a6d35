"""Emits a skeleton with each rotation where it adds the least depth.

A rotation may stand wherever a wire holds its parity. It waits until such a wire would be idle in
front of a CX, or has slack to the end of the window, or holds that parity for the last time.
"""

from popqc._angles cimport angle_t
from popqc._core cimport CX, RZ, X, Gate, has_qubit, is_fence, make_gate, wire_t
from popqc._memory cimport take, take_zeroed
from popqc.rewrite._skeleton cimport Node, Term, term_t
from popqc.rewrite._window cimport Window, emit, place_t, sides, wire_at

cdef enum:
    SLACK = 2  # The layers that a wire must have to spare, since later rotations will need some.


cdef struct Wire:
    term_t term
    bint negated
    place_t level  # The layers that its emitted gates take.


cdef struct Placer:
    Skeleton* skeleton
    Wire* wires
    place_t* tails  # By place: the depth of the window from that gate on, as it came.
    place_t reach  # The depth that is unavoidable, given the gates emitted so far.


cdef int emit_into_idle_slots(Skeleton* skeleton) except -1 nogil:
    cdef Window* window = skeleton.window
    cdef Placer placer = Placer(skeleton, NULL, NULL, 0)
    placer.wires = <Wire*>take_zeroed(&window.arena, window.wires, sizeof(Wire))
    placer.tails = <place_t*>take(&window.arena, window.gates.size, sizeof(place_t))
    cdef place_t place = 0
    cdef wire_t wire
    _measure_tails(window, placer.wires, placer.tails)
    for wire in range(window.wires):
        placer.wires[wire] = Wire(wire + 1, False, 0)
    while place < skeleton.count:
        if is_fence(&window.gates.data[place]):
            place = _emit_fences(&placer, place)
        elif window.gates.data[place].kind != RZ:
            _emit_gate(&placer, place)
        place += 1
    for wire in range(window.wires):
        _leave(&placer, wire)
    return 0


cdef void _measure_tails(const Window* window, Wire* wires, place_t* tails) noexcept nogil:
    cdef const Gate* gate
    cdef place_t place
    cdef Wire* other
    for place in reversed(range(window.gates.size)):
        gate = &window.gates.data[place]
        if has_qubit(gate):
            other = &wires[wire_at(gate, sides(gate) - 1)]
            tails[place] = max(wires[gate.wire].level, other.level) + 1
            wires[gate.wire].level = other.level = tails[place]


cdef inline void _place(Placer* placer, wire_t index) noexcept nogil:
    cdef Wire* wire = &placer.wires[index]
    cdef Term* term = &placer.skeleton.terms[wire.term]
    cdef angle_t angle = term.angle
    if angle:
        placer.skeleton.window.phase += angle if wire.negated else 0
        emit(placer.skeleton.window, make_gate(RZ, index, -angle if wire.negated else angle))
        term.angle = 0
        wire.level += 1


cdef inline void _leave(Placer* placer, wire_t index) noexcept nogil:
    """The wire is about to lose its parity."""
    cdef Term* term = &placer.skeleton.terms[placer.wires[index].term]
    term.appearances -= 1
    if term.appearances == 0:
        _place(placer, index)


cdef inline void _emit_gate(Placer* placer, place_t place) noexcept nogil:
    cdef const Gate* gate = &placer.skeleton.window.gates.data[place]
    cdef const Node* node = &placer.skeleton.nodes[place + 1]
    cdef Wire* target = &placer.wires[gate.wire]
    cdef Wire* other = &placer.wires[wire_at(gate, sides(gate) - 1)]
    cdef int side
    if gate.kind != X:
        _leave(placer, gate.wire)
    placer.reach = max(placer.reach, max(target.level, other.level) + placer.tails[place])
    for side in range(sides(gate)):
        if placer.wires[wire_at(gate, side)].level < max(target.level, other.level):
            _place(placer, wire_at(gate, side))
        elif placer.wires[wire_at(gate, side)].level + placer.tails[place] + SLACK < placer.reach:
            _place(placer, wire_at(gate, side))
    emit(placer.skeleton.window, gate[0])
    target.level = other.level = max(target.level, other.level) + 1
    if gate.kind == CX:
        target.negated ^= other.negated
    else:
        target.negated = gate.kind == X and not target.negated
    target.term = node.leaving


cdef place_t _emit_fences(Placer* placer, place_t first) noexcept nogil:
    """Return the place of the last record in this stretch of fences."""
    cdef const Gate* gates = placer.skeleton.window.gates.data
    cdef place_t place, end = placer.skeleton.nodes[first + 1].position // 2
    for place in range(first, end):
        if has_qubit(&gates[place]):
            _leave(placer, gates[place].wire)
            placer.wires[gates[place].wire].term = placer.skeleton.nodes[place + 1].leaving
            placer.wires[gates[place].wire].negated = False
    for place in range(first, end):
        emit(placer.skeleton.window, gates[place])
    return end - 1
