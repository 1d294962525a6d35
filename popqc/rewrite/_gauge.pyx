"""Spells the one-qubit Cliffords of a window in as few gates as their neighbours allow.

A wire is a chain of anchors (CX ports, non-Clifford rotations, fences) with one Clifford between
each two. Every anchor lets some Cliffords pass, and dynamic programming finds the best choice for
the whole wire. A CX can also turn around, or let a Pauli spread to its other wire. Those moves
couple two chains, so they are taken greedily, judged by the chains' exact remaining costs.
This covers the Hadamard identities of Nam et al. (2018).
"""

from libc.stdint cimport uint8_t

from popqc._angles cimport EIGHTH_TURN, HALF_TURN, QUARTER_TURN, angle_t, is_clifford, snap
from popqc._core cimport (
    CX, RZ, TOMBSTONE, Gate, control_of, has_qubit, is_fence, make_gate, wire_t,
)
from popqc._memory cimport take, take_zeroed
from popqc.rewrite._cliffords cimport (
    HADAMARD, IDENTITY, LONGEST_SPELLING, PAULI_X, PAULI_Z, ROTATION, WALL, X_PORT, Z_PORT, Group,
    Spelling, clifford_group, clifford_t, element_of, then, undo,
)
from popqc.rewrite._window cimport begin_pass, draw, emit, end_pass, may_couple, place_t

cdef enum:
    JITTER = 8  # Below the cost of a gate, so that it only decides between equally long choices.


cdef struct Port:
    uint8_t rest[4]  # By gauge: the least cost of the wire after this anchor, less a constant.
    place_t earlier  # Port 0 is the start of every wire.
    place_t later
    uint8_t anchor
    clifford_t run  # The Clifford between the earlier anchor and this one.


cdef struct Wire:
    place_t port  # The last one made, and on the way out the next one.
    clifford_t run
    Gate* rotation  # The last anchor, if that is a rotation.


cdef struct Chains:
    Window* window
    const Group* group
    const Alphabet* alphabet
    Port* ports
    place_t port_count
    Wire* wires
    bint as_cz
    angle_t phase


cdef struct Passage:
    # One way to take a wire through a CX.
    int cost
    uint8_t anchor
    uint8_t gauge
    bint turned  # Hadamards on all four sides turn the CX around.
    bint sends  # The Pauli that does not commute with this port passes through.
    bint receives  # The other wire sends one.


cdef int regauge(Window* window, const Alphabet* alphabet, bint as_cz) except -1 nogil:
    cdef size_t most_ports = 2 * window.gates.size + window.wires + 1
    begin_pass(window, window.gates.size + LONGEST_SPELLING * most_ports)
    cdef Chains chains
    chains.window, chains.group, chains.alphabet = window, clifford_group(), alphabet
    chains.ports = <Port*>take(&window.arena, most_ports, sizeof(Port))
    chains.wires = <Wire*>take_zeroed(&window.arena, window.wires, sizeof(Wire))
    chains.ports[0].anchor, chains.port_count = WALL, 1
    chains.as_cz, chains.phase = as_cz, 0
    _find_anchors(&chains, <Gate**>take(&window.arena, most_ports, sizeof(Gate*)))
    _find_remaining_costs(&chains)
    _emit_all(&chains)
    window.phase += chains.phase
    end_pass(window)
    return 0


cdef inline void _add_clifford(Chains* chains, Wire* wire, clifford_t element) noexcept nogil:
    wire.run = then(chains.group, wire.run, element, &chains.phase)


cdef inline void _add_port(Chains* chains, Wire* wire, uint8_t anchor) noexcept nogil:
    cdef Port* port = &chains.ports[chains.port_count]
    port.earlier, port.later, port.anchor, port.run = wire.port, 0, anchor, wire.run
    chains.ports[wire.port].later = chains.port_count
    wire.port, wire.run = chains.port_count, IDENTITY
    chains.port_count += 1


