"""Rebuilds a window as a Pauli network (after Goubault de Brugière and Martiel 2024).

The window is read as Pauli rotations and one final Clifford. Two-qubit Cliffords are emitted
greedily, each shortening the lightest rotation that may come next and, as far as possible, those
after it. A rotation is emitted once it acts on one wire. At the end the same steps undo what is
left of the Clifford. Nothing is uncomputed in between, which is where the gain comes from.
"""

from libc.stdint cimport int8_t, uint64_t

from popqc._angles cimport HALF_TURN, QUARTER_TURN, angle_t, is_clifford
from popqc._core cimport (
    CX, H, RZ, X, Gate, append, control_of, is_fence, make_gate, popcount, trailing_zeros,
)
from popqc._memory cimport take
from popqc.rewrite._narrow cimport NARROW, Pauli, clash, conjugate_all, letter_at
from popqc.rewrite._pauli cimport Frame, frame_cx, frame_h, frame_rz, frame_x, reset_column
from popqc.rewrite._stabilizer cimport State, evolve, prepare_zeros
from popqc.rewrite._window cimport begin_pass, end_pass

cdef enum:
    LOOKAHEAD = 96
    LETTER_X = 1
    LETTER_Z = 2
    LETTER_Y = 3

cdef double LOCAL_GATE_COST = 0.3  # In letters of the next rotation.

# A coupling of two wires is a CX between the axes (a, b). By a, b and the two letters of a string:
cdef int8_t _WEIGHT_CHANGE[4][4][16]


cdef struct Coupling:
    double score
    int control
    int target
    int control_axis
    int target_axis


cdef struct Goal:
    const Pauli* string  # It is to lose a letter,
    int home  # but not the one on this wire,
    const Pauli* kept  # while this string, unless NULL, gains none.


cdef struct Network:
    Window* window
    size_t read  # The gates of the window that have been taken in.
    int wires
    # Seen from the end of the emitted gates: first each wire's X and Z where the window has been
    # read to, then the rotations that are waiting.
    Pauli strings[2 * NARROW + LOOKAHEAD]
    double weights[2 * NARROW + LOOKAHEAD]  # How much each string counts in a score.
    int waiting
    angle_t angles[LOOKAHEAD]
    int blockers[LOOKAHEAD]  # The earlier waiting rotations that do not commute with this one.
    size_t sources[LOOKAHEAD]  # Its place in the window.
    angle_t phase


cdef int build_pauli_network(Window* window, double discount) except -1 nogil:
    cdef int row
    if window.wires == 0 or not _is_eligible(window):
        return False
    begin_pass(window, window.gates.size)
    cdef Network* network = <Network*>take(&window.arena, 1, sizeof(Network))
    network.window, network.wires = window, window.wires
    network.read = network.waiting = network.phase = 0
    for row in range(network.wires):
        reset_column(_frame(network), row)
        network.weights[2 * row] = network.weights[2 * row + 1] = 0
    for row in range(LOOKAHEAD):
        network.weights[2 * network.wires + row] = discount ** row
    _take_in(network)
    while network.waiting:
        # Small windows vary, but a network that falls far behind the original never catches up.
        if window.out.size > 2 * network.sources[0] + 64 * network.wires:
            return False
        _emit_next_rotation(network)
        _take_in(network)
    _undo_frame(network)
    window.phase += network.phase + _phase_between_cliffords(window)
    end_pass(window)
    return True


cdef bint _is_eligible(const Window* window) noexcept nogil:
    cdef const Gate* gate
    for gate in window.gates.data[:window.gates.size]:
        if is_fence(gate):
            return False
    return window.wires <= NARROW and window.pairs.keys == NULL


cdef inline Frame _frame(Network* network) noexcept nogil:
    return Frame(&network.strings[0].x, 1)


cdef inline Pauli* _waiting(Network* network) noexcept nogil:
    return network.strings + 2 * network.wires


cdef inline uint64_t _support(const Pauli* string) noexcept nogil:
    return string.x | string.z


cdef void _take_in(Network* network) noexcept nogil:
    cdef const Gate* gate
    while network.waiting < LOOKAHEAD and network.read < network.window.gates.size:
        gate = &network.window.gates.data[network.read]
        if gate.kind == H:
            frame_h(_frame(network), gate.wire)
        elif gate.kind == X:
            frame_x(_frame(network), gate.wire)
        elif gate.kind == CX:
            frame_cx(_frame(network), control_of(gate), gate.wire)
        elif is_clifford(gate.arg):
            frame_rz(_frame(network), gate.wire, gate.arg)
        else:
            _enqueue(network, network.strings[2 * gate.wire + 1], gate.arg)
        network.read += 1


