"""Takes one-qubit gates and couplings, and emits them in the gates of a basis.

One-qubit gates wait on their wire. At an entangler, only what cannot pass it is spelled: a rotation
about the axis that it leaves alone passes, and so does a Pauli across that axis, which negates the
coupling. If the basis can rotate freely about that axis, passing all that can pass is the best
choice, but for the last word on a wire. Otherwise a rotation that passes may lengthen later words,
and is charged for that.

Invariant: the emitted gates, then each wire's waiting sequence, are what has been put, up to the
workspace's phase and drift. Each gate takes constant time.
"""

from libc.limits cimport INT_MAX
from libc.string cimport memset

from popqc._core cimport CALL, CX, H, PARAM, QUBIT, RZ, X, append, make_param, make_record
from popqc.native.synthesis._cliffords cimport IDENTITY, PAULI_X, POWERS_OF_S, clifford_t
from popqc.native.translation._entanglers cimport Coupler, Setting, find_setting
from popqc.native.translation._schemes cimport (
    UNSPELLED, Limits, Scheme, Spelling, contains, spell,
)
from popqc.native.translation._sequences cimport (
    MOST_ROTATIONS, add_basic, add_clifford, add_inverse, add_rz, find_angles, flipped, keeps_z,
    sequence_of, slide, take_first,
)
from popqc.native.translation._virtual_z cimport emit_as_pulse, make_real
from popqc.support._angles cimport HALF_TURN, QUARTER_TURN, is_clifford, magnitude

from popqc.circuit.library import NUMBERS

cdef enum:
    GATE_PRICE = 8
    FLIP_PRICE = 1  # It only breaks ties: a Pauli that has passed has to be spelled in the end.
    CARRY_PRICE = 1  # Likewise for a Clifford that passes along an axis without a rotation.
    STRAY_PRICE = 20  # Any other rotation there is taken to cost later words two or three gates.

cdef size_t NUMBER_OF_CX = NUMBERS["cx"], NUMBER_OF_XY = NUMBERS["xy"]


cdef struct Passage:
    # A sequence as this word, the entangler's frame, the word's carry, and perhaps an x.
    Spelling word
    int price


cdef struct Choice:
    const Coupler* coupler
    Setting setting
    Spelling words[2]  # By side.
    bint flips[2]
    int price


cdef int put_gate(Speller* speller, wire_t wire, Record gate) except -1 nogil:
    """Put a basic one-qubit gate, whose own wire is ignored."""
    cdef Sequence* sequence = &speller.waiting[wire]
    cdef Angles angles
    add_basic(sequence, &gate, &speller.work.drift)
    if sequence.size < MOST_ROTATIONS:
        return 0
    if not find_angles(sequence, IDENTITY, IDENTITY, speller.work.drift.tolerance, &angles):
        return _shed(speller, wire)
    sequence[0] = sequence_of(angles, IDENTITY)
    speller.work.drift.moved += angles.moved
    return 0


cdef int put_h(Speller* speller, wire_t wire) except -1 nogil:
    return put_gate(speller, wire, make_record(H, 0, 0))


cdef int put_rz(Speller* speller, wire_t wire, angle_t angle) except -1 nogil:
    return put_gate(speller, wire, make_record(RZ, 0, angle))


cdef int put_angles(Speller* speller, wire_t wire, Angles angles) except -1 nogil:
    put_rz(speller, wire, angles.first)
    put_h(speller, wire)
    put_rz(speller, wire, angles.middle)
    put_h(speller, wire)
    put_rz(speller, wire, angles.last)
    speller.work.phase += angles.phase
    speller.work.drift.moved += angles.moved
    return 0


cdef int flush(Speller* speller, wire_t wire) except -1 nogil:
    while not _emit_whole(speller, wire, &speller.waiting[wire]):
        _check_can_shed(speller.waiting[wire].size)
        _shed(speller, wire)
    memset(&speller.waiting[wire], 0, sizeof(Sequence))
    if speller.virtual_z != NULL:
        make_real(speller.work, &speller.virtual_z[wire], wire)
    return 0


