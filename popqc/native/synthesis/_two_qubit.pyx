"""Turns a two-qubit unitary into basic gates with the fewest entanglers, in constant time.

The angles of its Weyl decomposition go into a template, with a word at each end of each wire.
The decomposition is not unique: the axes can change places, and where two angles are equal, some
rotations pass from `before` to `after`. That freedom is spent on short words, which are Cliffords
where they can be. The gates are compared with the unitary before they are returned.
"""

from libc.limits cimport INT_MAX
from libc.math cimport M_PI, atan2, fabs, sqrt

from popqc._core cimport CX, H, RZ, make_record
from popqc.algebra._matrices cimport (
    Complex, apply_gate, argument, mix, number, over, times, unit,
)
from popqc.native.synthesis._euler cimport AXIS_X, AXIS_Y, AXIS_Z, Word, shortest_word
from popqc.native.synthesis._unitaries cimport (
    adjoint, compose, inverse, plus, product, rotation, split, squared_modulus, tensor, unitary_of,
)
from popqc.native.synthesis._weyl cimport entanglers_needed, exchange_axes, find_after
from popqc.native.workspace._workspace cimport LIKE_CX, LIKE_ROTATION
from popqc.support._angles cimport (
    FINE_REACH, QUARTER_TURN, UNITS_PER_TURN, Drift, from_radians, magnitude, snap,
)

cdef enum:
    AXIS_ORDERS = 6
    SHARES = 8  # A single angle may move by one of so many shares of the tolerance.

cdef double ROUGHLY = 1e-7  # For estimates alone.
# Close eigenvalues blur `before` by much more than rounding. Moving it back then costs no error.
cdef angle_t BLUR = from_radians(1e-9)


cdef enum Template:
    NO_CX, ONE_CX, TWO_CX, THREE_CX, ONE_ROTATION, TWO_ROTATIONS, THREE_ROTATIONS


# By template, for the control and then the target: the axis of the rotations that pass its first
# entangler, and that of those that pass its last.
cdef Axis ENTERING[7][2]
cdef Axis LEAVING[7][2]
ENTERING[:] = [
    [AXIS_Z, AXIS_Z], [AXIS_Z, AXIS_Z], [AXIS_Z, AXIS_X], [AXIS_Z, AXIS_X],
    [AXIS_Z, AXIS_Z], [AXIS_Z, AXIS_Z], [AXIS_Z, AXIS_Z],
]
LEAVING[:] = [
    [AXIS_Z, AXIS_Z], [AXIS_Z, AXIS_Z], [AXIS_Z, AXIS_X], [AXIS_Y, AXIS_X],
    [AXIS_Z, AXIS_Z], [AXIS_X, AXIS_X], [AXIS_Y, AXIS_Y],
]


cdef enum Freedom:
    # Where two angles are equal, a rotation of both wires about the third axis passes them all.
    RIGID, ABOUT_Y, ABOUT_Z, ABOUT_ANY


cdef struct Plan:
    Weyl weyl
    Template template
    int control  # The wire.
    int estimate  # Of the gates in the four words.


cdef struct Bloch:
    # A one-qubit matrix as a rotation of the Bloch sphere.
    double image[3][3]  # For each axis, the components of the vector that it becomes.