cdef void _enqueue(Network* network, Pauli axis, angle_t angle) noexcept nogil:
    cdef int place = network.waiting, earlier
    _waiting(network)[place], network.angles[place] = axis, angle
    network.sources[place], network.blockers[place] = network.read, 0
    for earlier in range(place):
        network.blockers[place] += clash(&_waiting(network)[earlier], &axis)
    network.waiting += 1


cdef void _dequeue(Network* network, int place) noexcept nogil:
    cdef Pauli* waiting = _waiting(network)
    cdef Pauli gone = waiting[place]
    cdef int later
    for later in range(place + 1, network.waiting):
        waiting[later - 1], network.angles[later - 1] = waiting[later], network.angles[later]
        network.sources[later - 1] = network.sources[later]
        network.blockers[later - 1] = network.blockers[later] - clash(&waiting[later], &gone)
    network.waiting -= 1


cdef int _emit(Network* network, Gate gate) except -1 nogil:
    conjugate_all(network.strings, 2 * network.wires + network.waiting, &gate)
    return append(&network.window.out, gate)


cdef int _turn(Network* network, int wire, int letter, int wanted) except -1 nogil:
    """Emit the one-qubit Clifford that takes `letter` to `wanted`, which is X or Z."""
    if letter == LETTER_Y:
        _emit(network, make_gate(RZ, wire, -QUARTER_TURN))
        letter = LETTER_X
    return _emit(network, make_gate(H, wire, 0)) if letter != wanted else 0


cdef inline int _turn_cost(int letter, int wanted) noexcept nogil:
    return 1 + (wanted == LETTER_Z) if letter == LETTER_Y else letter != wanted


cdef int _couple(Network* network, const Coupling* coupling) except -1 nogil:
    _turn(network, coupling.control, coupling.control_axis, LETTER_Z)
    _turn(network, coupling.target, coupling.target_axis, LETTER_X)
    return _emit(network, make_gate(CX, coupling.target, coupling.control))


cdef inline bint _serves(const Goal* goal, int a, int b, int axis_a, int axis_b) noexcept nogil:
    cdef const int8_t* change = _WEIGHT_CHANGE[axis_a][axis_b]
    if change[_letters(goal.string, a, b)] >= 0:
        return False
    # The letter that goes is the one that equals its wire's axis.
    if goal.home == (a if letter_at(goal.string, a) == axis_a else b):
        return False
    return goal.kept == NULL or change[_letters(goal.kept, a, b)] <= 0


cdef void _score_pair(
    Network* network, const Goal* goal, int a, int b, Coupling* best
) noexcept nogil:
    cdef double pairs[16]
    cdef double score
    cdef int row, letters, axis_a, axis_b, forward, backward
    cdef int first = 0 if network.weights[0] else 2 * network.wires
    for letters in range(16):
        pairs[letters] = 0
    for row in range(first, 2 * network.wires + network.waiting):
        pairs[_letters(&network.strings[row], a, b)] += network.weights[row]
    for axis_a in range(1, 4):
        for axis_b in range(1, 4):
            if not _serves(goal, a, b, axis_a, axis_b):
                continue
            forward = _turn_cost(axis_a, LETTER_Z) + _turn_cost(axis_b, LETTER_X)
            backward = _turn_cost(axis_b, LETTER_Z) + _turn_cost(axis_a, LETTER_X)
            score = LOCAL_GATE_COST * min(forward, backward)
            for letters in range(16):
                score += _WEIGHT_CHANGE[axis_a][axis_b][letters] * pairs[letters]
            if score < best.score and forward <= backward:
                best[0] = Coupling(score, a, b, axis_a, axis_b)
            elif score < best.score:
                best[0] = Coupling(score, b, a, axis_b, axis_a)


cdef inline int _letters(const Pauli* string, int a, int b) noexcept nogil:
    return letter_at(string, a) << 2 | letter_at(string, b)


cdef int _shorten(Network* network, Goal goal) except -1 nogil:
    """Emit the best coupling that serves the goal."""
    cdef Coupling best
    cdef uint64_t firsts = _support(goal.string), seconds
    best.score = 1e300
    while firsts:
        seconds = firsts & (firsts - 1)
        while seconds:
            _score_pair(network, &goal, trailing_zeros(firsts), trailing_zeros(seconds), &best)
            seconds &= seconds - 1
        firsts &= firsts - 1
    return _couple(network, &best)