cdef int _check_can_shed(int rotations) except -1 nogil:
    if rotations <= 1:
        with gil:
            raise AssertionError("no scheme of the basis can spell a single rotation")
    return 0


cdef int _shed(Speller* speller, wire_t wire) except -1 nogil:
    """Where the tolerance forbids merging a wire's rotations, emit the first one on its own."""
    cdef Sequence first
    if speller.waiting[wire].size > 1:
        first = take_first(&speller.waiting[wire])
        if not _emit_whole(speller, wire, &first):
            _check_can_shed(first.size)
    return 0


cdef bint _emit_whole(Speller* speller, wire_t wire, const Sequence* sequence) except -1 nogil:
    cdef Spelling word
    word.gates = UNSPELLED
    cdef const Scheme* scheme
    cdef int place
    cdef Angles angles
    for place in range(speller.schemes.count):
        scheme = &speller.schemes.each[place]
        if find_angles(sequence, scheme.frame, scheme.frame, speller.work.drift.tolerance, &angles):
            spell(scheme, angles, False, &word)
    if word.gates == UNSPELLED:
        return False
    _emit_word(speller, wire, &word)
    return True


cdef int _emit_word(Speller* speller, wire_t wire, const Spelling* word) except -1 nogil:
    cdef Workspace* work = speller.work
    cdef Record record
    cdef int place
    for place in range(word.size):
        record = word.records[place]
        if speller.virtual_z == NULL:
            record.wire = record.wire if record.kind == PARAM else wire
            append(&work.out, record)
        elif record.kind != PARAM:
            emit_as_pulse(work, &speller.virtual_z[wire], wire, &word.records[place])
    work.phase += word.phase
    work.drift.moved += word.moved
    return 0


