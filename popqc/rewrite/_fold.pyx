"""Merges all rotations that act on the same parity of path variables (Amy et al. 2014).

`h` and fences start a fresh variable on their wire, `cx` adds parities, and `x` flips a constant.
A rotation can stand wherever its parity appears. Parities are 128-bit hashes: among the 2^20 of a
very long window, two differing ones collide with a probability below 2^-88.
"""

from libc.stdint cimport uint8_t, uint64_t

from popqc._angles cimport angle_t, snap
from popqc._core cimport CX, H, RZ, X, Gate, has_qubit, is_fence, make_gate, wire_t
from popqc._memory cimport take, take_zeroed
from popqc.rewrite._blocks cimport rebuild_blocks
from popqc.rewrite._idle cimport emit_into_idle_slots
from popqc.rewrite._skeleton cimport (
    Insertion, Label, Node, Skeleton, Term, combine, intern, port_t, term_t,
)
from popqc.rewrite._window cimport (
    begin_pass, draw, emit, end_pass, place_t, scramble, sides, table_size, wire_at,
)


cdef struct Wire:
    term_t term
    port_t last
    bint negated


cdef int fold_phases(Window* window, Networks* networks) except -1 nogil:
    cdef Skeleton skeleton
    _build(&skeleton, window)
    if networks != NULL:
        rebuild_blocks(&skeleton, networks)
    _emit_all(&skeleton, <uint8_t*>take_zeroed(&window.arena, window.wires, 1))
    end_pass(window)
    return 0


cdef int fold_for_depth(Window* window) except -1 nogil:
    cdef Skeleton skeleton
    _build(&skeleton, window)
    emit_into_idle_slots(&skeleton)
    end_pass(window)
    return 0


cdef int _build(Skeleton* skeleton, Window* window) except -1 nogil:
    cdef size_t size = window.gates.size
    begin_pass(window, size)
    skeleton.window, skeleton.count = window, size
    skeleton.term_count, skeleton.term_capacity = 1, size + window.wires + 16
    skeleton.slot_mask = table_size(skeleton.term_capacity) - 1
    skeleton.nodes = <Node*>take(&window.arena, size + 2, sizeof(Node))
    skeleton.insertions = <Insertion*>take(&window.arena, size + 1, sizeof(Insertion))
    skeleton.insertion_count = 1
    skeleton.terms = <Term*>take(&window.arena, skeleton.term_capacity + 1, sizeof(Term))
    skeleton.terms[0] = Term(Label(0, 0), 0, 0)
    skeleton.slots = <term_t*>take_zeroed(&window.arena, skeleton.slot_mask + 1, sizeof(term_t))
    _label(skeleton, <Wire*>take_zeroed(&window.arena, window.wires, sizeof(Wire)))
    _place_ends_and_fences(skeleton)
    return 0


cdef inline term_t _appear(Skeleton* skeleton, Label label) noexcept nogil:
    cdef term_t term = intern(skeleton, label)
    skeleton.terms[term].appearances += 1
    return term


cdef inline term_t _fresh_variable(Skeleton* skeleton) noexcept nogil:
    cdef uint64_t step = 0x9E3779B97F4A7C15ULL, seed = 2 * step * skeleton.term_count
    return _appear(skeleton, Label(scramble(seed), scramble(seed + step)))


