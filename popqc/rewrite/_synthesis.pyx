"""Turns a one-qubit matrix into few basic gates, by its Euler angles."""

from libc.math cimport M_PI, atan2, fabs

from popqc._angles cimport (
    HALF_TURN, QUARTER_TURN, UNITS_PER_TURN, from_radians, is_clifford, snap, to_radians,
)
from popqc._core cimport H, RZ, X, make_gate
from popqc.rewrite._matrices cimport (
    apply_gate, argument, distance, identity, modulus, over, overlap,
)

cdef angle_t ROUNDING = 400  # What one floating-point product may lose: 1.4e-16 rad.
cdef size_t OWN_PRODUCTS = 16  # Finding and checking a word rounds too.


cdef size_t longest_product(angle_t tolerance) noexcept nogil:
    """How many gates can be multiplied before rounding could exceed the tolerance."""
    return max(tolerance // ROUNDING, OWN_PRODUCTS) - OWN_PRODUCTS


cdef inline angle_t _snapped(angle_t angle, angle_t tolerance) noexcept nogil:
    cdef Drift drift = Drift(tolerance, 0)
    return snap(angle, &drift)


cdef Euler euler_angles(const Matrix* m, angle_t tolerance) noexcept nogil:
    """The matrix is a phase times [[c, -is·e^iλ], [-is·e^iφ, c·e^i(λ+φ)]]."""
    cdef Euler euler
    cdef double cosine = modulus(m.a), sine = modulus(m.c)
    cdef angle_t total = from_radians(argument(over(m.d, m.a)))
    cdef angle_t difference = from_radians(argument(over(m.b, m.c)))
    euler.middle = _snapped(from_radians(2 * atan2(sine, cosine)), tolerance)
    euler.last = 0
    if euler.middle % HALF_TURN:
        euler.last = _snapped(from_radians(argument(over(m.c, m.a)) + M_PI / 2), tolerance)
    # The larger entries give the better conditioned combination of the outer angles.
    euler.first = total - euler.last if cosine >= sine else difference + euler.last
    euler.first = _snapped(euler.first, tolerance)
    return euler


cdef void _push(Word* word, int kind, angle_t angle) noexcept nogil:
    cdef Gate* last = word.gates + word.size - 1 if word.size else NULL
    if last != NULL and last.kind == kind:
        angle += last.arg
        word.size -= 1
        word.non_clifford -= not is_clifford(last.arg)
        if kind != RZ:
            return
    if kind != RZ or angle:
        word.gates[word.size] = make_gate(kind, 0, angle)
        word.size += 1
        word.non_clifford += not is_clifford(angle)


cdef void _push_turn(Word* word, Axis axis, bint back) noexcept nogil:
    """Push the Clifford that takes `axis` to Z, or the one that takes it back."""
    if axis == AXIS_Y and not back:
        _push(word, RZ, -QUARTER_TURN)
    if axis != AXIS_Z:
        _push(word, H, 0)
    if axis == AXIS_Y and back:
        _push(word, RZ, QUARTER_TURN)


cdef Matrix _seen_from(const Matrix* m, Axis first, Axis last) noexcept nogil:
    """What is left of the matrix once the turns to and from these axes are taken off."""
    cdef Matrix inner = m[0]
    cdef Word turn
    cdef int end, place
    for end in range(2):
        turn.size = turn.non_clifford = 0
        _push_turn(&turn, first if end else last, False)
        for place in range(turn.size):
            # The second end is reached through the transpose, which conjugates the inverse turn.
            turn.gates[place].arg *= -1 if end else 1
            apply_gate(&inner, &turn.gates[place])
        inner.b, inner.c = inner.c, inner.b
    return inner


cdef Word spell_in_frame(const Matrix* m, Axis first, Axis last, angle_t tolerance) noexcept nogil:
    """A word whose first rotation is about the axis `first`, and whose last is about `last`."""
    cdef Matrix inner = _seen_from(m, first, last)
    cdef Euler euler = euler_angles(&inner, tolerance)
    cdef Word word
    word.size = word.non_clifford = 0
    _push_turn(&word, first, False)
    if euler.middle % HALF_TURN == 0:
        _push(&word, RZ, euler.first)
        if euler.middle:
            _push(&word, X, 0)
    elif euler.middle == QUARTER_TURN:
        _push(&word, RZ, euler.first - QUARTER_TURN)
        _push(&word, H, 0)
        _push(&word, RZ, euler.last - QUARTER_TURN)
    else:
        _push(&word, RZ, euler.first)
        _push(&word, H, 0)
        _push(&word, RZ, euler.middle)
        _push(&word, H, 0)
        _push(&word, RZ, euler.last)
    _push_turn(&word, last, True)
    return word


cdef Word shortest_word(const Matrix* m, angle_t tolerance) noexcept nogil:
    """At most five gates. A frame in which the middle angle is a Clifford's may save some."""
    cdef Word best = spell_in_frame(m, AXIS_Z, AXIS_Z, tolerance), word
    cdef double reach = 4 * to_radians(tolerance), cosine
    cdef Matrix inner
    cdef int frame
    for frame in range(1, 9 if best.non_clifford > 1 else 0):
        inner = _seen_from(m, <Axis>(frame // 3), <Axis>(frame % 3))
        cosine = fabs(over(inner.a, inner.a).re - over(inner.c, inner.c).re)
        if min(cosine, 1 - cosine) <= reach:
            word = spell_in_frame(m, <Axis>(frame // 3), <Axis>(frame % 3), tolerance)
            if word.size <= best.size and word.non_clifford < best.non_clifford:
                best = word
    return best


cdef bint settle_word(
    const Word* word, const Matrix* m, size_t length, angle_t* phase, Drift* drift
) noexcept nogil:
    """Check a word against the product of `length` gates, and book its phase and its error."""
    cdef Matrix product = identity()
    cdef int place
    for place in range(word.size):
        apply_gate(&product, &word.gates[place])
    cdef double error = 2 * distance(m, &product) * (UNITS_PER_TURN / (2 * M_PI))
    if not error <= drift.tolerance:
        return False
    drift.moved += error
    phase[0] += _snapped(
        from_radians(argument(overlap(m, &product))), (length + OWN_PRODUCTS) * ROUNDING
    )
    return True