cdef int put_cz(Speller* speller, wire_t a, wire_t b) except -1 nogil:
    cdef int pieces = speller.couplers.pieces
    for _ in range(pieces):
        put_coupling(speller, a, b, -(QUARTER_TURN // pieces))
    put_rz(speller, a, QUARTER_TURN)
    return put_rz(speller, b, QUARTER_TURN)


cdef int put_coupling(Speller* speller, wire_t a, wire_t b, angle_t angle) except -1 nogil:
    """An entangler must reach the angle, unless that is 0 or π. It gets `a` as its first qubit."""
    if angle % HALF_TURN == 0:
        put_rz(speller, a, angle)
        return put_rz(speller, b, angle)
    cdef Choice choice
    cdef const Coupler* coupler
    cdef int place
    while True:
        choice.price = INT_MAX
        for place in range(speller.couplers.count):
            coupler = &speller.couplers.each[place]
            _consider(speller, coupler, a, b, angle, &choice)
        if choice.price < INT_MAX:
            return _emit_choice(speller, &choice, a, b, angle)
        _check_can_shed(max(speller.waiting[a].size, speller.waiting[b].size))
        _shed(speller, a)
        _shed(speller, b)


cdef int put_xy(Speller* speller, wire_t a, wire_t b, turns_t angle) except -1 nogil:
    """Put that gate. The limits must contain the angle or its opposite.

    An x on both wires passes it, and so do equal rotations about Z. A z on one wire negates it.
    """
    cdef angle_t tolerance = speller.work.drift.tolerance
    cdef Angles first, second
    if not (
        find_angles(&speller.waiting[a], IDENTITY, IDENTITY, tolerance, &first)
        and find_angles(&speller.waiting[b], IDENTITY, IDENTITY, tolerance, &second)
    ):
        first = second = Angles(0, 0, 0, 0, 0)
    cdef bint flips = _saved_by_flip(first) + _saved_by_flip(second) > 0
    cdef angle_t carry = _last_rotation(first, flips)
    cdef bint saves = magnitude(_last_rotation(second, flips) - carry) > QUARTER_TURN
    cdef const Limits* limits = &speller.couplers.xy
    cdef bint negates = contains(limits, -angle) and (saves or not contains(limits, angle))
    _flush_all_but(speller, a, carry, flips)
    _flush_all_but(speller, b, carry + (HALF_TURN if negates else 0), flips)
    append(&speller.work.out, make_record(CALL, a, NUMBER_OF_XY))
    append(&speller.work.out, make_record(QUBIT, b, 0))
    return append(&speller.work.out, make_param(-angle if negates else angle))


cdef angle_t _last_rotation(Angles angles, bint flips) noexcept nogil:
    """As much of the unitary as can be a rotation about Z at its end, after an x if it `flips`."""
    if flips:
        angles = flipped(angles)
    if keeps_z(&angles):
        slide(&angles, angles.first)
    return angles.last


cdef int _flush_all_but(Speller* speller, wire_t wire, angle_t carry, bint flips) except -1 nogil:
    """Leave only a rotation about Z waiting, and after it an x if that `flips`."""
    if flips:
        put_gate(speller, wire, make_record(X, 0, 0))
    put_rz(speller, wire, -carry)
    flush(speller, wire)
    put_rz(speller, wire, carry)
    return put_gate(speller, wire, make_record(X, 0, 0)) if flips else 0


cdef inline int _saved_by_flip(Angles angles) noexcept nogil:
    """How many pulses an x after the unitary saves."""
    return (angles.middle == HALF_TURN) - (angles.middle == 0)


cdef void _consider(
    const Speller* speller, const Coupler* coupler, wire_t a, wire_t b, angle_t angle, Choice* best
) noexcept nogil:
    """Replace `best` by any cheaper way to make the coupling with this gate."""
    cdef Setting settings[2]  # By whether the angle is negated.
    cdef bint fits[2]
    fits[0] = find_setting(coupler, angle, &settings[0])
    fits[1] = find_setting(coupler, -angle, &settings[1])
    if not fits[0] and not fits[1]:
        return
    cdef Passage first[2]  # By whether an x passes.
    cdef Passage second[2]
    _find_passages(speller, &speller.waiting[a], coupler.frames[0], not fits[0], first)
    _find_passages(speller, &speller.waiting[b], coupler.frames[1], not fits[0], second)
    cdef int i, j, price
    for i in range(2):
        for j in range(2):
            if not fits[i ^ j] or max(first[i].word.gates, second[j].word.gates) == UNSPELLED:
                continue
            price = first[i].price + second[j].price + FLIP_PRICE * (i + j)
            if price < best.price:
                best.coupler, best.setting, best.price = coupler, settings[i ^ j], price
                best.words[0], best.words[1] = first[i].word, second[j].word
                best.flips[0], best.flips[1] = i, j


cdef void _find_passages(
    const Speller* speller, const Sequence* sequence, clifford_t frame, bint needs_flip,
    Passage* found,
) noexcept nogil:
    """The best passage without an x, and that with one unless it is of no use."""
    cdef angle_t tolerance = speller.work.drift.tolerance
    cdef const Scheme* scheme
    cdef Angles angles
    cdef int place, flip, own
    for flip in range(2):
        found[flip].word.gates, found[flip].price = UNSPELLED, INT_MAX
    for place in range(speller.schemes.count):
        scheme = &speller.schemes.each[place]
        if scheme.frame == frame:
            if find_angles(sequence, frame, IDENTITY, tolerance, &angles):
                spell(scheme, angles, True, &found[0].word)
                if needs_flip or found[0].word.gates:
                    spell(scheme, flipped(angles), True, &found[1].word)
            for flip in range(2):
                found[flip].price = GATE_PRICE * found[flip].word.gates
            return
    # The first rotation of a short word is about the entangler's axis, or about the scheme's.
    cdef clifford_t before
    for place in range(speller.schemes.count):
        scheme = &speller.schemes.each[place]
        for own in range(2):
            before = scheme.frame if own else frame
            if not find_angles(sequence, before, IDENTITY, tolerance, &angles):
                continue
            _pass_off_axis(scheme, angles, before, frame, &found[0])
            if not needs_flip and found[0].word.gates == 0:
                return
            _pass_off_axis(scheme, flipped(angles), before, frame, &found[1])


cdef void _pass_off_axis(
    const Scheme* scheme, Angles angles, clifford_t before, clifford_t frame, Passage* best
) noexcept nogil:
    """Let the last of the angles pass, but for whichever power of s gives the shortest word."""
    if keeps_z(&angles):
        slide(&angles, angles.first)
    cdef angle_t last = angles.last, carry
    cdef Sequence rest
    cdef Angles seen
    cdef Spelling word
    cdef int power, price
    for power in range(POWERS_OF_S):
        angles.last = power * QUARTER_TURN
        carry = last - angles.last
        price = 0 if carry == 0 else CARRY_PRICE if is_clifford(carry) else STRAY_PRICE
        if price >= best.price:
            continue
        rest = sequence_of(angles, before)
        add_inverse(&rest, frame)
        word.gates = UNSPELLED
        if not find_angles(&rest, scheme.frame, scheme.frame, 0, &seen):
            continue
        seen.moved = angles.moved
        spell(scheme, seen, False, &word)
        word.carry = carry
        if price + GATE_PRICE * word.gates < best.price:
            best.word, best.price = word, price + GATE_PRICE * word.gates


cdef int _emit_choice(
    Speller* speller, const Choice* choice, wire_t a, wire_t b, angle_t angle
) except -1 nogil:
    cdef Workspace* work = speller.work
    cdef const Coupler* coupler = choice.coupler
    _emit_word(speller, a, &choice.words[0])
    _emit_word(speller, b, &choice.words[1])
    _emit_entangler(speller, coupler, a, b, choice.setting.written)
    if coupler.centred:
        work.phase += <angle_t>(choice.setting.written // 2)
    if choice.flips[0] != choice.flips[1]:
        work.phase += angle
        angle = -angle
    # Halving may have lost a unit, so the difference is told by its size.
    cdef bint shifted = magnitude(choice.setting.coupling - angle) > QUARTER_TURN
    speller.waiting[b if coupler.swaps else a] = _left_over(work, choice, 0, shifted)
    speller.waiting[a if coupler.swaps else b] = _left_over(work, choice, 1, shifted)
    return 0


cdef int _emit_entangler(
    Speller* speller, const Coupler* coupler, wire_t a, wire_t b, turns_t angle
) except -1 nogil:
    cdef Workspace* work = speller.work
    cdef angle_t first_phase = _pass_virtual_z(speller, coupler, 0, a)
    cdef angle_t second_phase = _pass_virtual_z(speller, coupler, 1, b)
    if coupler.number == NUMBER_OF_CX:
        return append(&work.out, make_record(CX, b, a))
    append(&work.out, make_record(CALL, a, coupler.number))
    append(&work.out, make_record(QUBIT, b, 0))
    if coupler.phased:
        append(&work.out, make_param(first_phase))
        append(&work.out, make_param(second_phase))
    if coupler.has_angle:
        append(&work.out, make_param(angle))
    elif coupler.written:
        append(&work.out, make_param(coupler.written))
    return 0


cdef angle_t _pass_virtual_z(
    Speller* speller, const Coupler* coupler, int side, wire_t wire
) except? 1 nogil:
    """Take it past the entangler, or else make it real. Return the phase for a phased one."""
    if speller.virtual_z == NULL:
        return 0
    cdef VirtualZ* pending = &speller.virtual_z[wire]
    cdef bint commutes = coupler.frames[side] == IDENTITY and not (coupler.flips or coupler.swaps)
    if not commutes and not coupler.phased:
        make_real(speller.work, pending, wire)
    pending.last_phase = 0
    return -pending.angle


cdef Sequence _left_over(
    Workspace* work, const Choice* choice, int side, bint shifted
) noexcept nogil:
    """What has passed on one side, after what makes a plain coupling of the entangler."""
    cdef const Coupler* coupler = choice.coupler
    cdef Sequence sequence
    sequence.phase, sequence.size, sequence.clifford = 0, 0, coupler.frames[side]
    if coupler.flips and side == 0:
        add_clifford(&sequence, PAULI_X)
    add_rz(&sequence, choice.words[side].carry + (HALF_TURN if shifted else 0), &work.drift)
    if coupler.rotated[side]:
        add_rz(&sequence, choice.setting.coupling, &work.drift)
    if choice.flips[side]:
        add_clifford(&sequence, PAULI_X)
    return sequence