cdef inline void _link(Node* nodes, Wire* wire, port_t port) noexcept nogil:
    nodes[port // 2].earlier[port % 2] = wire.last
    nodes[port // 2].arriving[port % 2] = wire.term
    nodes[wire.last // 2].later[wire.last % 2] = port
    wire.last = port


cdef void _label(Skeleton* skeleton, Wire* wires) noexcept nogil:
    cdef Window* window = skeleton.window
    cdef Term* terms = skeleton.terms
    cdef const Gate* gate
    cdef Node* node
    cdef Wire* wire
    cdef place_t number
    for wire in wires[:window.wires]:
        wire.term = _fresh_variable(skeleton)
    for number in range(1, skeleton.count + 1):
        gate, node = &window.gates.data[number - 1], &skeleton.nodes[number]
        node.kind, node.position, node.inserted = gate.kind, 2 * number, 0
        if gate.kind == RZ:
            wire = &wires[gate.wire]
            terms[wire.term].angle += -gate.arg if wire.negated else gate.arg
            window.phase += gate.arg if wire.negated else 0
        elif has_qubit(gate):
            _label_node(skeleton, wires, gate, number)
    for wire in wires[:window.wires]:
        _link(skeleton.nodes, wire, 2 * (skeleton.count + 1))


cdef inline void _label_node(
    Skeleton* skeleton, Wire* wires, const Gate* gate, place_t number
) noexcept nogil:
    cdef Node* node = &skeleton.nodes[number]
    cdef Wire* wire = &wires[gate.wire]
    cdef const Wire* control
    cdef int side
    for side in range(sides(gate)):
        node.wire[side], node.seen[side] = wire_at(gate, side), False
        _link(skeleton.nodes, &wires[node.wire[side]], 2 * number + side)
    if gate.kind == CX:
        control = &wires[node.wire[1]]
        wire.negated ^= control.negated
        wire.term = _appear(
            skeleton, combine(skeleton.terms[wire.term].label, skeleton.terms[control.term].label)
        )
    elif gate.kind == X:
        wire.negated = not wire.negated
    else:
        wire.term, wire.negated = _fresh_variable(skeleton), False
    node.leaving = wire.term


cdef void _place_ends_and_fences(Skeleton* skeleton) noexcept nogil:
    cdef const Gate* gates = skeleton.window.gates.data
    cdef place_t number
    skeleton.nodes[0].kind = skeleton.nodes[skeleton.count + 1].kind = H
    skeleton.nodes[0].position = 0
    skeleton.nodes[skeleton.count + 1].position = 2 * (skeleton.count + 1)
    for number in range(skeleton.count, 1, -1):
        if is_fence(&gates[number - 1]) and is_fence(&gates[number - 2]):
            skeleton.nodes[number - 1].position = skeleton.nodes[number].position


cdef inline void _offer(Skeleton* skeleton, term_t index, wire_t wire, bint negated) noexcept nogil:
    """Place the term's rotation here: at its first appearance, or at a random one."""
    cdef Window* window = skeleton.window
    cdef Term* term = &skeleton.terms[index]
    if term.angle == 0:
        return
    if draw(window, term.appearances):
        term.appearances -= 1
        return
    cdef angle_t angle = snap(term.angle, &window.drift)
    term.angle = 0
    if angle:
        window.phase += angle if negated else 0
        emit(window, make_gate(RZ, wire, -angle if negated else angle))


cdef inline void _emit_gate(
    Skeleton* skeleton, uint8_t* negated, uint8_t kind, const wire_t* wire, term_t leaving
) noexcept nogil:
    emit(skeleton.window, make_gate(kind, wire[0], wire[1] if kind == CX else 0))
    if kind == X:
        negated[wire[0]] ^= 1
        return
    negated[wire[0]] = negated[wire[0]] ^ negated[wire[1]] if kind == CX else 0
    _offer(skeleton, leaving, wire[0], negated[wire[0]])


cdef place_t _emit_fences(Skeleton* skeleton, uint8_t* negated, place_t first) noexcept nogil:
    """Emit a stretch of fences and then the rotations on its variables. Return its last node."""
    cdef const Gate* gates = skeleton.window.gates.data
    cdef place_t number, last = skeleton.nodes[first].position // 2
    for number in range(first, last + 1):
        emit(skeleton.window, gates[number - 1])
    for number in range(first, last + 1):
        if has_qubit(&gates[number - 1]):
            negated[gates[number - 1].wire] = False
            _offer(skeleton, skeleton.nodes[number].leaving, gates[number - 1].wire, False)
    return last


cdef void _emit_all(Skeleton* skeleton, uint8_t* negated) noexcept nogil:
    cdef const Insertion* step
    cdef const Node* node
    cdef place_t number = 1, inserted
    cdef wire_t wire
    for wire in range(skeleton.window.wires):
        _offer(skeleton, wire + 1, wire, False)
    while number <= skeleton.count:
        node = &skeleton.nodes[number]
        if node.kind == CX or node.kind == H or node.kind == X:
            _emit_gate(skeleton, negated, node.kind, node.wire, node.leaving)
        elif node.kind > CX:
            number = _emit_fences(skeleton, negated, number)
        inserted = skeleton.nodes[number].inserted
        while inserted:
            step = &skeleton.insertions[inserted]
            _emit_gate(skeleton, negated, step.kind, step.wire, step.leaving)
            inserted = step.following
        number += 1
