"""Merges gates through Cliffords, as Pauli rotations (Zhang and Chen 2019; Vandaele 2024).

Seen from the start of the window, an `rz` or `x` is a rotation about some Pauli string, and a
`cx` is fixed by two. Gates with the same strings merge, or cancel, if the non-Clifford rotations
between them commute with those strings. A Pauli gate passes the others too, and negates them.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from popqc._angles cimport HALF_TURN, angle_t, is_clifford, snap
from popqc._core cimport (
    CX, H, RZ, TOMBSTONE, X, Gate, control_of, drop_tombstones, has_qubit, make_gate, wire_t,
)
from popqc._memory cimport take, take_zeroed
from popqc.rewrite._pauli cimport (
    Frame, anticommute, axis_hash, copy_pauli, frame_cx, frame_h, frame_rz, frame_x, opposite,
    pauli_t, pauli_words, reset_column, same_axis, x_row, z_row,
)
from popqc.rewrite._window cimport (
    begin_pass, emit, end_pass, place_t, sides, table_size, wire_at,
)

cdef enum:
    WIDEST = 512  # A window on more wires is taken in stretches that touch at most this many.
    CREDIT = 48  # The marks that may be scanned for each gate. It keeps the pass linear.


cdef extern from *:
    """
    #define flattened_void __attribute__((flatten)) void
    """
    ctypedef void flattened_void  # All that such a function calls is inlined into it.

ctypedef fused width_t:
    uint8_t
    uint64_t


cdef enum State:
    SPENT = 0  # Gone, or no longer known to have this string.
    CLIFFORD = 1  # An rz or x that is wholly part of the frame.
    CONTROL = 2  # The two strings of a CX, in consecutive marks.
    TARGET = 3
    ROTATION = 4
    WALL = 5  # The X or the Z of a fence's wire.


cdef struct Mark:
    uint64_t key
    angle_t free  # The part of the gate's angle that is not in the frame.
    place_t gate  # In the window's `out`.
    place_t older  # The mark before it in the same bucket. Mark 0 is not used.


cdef struct Sweep:
    Window* window
    Frame frame
    wire_t* column  # By wire: its column in the frame plus one, or zero.
    wire_t* occupant  # By column.
    wire_t columns
    Mark* marks
    uint8_t* states  # By mark.
    uint64_t* strings  # By mark.
    place_t count
    place_t* buckets
    size_t bucket_mask
    int64_t credit


cdef int merge_rotations(Window* window) except -1 nogil:
    cdef size_t most_marks = 2 * window.gates.size + 1, columns = min(window.wires, WIDEST)
    cdef Sweep sweep
    begin_pass(window, 2 * window.gates.size)
    sweep.window, sweep.columns, sweep.count, sweep.credit = window, 0, 1, 4096
    sweep.frame.words = max((columns + 63) // 64, 1)
    cdef size_t string_size = pauli_words(sweep.frame.words) * sizeof(uint64_t)
    sweep.frame.rows = <uint64_t*>take(&window.arena, 2 * columns, string_size)
    sweep.column = <wire_t*>take_zeroed(&window.arena, window.wires, sizeof(wire_t))
    sweep.occupant = <wire_t*>take(&window.arena, columns, sizeof(wire_t))
    sweep.marks = <Mark*>take(&window.arena, most_marks, sizeof(Mark))
    sweep.states = <uint8_t*>take(&window.arena, most_marks, 1)
    sweep.strings = <uint64_t*>take(&window.arena, most_marks, string_size)
    sweep.bucket_mask = table_size(window.gates.size) - 1
    sweep.buckets = <place_t*>take_zeroed(&window.arena, sweep.bucket_mask + 1, sizeof(place_t))
    if sweep.frame.words == 1:
        _add_gates[uint8_t](sweep, 0)
    else:
        _add_gates[uint64_t](sweep, 0)
    end_pass(window)
    drop_tombstones(&window.gates)
    return 0


cdef flattened_void _add_gates(Sweep sweep, width_t width) noexcept nogil:
    """Compiled twice. Knowing that a string is one word saves the narrow copy a third."""
    cdef const Gate* gate
    if width_t is uint8_t:
        sweep.frame.words = 1
    for gate in sweep.window.gates.data[:sweep.window.gates.size]:
        sweep.credit += CREDIT
        _add_gate(&sweep, gate)


cdef void _restart(Sweep* sweep) noexcept nogil:
    cdef place_t i
    for i in range(sweep.columns):
        sweep.column[sweep.occupant[i]] = 0
    for i in range(1, sweep.count):
        sweep.buckets[sweep.marks[i].key & sweep.bucket_mask] = 0
    sweep.columns, sweep.count = 0, 1


cdef inline wire_t _column(Sweep* sweep, wire_t wire) noexcept nogil:
    if sweep.column[wire] == 0:
        reset_column(sweep.frame, sweep.columns)
        sweep.occupant[sweep.columns] = wire
        sweep.columns += 1
        sweep.column[wire] = sweep.columns
    return sweep.column[wire] - 1


cdef inline void _add_gate(Sweep* sweep, const Gate* gate) noexcept nogil:
    if not has_qubit(gate):
        emit(sweep.window, gate[0])
        return
    if sweep.window.wires > WIDEST and sweep.columns + sides(gate) > WIDEST:
        if not (sweep.column[gate.wire] and sweep.column[wire_at(gate, sides(gate) - 1)]):
            _restart(sweep)
    cdef wire_t column = _column(sweep, gate.wire), control
    if gate.kind == CX:
        control = _column(sweep, control_of(gate))
        _add_coupling(sweep, gate, z_row(sweep.frame, control), x_row(sweep.frame, column))
        frame_cx(sweep.frame, control, column)
    elif gate.kind == RZ:
        frame_rz(sweep.frame, column, _add_rotation(sweep, gate[0], z_row(sweep.frame, column)))
    elif gate.kind == X:
        _add_rotation(sweep, gate[0], x_row(sweep.frame, column))
        frame_x(sweep.frame, column)
    elif gate.kind == H:
        emit(sweep.window, gate[0])
        frame_h(sweep.frame, column)
    else:
        _mark(sweep, WALL, x_row(sweep.frame, column), 0, 0)
        _mark(sweep, WALL, z_row(sweep.frame, column), 0, 0)
        emit(sweep.window, gate[0])


cdef inline pauli_t _string(const Sweep* sweep, place_t mark) noexcept nogil:
    return sweep.strings + mark * pauli_words(sweep.frame.words)


cdef inline void _mark(
    Sweep* sweep, State state, pauli_t string, uint64_t key, angle_t free
) noexcept nogil:
    """Record a string of the gate that is about to be emitted."""
    cdef Mark* mark = &sweep.marks[sweep.count]
    mark.key, mark.free, mark.gate = key, free, sweep.window.out.size
    sweep.states[sweep.count] = state
    copy_pauli(_string(sweep, sweep.count), string, sweep.frame.words)
    if state != WALL and state != TARGET:
        mark.older = sweep.buckets[key & sweep.bucket_mask]
        sweep.buckets[key & sweep.bucket_mask] = sweep.count
    sweep.count += 1


cdef inline place_t _latest(Sweep* sweep, uint64_t key) noexcept nogil:
    cdef place_t* link = &sweep.buckets[key & sweep.bucket_mask]
    for _ in range(16):
        while link[0] and sweep.states[link[0]] == SPENT:
            link[0] = sweep.marks[link[0]].older
        if link[0] == 0 or sweep.marks[link[0]].key == key:
            return link[0]
        link = &sweep.marks[link[0]].older
    return 0


cdef inline bint _can_pass(
    Sweep* sweep, place_t start, pauli_t p, pauli_t q, State weakest
) noexcept nogil:
    """Tell whether p and q commute with the marks after `start` that are `weakest` or stronger."""
    cdef size_t words = sweep.frame.words
    cdef place_t mark, end = min(<int64_t>sweep.count, start + 1 + max(sweep.credit, 0))
    for mark in range(start + 1, end):
        if sweep.states[mark] >= weakest:
            if anticommute(_string(sweep, mark), p, words):
                break
            if q != NULL and anticommute(_string(sweep, mark), q, words):
                break
    else:
        sweep.credit -= end - start
        return end == sweep.count
    sweep.credit -= mark - start
    return False


cdef void _pass_pauli(Sweep* sweep, place_t start, pauli_t p) noexcept nogil:
    """Move a Pauli gate across the marks after `start`."""
    cdef place_t index
    cdef Mark* mark
    for index in range(start + 1, sweep.count):
        if anticommute(_string(sweep, index), p, sweep.frame.words):
            _string(sweep, index)[2 * sweep.frame.words] += 2
            if sweep.states[index] == ROTATION:
                mark = &sweep.marks[index]
                sweep.window.phase += mark.free
                sweep.window.out.data[mark.gate].arg -= 2 * mark.free
                mark.free = -mark.free


cdef void _pass_clifford(Sweep* sweep, place_t start, pauli_t p) noexcept nogil:
    """Move a Clifford about p across the marks after `start`: those that it changes are spent."""
    cdef place_t mark
    for mark in range(start + 1, sweep.count):
        if sweep.states[mark] and anticommute(_string(sweep, mark), p, sweep.frame.words):
            sweep.states[mark - (sweep.states[mark] == TARGET)] = SPENT


cdef inline angle_t _angle(const Gate* gate) noexcept nogil:
    return HALF_TURN if gate.kind == X else gate.arg


cdef inline angle_t _add_rotation(Sweep* sweep, Gate gate, pauli_t axis) noexcept nogil:
    """Add an rz or an x. Return the angle by which it turns the frame."""
    cdef uint64_t key = axis_hash(axis, sweep.frame.words)
    cdef place_t twin = _latest(sweep, key)
    cdef angle_t free = _angle(&gate), turn
    if twin and sweep.states[twin] != CONTROL:
        if same_axis(_string(sweep, twin), axis, sweep.frame.words):
            if free == HALF_TURN:
                if _push_back(sweep, twin, axis):
                    return HALF_TURN
            elif _pull_forward(sweep, twin, axis, &gate, &free) and gate.arg == 0:
                return free
    turn = free if is_clifford(free) else 0
    free -= turn
    _mark(sweep, ROTATION if free else CLIFFORD, axis, key, free)
    emit(sweep.window, gate)
    return turn


cdef bint _push_back(Sweep* sweep, place_t twin, pauli_t axis) noexcept nogil:
    """Move a Pauli gate back into its twin."""
    if not _can_pass(sweep, twin, axis, NULL, WALL):
        return False
    _pass_pauli(sweep, twin, axis)
    cdef Gate* earlier = &sweep.window.out.data[sweep.marks[twin].gate]
    if opposite(_string(sweep, twin), axis, sweep.frame.words):
        sweep.window.phase += HALF_TURN
    if _angle(earlier) == HALF_TURN:
        earlier.kind, sweep.states[twin] = TOMBSTONE, SPENT
    else:
        earlier.arg += HALF_TURN
    return True


cdef bint _pull_forward(
    Sweep* sweep, place_t twin, pauli_t axis, Gate* gate, angle_t* free
) noexcept nogil:
    """Move the twin into the rz `gate`, whose angle outside of the frame is `free`."""
    cdef Gate* earlier = &sweep.window.out.data[sweep.marks[twin].gate]
    cdef angle_t angle = _angle(earlier), moved = sweep.marks[twin].free, framed = angle - moved
    if not _can_pass(sweep, twin, axis, NULL, WALL if angle == HALF_TURN else ROTATION):
        return False
    if framed == HALF_TURN:
        _pass_pauli(sweep, twin, axis)
    elif framed:
        _pass_clifford(sweep, twin, axis)
    if opposite(_string(sweep, twin), axis, sweep.frame.words):
        sweep.window.phase += angle
        moved, framed = -moved, -framed
    earlier.kind, sweep.states[twin] = TOMBSTONE, SPENT
    free[0] = snap(free[0] + moved, &sweep.window.drift)
    gate.arg = free[0] + framed
    return True


cdef inline void _add_coupling(Sweep* sweep, const Gate* gate, pauli_t z, pauli_t x) noexcept nogil:
    cdef uint64_t key = axis_hash(z, sweep.frame.words) + axis_hash(x, sweep.frame.words) + 1
    cdef place_t twin = _latest(sweep, key)
    if twin and sweep.states[twin] == CONTROL and _cancel_coupling(sweep, twin, gate, z, x):
        return
    _mark(sweep, CONTROL, z, key, 0)
    _mark(sweep, TARGET, x, key, 0)
    emit(sweep.window, gate[0])


cdef inline bint _cancel_coupling(
    Sweep* sweep, place_t twin, const Gate* gate, pauli_t z, pauli_t x
) noexcept nogil:
    """A string with the opposite sign leaves a Pauli gate on the other wire."""
    cdef size_t words = sweep.frame.words
    cdef pauli_t like_z = _string(sweep, twin), like_x = _string(sweep, twin + 1)
    if not same_axis(like_z, z, words):
        like_z, like_x = like_x, like_z
    if not (same_axis(like_z, z, words) and same_axis(like_x, x, words)):
        return False
    if not _can_pass(sweep, twin + 1, z, x, ROTATION):
        return False
    _pass_clifford(sweep, twin + 1, z)
    _pass_clifford(sweep, twin + 1, x)
    sweep.window.out.data[sweep.marks[twin].gate].kind, sweep.states[twin] = TOMBSTONE, SPENT
    if opposite(like_z, z, words):
        emit(sweep.window, make_gate(X, gate.wire, 0))
    if opposite(like_x, x, words):
        emit(sweep.window, make_gate(RZ, control_of(gate), HALF_TURN))
    if opposite(like_z, z, words) and opposite(like_x, x, words):
        sweep.window.phase += HALF_TURN
    return True