cdef bint synthesize(
    const Unitary* u,
    const Weyl* weyl,
    const Border* borders,
    bint as_rotations,
    angle_t tolerance,
    Synthesis* result,
) noexcept nogil:
    """Write `u` between the borders of its two wires. Tell whether that is within the tolerance.

    With `as_rotations`, each angle that is not zero becomes cx, rz, cx, unless one CX does it all.
    """
    cdef Plan plan = _best_plan(u, weyl, borders, _template(weyl, as_rotations), tolerance)
    cdef Unitary wanted = product(
        tensor(borders[0].trailing, borders[1].trailing),
        product(u[0], tensor(borders[0].leading, borders[1].leading)),
    )
    cdef angle_t share = tolerance // SHARES
    _write(result, &plan, borders, &wanted, max(share, BLUR), share)
    if settle(result, &wanted, tolerance):
        return True
    share = min(share, FINE_REACH // SHARES)
    _write(result, &plan, borders, &wanted, share, share)
    return settle(result, &wanted, tolerance)


cdef Template _template(const Weyl* weyl, bint as_rotations) noexcept nogil:
    cdef int couplings = entanglers_needed(weyl, LIKE_CX)
    if as_rotations and couplings > 1:
        return <Template>(ONE_ROTATION + entanglers_needed(weyl, LIKE_ROTATION) - 1)
    return <Template>couplings


cdef Plan _best_plan(
    const Unitary* u, const Weyl* weyl, const Border* borders, Template template, angle_t tolerance
) noexcept nogil:
    cdef Plan best = Plan(weyl[0], template, 0, INT_MAX), plan = best
    cdef Freedom freedom = _freedom(weyl, tolerance // SHARES)
    cdef int leader, with_borders
    if freedom == RIGID:
        _try_axis_orders(&plan, borders, &best)
        return best
    for with_borders in range(2):
        for leader in range(2):
            plan.weyl = weyl[0]
            _straighten(&plan.weyl, freedom, leader, borders if with_borders else NULL)
            find_after(&plan.weyl, u)
            _try_axis_orders(&plan, borders, &best)
    return best


cdef void _try_axis_orders(Plan* plan, const Border* borders, Plan* best) noexcept nogil:
    cdef int order
    for order in range(AXIS_ORDERS):
        for plan.control in range(2):
            if borders[plan.control].may_control and _has_zeros_last(&plan.weyl):
                plan.estimate = _estimate(plan, borders)
                if plan.estimate < best.estimate:
                    best[0] = plan[0]
        exchange_axes(&plan.weyl, AXIS_X, AXIS_Y if order % 2 else AXIS_Z)


cdef inline bint _has_zeros_last(const Weyl* weyl) noexcept nogil:
    return (weyl.angles[0] != 0) >= (weyl.angles[1] != 0) >= (weyl.angles[2] != 0)


cdef Freedom _freedom(const Weyl* weyl, angle_t tolerance) noexcept nogil:
    cdef bint first_two = magnitude(weyl.angles[0] - weyl.angles[1]) <= tolerance
    cdef bint last_two = magnitude(weyl.angles[1] - weyl.angles[2]) <= tolerance
    if first_two:
        return ABOUT_ANY if last_two else ABOUT_Y
    return ABOUT_Z if last_two else RIGID


cdef void _straighten(
    Weyl* weyl, Freedom freedom, int leader, const Border* borders
) noexcept nogil:
    """Take out of `before` what can pass to `after`, and out of the borders too, if any are given.

    The rotation that passes is chosen to suit the wire `leader`. But if the equal angles are 0 or
    π/2, each wire may have its own.
    """
    cdef bint apart = weyl.angles[1] == 0 or weyl.angles[1] == QUARTER_TURN
    cdef Axis axis = AXIS_Y if freedom == ABOUT_Y else AXIS_Z, source = AXIS_Z
    cdef Matrix turns[2]
    cdef Matrix m
    cdef int wire, suited
    for wire in range(2):
        suited = wire if apart else leader
        m = weyl.before[suited]
        if borders != NULL:
            m, source = compose(m, borders[suited].leading), borders[suited].earlier
        turns[wire] = adjoint(m) if freedom == ABOUT_ANY else _straightening(m, axis, source)
    for wire in range(2):
        weyl.before[wire] = compose(turns[wire], weyl.before[wire])


cdef Matrix _straightening(Matrix m, Axis axis, int source) noexcept nogil:
    """The rotation about `axis` that, after `m`, takes the axis `source` into a plane of two axes.

    If `m` takes it to `axis` itself, the next one stands in. So if `m` is a Clifford and then such
    a rotation, the two together are a Clifford.
    """
    cdef Bloch bloch = _bloch(m)
    cdef int k = axis
    if fabs(bloch.image[source][k]) > 1 - ROUGHLY:
        source = (source + 1) % 3
    cdef const double* image = bloch.image[source]
    return rotation(axis, -atan2(image[(k + 2) % 3], image[(k + 1) % 3]))


cdef Bloch _bloch(Matrix m) noexcept nogil:
    """The image of a Pauli P is m·P·m†, whose first column is (z, x + iy)."""
    cdef Complex tops[3]
    cdef Complex bottoms[3]
    cdef Complex ab = over(m.a, m.b), da = over(m.d, m.a), cb = over(m.c, m.b)
    tops[:] = [
        number(squared_modulus(m.a) - squared_modulus(m.b), 0),
        number(2 * ab.re, 0),
        number(2 * ab.im, 0),
    ]
    bottoms[:] = [
        mix(over(m.c, m.a), over(m.d, m.b), -1, 1),
        plus(da, cb),
        times(number(0, 1), mix(da, cb, -1, 1)),
    ]
    cdef Bloch bloch
    cdef int axis
    for axis in range(3):
        bloch.image[axis][:] = [tops[axis].re, bottoms[axis].re, bottoms[axis].im]
    return bloch


cdef int _estimate(const Plan* plan, const Border* borders) noexcept nogil:
    cdef int wire, total = 0
    cdef const Border* border
    for wire in range(2):
        border = &borders[wire]
        total += _gates_between(
            compose(plan.weyl.before[wire], border.leading),
            border.earlier,
            ENTERING[<int>plan.template][wire != plan.control],
        )
        total += _gates_between(
            compose(border.trailing, plan.weyl.after[wire]),
            LEAVING[<int>plan.template][wire != plan.control],
            border.later,
        )
    return total


cdef int _gates_between(Matrix m, int first, int last) noexcept nogil:
    """About how many rz and sx gates a matrix takes between entanglers with these axes."""
    cdef Bloch bloch = _bloch(m)
    cdef int i = (first + 1) % 3, j = (first + 2) % 3, k = (last + 1) % 3, n = (last + 2) % 3
    cdef double cosine = fabs(bloch.image[first][last])
    if cosine > 1 - ROUGHLY:
        return _is_oblique(bloch.image[i][k], bloch.image[i][n])
    return (
        (1 if cosine < ROUGHLY else 3)
        + _is_oblique(bloch.image[i][last], bloch.image[j][last])
        + _is_oblique(bloch.image[first][k], bloch.image[first][n])
    )


cdef inline bint _is_oblique(double x, double y) noexcept nogil:
    return min(fabs(x), fabs(y)) > ROUGHLY


cdef void _write(
    Synthesis* result,
    const Plan* plan,
    const Border* borders,
    const Unitary* wanted,
    angle_t early_tolerance,
    angle_t late_tolerance,
) noexcept nogil:
    """The last words are whatever the gates before them leave to do."""
    cdef Record hadamard = make_record(H, 0, 0)
    cdef Matrix ends[2]
    cdef int wire
    result.size = 0
    if plan.template != NO_CX:
        for wire in range(2):
            ends[wire] = compose(plan.weyl.before[wire], borders[wire].leading)
            if plan.template == ONE_CX and wire != plan.control:
                apply_gate(&ends[wire], &hadamard)
            _push_word(result, wire, &ends[wire], early_tolerance)
        _push_template(result, plan)
    split(product(wanted[0], inverse(unitary_of(result.gates, result.size))), ends)
    for wire in range(2):
        _push_word(result, wire, &ends[wire], late_tolerance)


cdef void _push_template(Synthesis* result, const Plan* plan) noexcept nogil:
    """rzz, rxx and ryy, up to one-qubit gates after them. ONE_CX needs an h on the target first."""
    cdef int control = plan.control, target = 1 - control, axis, wire
    cdef angle_t zz = plan.weyl.angles[0], xx = plan.weyl.angles[1], yy = plan.weyl.angles[2]
    if plan.template >= ONE_ROTATION:
        for axis in range(plan.template - ONE_ROTATION + 1):
            for wire in range(2):
                if axis == AXIS_Y:
                    _push(result, RZ, wire, QUARTER_TURN)
                if axis != AXIS_Z:
                    _push(result, H, wire, 0)
            _push(result, CX, target, control)
            _push(result, RZ, target, plan.weyl.angles[axis])
            _push(result, CX, target, control)
        return
    _push(result, CX, target, control)
    if plan.template == ONE_CX:
        return
    _push(result, RZ, target, zz)
    if plan.template == THREE_CX:
        # Without its rotations, the template is rxx(π/2).
        _push(result, H, control, 0)
        _push(result, RZ, control, xx - QUARTER_TURN)
        _push(result, CX, target, control)
        _push(result, H, control, 0)
        _push(result, RZ, target, -yy)
    elif xx != 0:
        _push(result, H, control, 0)
        _push(result, RZ, control, xx)
        _push(result, H, control, 0)
    _push(result, CX, target, control)


cdef inline void _push(Synthesis* result, int kind, int wire, angle_t arg) noexcept nogil:
    if kind != RZ or arg != 0:
        result.gates[result.size] = make_record(kind, wire, arg)
        result.size += 1


cdef void _push_word(
    Synthesis* result, int wire, const Matrix* m, angle_t tolerance
) noexcept nogil:
    cdef Word word = shortest_word(m, tolerance)
    cdef int place
    for place in range(word.size):
        _push(result, word.gates[place].kind, wire, word.gates[place].arg)


cdef bint settle(Synthesis* result, const Unitary* wanted, angle_t tolerance) noexcept nogil:
    """Find the phase, and the error as the Frobenius norm of the difference."""
    cdef Unitary found = unitary_of(result.gates, result.size)
    cdef Complex overlap = number(0, 0), difference
    cdef Drift rounding = Drift(min(tolerance, FINE_REACH) // SHARES, 0)
    cdef double squares = 0
    cdef int row, column
    for row in range(4):
        for column in range(4):
            overlap = plus(overlap, over(wanted.at[row][column], found.at[row][column]))
    result.phase = snap(from_radians(argument(overlap)), &rounding)
    cdef Complex phase = unit(result.phase)
    for row in range(4):
        for column in range(4):
            difference = mix(wanted.at[row][column], times(found.at[row][column], phase), -1, 1)
            squares += squared_modulus(difference)
    result.error = sqrt(squares) * (UNITS_PER_TURN / (2 * M_PI))
    return result.error <= tolerance  # This also refuses NaN.