cdef void _find_anchors(Chains* chains, Gate** rotations) noexcept nogil:
    """Make the ports, and turn all gates that are not anchors into tombstones."""
    cdef Window* window = chains.window
    cdef Gate* gate
    cdef Wire* wire
    for gate in window.gates.data[:window.gates.size]:
        if not has_qubit(gate):
            continue
        wire = &chains.wires[gate.wire]
        if gate.kind == CX:
            _add_coupling(chains, wire, &chains.wires[control_of(gate)])
        elif is_fence(gate):
            _add_port(chains, wire, WALL)
        elif gate.kind == RZ and not is_clifford(gate.arg):
            _add_rotation(chains, wire, gate, rotations)
        else:
            _add_clifford(chains, wire, element_of(gate))
            gate.kind = TOMBSTONE
    for wire in chains.wires[:window.wires]:
        _add_port(chains, wire, WALL)


cdef inline void _add_coupling(Chains* chains, Wire* target, Wire* control) noexcept nogil:
    if chains.as_cz:
        _add_clifford(chains, target, HADAMARD)
    _add_port(chains, target, Z_PORT if chains.as_cz else X_PORT)
    _add_port(chains, control, Z_PORT)
    if chains.as_cz:
        _add_clifford(chains, target, HADAMARD)


cdef inline void _add_rotation(
    Chains* chains, Wire* wire, Gate* gate, Gate** rotations
) noexcept nogil:
    """Merge with the rotation before, if the Clifford between them keeps the Z axis."""
    cdef Port* last = &chains.ports[wire.port]
    cdef bint flips = wire.run > 3
    if last.anchor != ROTATION or flips and chains.group.product[wire.run][PAULI_X] > 3:
        rotations[chains.port_count] = gate
        _add_port(chains, wire, ROTATION)
        return
    cdef Gate* earlier = rotations[wire.port]
    chains.phase += gate.arg if flips else 0
    earlier.arg = snap(earlier.arg + (-gate.arg if flips else gate.arg), &chains.window.drift)
    gate.kind = TOMBSTONE
    if is_clifford(earlier.arg):
        earlier.kind = TOMBSTONE
        last.run = then(chains.group, last.run, earlier.arg // QUARTER_TURN, &chains.phase)
        wire.port, wire.run = last.earlier, then(chains.group, last.run, wire.run, &chains.phase)


cdef void _find_remaining_costs(Chains* chains) noexcept nogil:
    """Walk each wire backwards, and leave it pointing to its first port."""
    cdef Wire* wire
    cdef Port* port
    for wire in chains.wires[:chains.window.wires]:
        port = &chains.ports[wire.port]
        port.rest[0] = port.rest[1] = port.rest[2] = port.rest[3] = 0
        while port.earlier:
            wire.port = port.earlier
            _relax(chains.alphabet, &chains.ports[port.earlier], port)
            port = &chains.ports[port.earlier]


cdef inline void _relax(const Alphabet* alphabet, Port* port, const Port* later) noexcept nogil:
    cdef const uint8_t* costs = alphabet.costs[port.anchor][later.anchor][later.run][0]
    cdef uint8_t rest[4]
    cdef int i, j
    # One-byte arithmetic on whole rows lets the compiler use vector instructions.
    for i in range(4):
        rest[i] = costs[i] + later.rest[0]
    for j in range(1, 4):
        for i in range(4):
            rest[i] = min(rest[i], <uint8_t>(costs[4 * j + i] + later.rest[j]))
    cdef uint8_t least = min(rest[0], rest[1], rest[2], rest[3])
    for i in range(4):
        port.rest[i] = rest[i] - least


cdef void _emit_all(Chains* chains) noexcept nogil:
    cdef Window* window = chains.window
    cdef const Gate* gate = window.gates.data
    cdef const Gate* end = gate + window.gates.size
    cdef wire_t wire
    for wire in range(window.wires):
        chains.wires[wire].run = chains.ports[chains.wires[wire].port].run
    while gate < end:
        if is_fence(gate):
            gate = _emit_fences(chains, gate, end)
            continue
        if gate.kind == CX:
            _emit_coupling(chains, control_of(gate), gate.wire)
        elif gate.kind == RZ:
            _emit_rotation(chains, gate[0])
        gate += 1
    for wire in range(window.wires):
        _emit_run(chains, wire, chains.wires[wire].run, False)


cdef inline uint8_t _emit_run(
    Chains* chains, wire_t wire, clifford_t run, bint before_rotation
) noexcept nogil:
    """Return the quarter turns that the following rotation is to swallow."""
    cdef Gate* rotation = chains.wires[wire].rotation
    chains.wires[wire].rotation = NULL
    if run == IDENTITY:
        return 0
    cdef const Spelling* spelling = chains.alphabet.spellings[rotation != NULL][before_rotation]
    spelling += run
    cdef int place
    if rotation != NULL:
        rotation.arg += spelling.before * QUARTER_TURN
    for place in range(spelling.size):
        emit(chains.window, make_gate(spelling.gates[place].kind, wire, spelling.gates[place].arg))
    chains.phase += spelling.eighths * EIGHTH_TURN
    return spelling.after


cdef inline void _advance(Chains* chains, Wire* wire, clifford_t carried) noexcept nogil:
    wire.port = chains.ports[wire.port].later
    wire.run = chains.ports[wire.port].run
    if carried != IDENTITY:
        wire.run = then(chains.group, carried, wire.run, &chains.phase)


cdef const Gate* _emit_fences(Chains* chains, const Gate* first, const Gate* end) noexcept nogil:
    """Emit a stretch of adjacent fence records, after the runs that end in it."""
    cdef const Gate* gate = first
    while gate < end and is_fence(gate):
        if has_qubit(gate):
            _emit_run(chains, gate.wire, chains.wires[gate.wire].run, False)
            _advance(chains, &chains.wires[gate.wire], IDENTITY)
        gate += 1
    while first < gate:
        emit(chains.window, first[0])
        first += 1
    return gate


cdef inline const uint8_t* _arrival_costs(
    Chains* chains, const Wire* wire, uint8_t anchor, clifford_t run
) noexcept nogil:
    """The cost of ending the current run under each gauge, at a stride of four."""
    return chains.alphabet.costs[<int>(ROTATION if wire.rotation else WALL)][anchor][run][0]


cdef inline int _score(Chains* chains, int arrival, int rest) noexcept nogil:
    """Between equal totals, prefer to push gates on: that way they meet others."""
    return 128 * (arrival + rest + draw(chains.window, JITTER)) + arrival


cdef inline bint _is_idle(const Chains* chains, const Wire* wire) noexcept nogil:
    """The usual case: nothing stands before the anchor, and nothing is gained by passing it."""
    return not (wire.run | chains.ports[wire.port].rest[0] or chains.window.random)


cdef inline Passage _plain_passage(Chains* chains, const Wire* wire) noexcept nogil:
    cdef const Port* port = &chains.ports[wire.port]
    cdef const uint8_t* arrival = _arrival_costs(chains, wire, port.anchor, wire.run)
    cdef int gauge, best = 1 << 30
    for gauge in range(4):
        best = min(best, 4 * _score(chains, arrival[4 * gauge], port.rest[gauge]) + gauge)
    cdef Passage passage
    passage.cost, passage.anchor, passage.gauge = best // 4, port.anchor, best & 3
    passage.turned = passage.sends = passage.receives = False
    return passage


cdef inline void _emit_rotation(Chains* chains, Gate gate) noexcept nogil:
    cdef Wire* wire = &chains.wires[gate.wire]
    cdef clifford_t flip = IDENTITY
    if not _is_idle(chains, wire) and _plain_passage(chains, wire).gauge % 2:
        flip = PAULI_X
    if flip:
        chains.phase += gate.arg
        gate.arg = -gate.arg
    _add_clifford(chains, wire, flip)
    gate.arg += _emit_run(chains, gate.wire, wire.run, True) * QUARTER_TURN
    wire.rotation = chains.window.out.data + chains.window.out.size
    emit(chains.window, gate)
    _advance(chains, wire, flip)


cdef inline clifford_t _entering(
    const Group* group, const Passage* passage, clifford_t run, angle_t* phase
) noexcept nogil:
    """The run before the CX, with all but the gauge."""
    if passage.turned:
        run = then(group, run, HADAMARD, phase)
    if passage.sends:
        run = then(group, run, PAULI_X if passage.anchor == Z_PORT else PAULI_Z, phase)
    return run


cdef inline clifford_t _leaving(
    const Group* group, const Passage* passage, angle_t* phase
) noexcept nogil:
    """What follows the CX and the inverse of the gauge."""
    cdef clifford_t run = IDENTITY
    if passage.receives:
        run = PAULI_Z if passage.anchor == Z_PORT else PAULI_X
    if passage.sends:
        run = then(group, run, PAULI_X if passage.anchor == Z_PORT else PAULI_Z, phase)
    return then(group, run, HADAMARD, phase) if passage.turned else run


cdef inline int _remaining_cost(Chains* chains, const Port* later, clifford_t run) noexcept nogil:
    cdef const uint8_t* costs = chains.alphabet.costs[<int>WALL][later.anchor][run][0]
    return min(
        costs[0] + later.rest[0],
        costs[4] + later.rest[1],
        costs[8] + later.rest[2],
        costs[12] + later.rest[3],
    )


cdef Passage _passage(
    Chains* chains, const Wire* wire, bint turned, bint sends, bint receives
) noexcept nogil:
    cdef const Group* group = chains.group
    cdef const Port* port = &chains.ports[wire.port]
    cdef const Port* later = &chains.ports[port.later]
    cdef angle_t unused = 0
    cdef Passage passage
    passage.anchor = Z_PORT + X_PORT - port.anchor if turned else port.anchor
    passage.turned, passage.sends, passage.receives = turned, sends, receives
    cdef clifford_t entering = _entering(group, &passage, wire.run, &unused)
    cdef clifford_t onward = group.product[_leaving(group, &passage, &unused)][later.run]
    cdef const uint8_t* arrival = _arrival_costs(chains, wire, passage.anchor, entering)
    cdef int gauge, rest, best = 1 << 30
    for gauge in range(4):
        rest = _remaining_cost(
            chains, later, group.product[group.inverse[group.gauge[passage.anchor][gauge]]][onward]
        )
        best = min(best, 4 * _score(chains, arrival[4 * gauge], rest) + gauge)
    passage.cost, passage.gauge = best // 4, best & 3
    return passage


cdef void _choose_passages(
    Chains* chains, wire_t control, wire_t target, Passage* best
) noexcept nogil:
    """Try the moves that could shorten a run in front of the CX."""
    cdef const Wire* a = &chains.wires[control]
    cdef const Wire* b = &chains.wires[target]
    cdef bint may_turn = not chains.as_cz and may_couple(chains.window, target, control)
    cdef Passage first, second
    cdef int move
    for move in range(8 if may_turn else 4):
        if move & 1 and a.run == IDENTITY or move & 2 and b.run == IDENTITY:
            continue
        first = _passage(chains, a, move >> 2, move & 1, move >> 1 & 1)
        second = _passage(chains, b, move >> 2, move >> 1 & 1, move & 1)
        if move == 0 or first.cost + second.cost < best[0].cost + best[1].cost:
            best[0], best[1] = first, second


cdef inline void _pass_through(Chains* chains, wire_t index, const Passage* passage) noexcept nogil:
    cdef const Group* group = chains.group
    cdef Wire* wire = &chains.wires[index]
    cdef clifford_t gauge = group.gauge[passage.anchor][passage.gauge]
    cdef clifford_t run = _entering(group, passage, wire.run, &chains.phase)
    _emit_run(chains, index, then(group, run, gauge, &chains.phase), False)
    run = _leaving(group, passage, &chains.phase)
    _advance(chains, wire, then(group, undo(group, gauge, &chains.phase), run, &chains.phase))


cdef inline void _emit_coupling(Chains* chains, wire_t control, wire_t target) noexcept nogil:
    cdef Wire* a = &chains.wires[control]
    cdef Wire* b = &chains.wires[target]
    cdef Passage passages[2]
    if _is_idle(chains, a) and _is_idle(chains, b):
        a.rotation = b.rotation = NULL
        _advance(chains, a, IDENTITY)
        _advance(chains, b, IDENTITY)
        emit(chains.window, make_gate(CX, target, control))
        return
    passages[0] = _plain_passage(chains, a)
    passages[1] = _plain_passage(chains, b)
    # The low bits of a score are the cost of the run in front: without one, no move helps it.
    if (passages[0].cost | passages[1].cost) % 128:
        _choose_passages(chains, control, target, passages)
    _pass_through(chains, control, &passages[0])
    _pass_through(chains, target, &passages[1])
    if passages[0].sends and passages[1].sends:
        chains.phase += HALF_TURN
    if passages[0].turned:
        control, target = target, control
    emit(chains.window, make_gate(CX, target, control))