cdef int _emit_next_rotation(Network* network) except -1 nogil:
    cdef Pauli* waiting = _waiting(network)
    cdef int place, chosen = 0
    while True:
        for place in range(network.waiting):
            if network.blockers[place] == 0:
                if popcount(_support(&waiting[place])) < popcount(_support(&waiting[chosen])):
                    chosen = place
        if popcount(_support(&waiting[chosen])) == 1:
            break
        _shorten(network, Goal(&waiting[chosen], -1, NULL))
    cdef int wire = trailing_zeros(_support(&waiting[chosen]))
    cdef angle_t angle = network.angles[chosen]
    _turn(network, wire, letter_at(&waiting[chosen], wire), LETTER_Z)
    if waiting[chosen].k % 4:
        network.phase, angle = network.phase + angle, -angle
    _dequeue(network, chosen)
    return append(&network.window.out, make_gate(RZ, wire, angle))


cdef int _undo_frame(Network* network) except -1 nogil:
    """Bring the X and Z of one wire after the other home, the lightest first."""
    cdef uint64_t left = ~(<uint64_t>-2 << (network.wires - 1))
    cdef int wire, chosen, cost, least
    for wire in range(2 * network.wires):
        network.weights[wire] = 0.5
    while left:
        chosen, least = 0, 1 << 30
        for wire in range(network.wires):
            cost = _cost_of_bringing_home(network, wire)
            if left >> wire & 1 and cost < least:
                chosen, least = wire, cost
        _bring_home(network, chosen)
        left ^= <uint64_t>1 << chosen
    return 0


cdef inline int _cost_of_bringing_home(Network* network, int wire) noexcept nogil:
    cdef uint64_t x = _support(&network.strings[2 * wire])
    cdef uint64_t z = _support(&network.strings[2 * wire + 1])
    return popcount(x) + popcount(z) + popcount(x | z) + 4 * (1 - ((x | z) >> wire & 1))


cdef int _bring_home(Network* network, int wire) except -1 nogil:
    cdef Pauli* x = &network.strings[2 * wire]
    cdef Pauli* z = x + 1
    cdef Pauli* light = x if popcount(_support(x)) < popcount(_support(z)) else z
    cdef Pauli* heavy = z if light == x else x
    cdef Coupling spread
    if not _support(light) >> wire & 1:
        # Spread the string to its own wire, which a swap at the end would do at a higher price.
        spread = Coupling(0, trailing_zeros(_support(light)), wire, 0, LETTER_X)
        spread.control_axis = letter_at(light, spread.control) % 3 + 1
        _couple(network, &spread)
    while popcount(_support(light)) > 1:
        _shorten(network, Goal(light, wire, NULL))
    while popcount(_support(heavy)) > 1:
        _shorten(network, Goal(heavy, wire, light))
    _turn(network, wire, letter_at(z, wire), LETTER_Z)
    if letter_at(x, wire) == LETTER_Y:
        _emit(network, make_gate(RZ, wire, -QUARTER_TURN))
    if x.k % 4:
        _emit(network, make_gate(RZ, wire, HALF_TURN))
    return _emit(network, make_gate(X, wire, 0)) if z.k % 4 else 0


cdef angle_t _phase_between_cliffords(const Window* window) noexcept nogil:
    """The Clifford gates of `gates` and of `out` have the same product, up to this phase."""
    cdef State state
    cdef Gate gate
    cdef size_t place
    prepare_zeros(&state, window.wires)
    for place in range(window.gates.size + window.out.size):
        if place < window.gates.size:
            gate = window.gates.data[place]
        else:
            gate = window.out.data[window.gates.size + window.out.size - 1 - place]
            gate.arg = -gate.arg if gate.kind == RZ else gate.arg
        if gate.kind != RZ or is_clifford(gate.arg):
            evolve(&state, &gate)
    return state.phase


cdef void _tabulate_weight_changes() noexcept:
    """Each letter that clashes with its wire's axis multiplies the other by the other axis."""
    cdef int axis_a, axis_b, a, b, new_a, new_b
    for axis_a in range(1, 4):
        for axis_b in range(1, 4):
            for a in range(4):
                for b in range(4):
                    new_a = a ^ (axis_a if b and b != axis_b else 0)
                    new_b = b ^ (axis_b if a and a != axis_a else 0)
                    _WEIGHT_CHANGE[axis_a][axis_b][a << 2 | b] = (
                        (new_a != 0) + (new_b != 0) - (a != 0) - (b != 0)
                    )


_tabulate_weight_changes()
