"""Spells a one-qubit unitary in few gates of a basis, from its Euler angles.

A scheme looks at the basis from an axis about which it can rotate freely. That axis becomes Z, and
every other gate becomes a letter, which tilts it. A word is then one letter, or two quarter turns,
or a letter and a half turn, with rotations about Z around them. So `rz,sx`, `rx,ry`, `r` and `u3`
differ only in their tables. All arithmetic is on fixed-point angles, and takes constant time.
"""

from libc.string cimport memset

from popqc._core cimport CALL, H, RZ, make_param, make_record
from popqc.circuit._templates cimport Template, template_of
from popqc.native.translation._sequences cimport (
    ALONG_Z, Sequence, add_basic, azimuth_of, find_angles, frame_of, keeps_z, mirrored, slide,
)
from popqc.support._angles cimport HALF_TURN, QUARTER_TURN, Drift, signed_turns

from popqc.circuit import bases, library
from popqc.support.angles import TURN


cdef void spell(const Scheme* scheme, Angles angles, bint may_carry, Spelling* best) noexcept nogil:
    """Replace `best` by any shorter word. With `may_carry`, the last rotation is left out."""
    cdef Spelling word
    cdef const Letter* letter
    cdef int place
    if angles.middle == 0:
        _begin(&word, &angles)
        word.carry = angles.first + angles.last
        word.phase += angles.phase
        _finish(scheme, &word, may_carry, best)
    for _ in range(2):
        for place in range(scheme.letter_count):
            letter = &scheme.letters[place]
            if best.gates > 1 and admits(&letter.limits, angles.middle):
                _begin(&word, &angles)
                _add_letter(scheme, &word, letter, angles)
                _finish(scheme, &word, may_carry, best)
        angles = mirrored(angles)
    if keeps_z(&angles):
        slide(&angles, angles.first + QUARTER_TURN)  # Two quarters then need nothing in front.
    for _ in range(2):
        if best.gates > 2:
            _spell_with_quarters(scheme, angles, may_carry, best)
        if best.gates > 2 and scheme.half >= 0:
            _spell_with_half(scheme, angles, may_carry, best)
        angles = mirrored(angles)


cdef void _spell_with_quarters(
    const Scheme* scheme, Angles angles, bint may_carry, Spelling* best
) noexcept nogil:
    """A rotation about X is one about Z between two h, and h is s, √x, s with the phase -π/4."""
    cdef Angles early = Angles(angles.first + QUARTER_TURN, QUARTER_TURN, 0, angles.phase, 0)
    cdef Angles late = Angles(
        angles.middle + HALF_TURN, QUARTER_TURN, angles.last + QUARTER_TURN, -QUARTER_TURN, 0
    )
    cdef Spelling word
    cdef int i, j
    for i in range(2):
        for j in range(2):
            if scheme.quarters[i] < 0 or scheme.quarters[j] < 0:
                continue
            _begin(&word, &angles)
            _add_letter(
                scheme, &word, &scheme.letters[scheme.quarters[i]], mirrored(early) if i else early
            )
            _add_letter(
                scheme, &word, &scheme.letters[scheme.quarters[j]], mirrored(late) if j else late
            )
            _finish(scheme, &word, may_carry, best)


cdef void _spell_with_half(
    const Scheme* scheme, Angles angles, bint may_carry, Spelling* best
) noexcept nogil:
    cdef Angles rest = Angles(angles.first, angles.middle + HALF_TURN, 0, angles.phase, 0)
    cdef Angles half = Angles(0, HALF_TURN, angles.last, 0, 0)
    cdef Spelling word
    cdef const Letter* letter
    cdef int place
    for place in range(scheme.letter_count):
        letter = &scheme.letters[place]
        if admits(&letter.limits, rest.middle):
            _begin(&word, &angles)
            _add_letter(scheme, &word, letter, rest)
            _add_letter(scheme, &word, &scheme.letters[scheme.half], half)
            _finish(scheme, &word, may_carry, best)


cdef inline void _begin(Spelling* word, const Angles* angles) noexcept nogil:
    word.carry = word.phase = word.size = word.gates = 0
    word.moved = angles.moved


cdef inline void _finish(
    const Scheme* scheme, Spelling* word, bint may_carry, Spelling* best
) noexcept nogil:
    if not may_carry:
        _add_outer(scheme, word, word.carry)
        word.carry = 0
    if word.gates < best.gates:
        best[0] = word[0]


cdef inline void _push(Spelling* word, Record record) noexcept nogil:
    word.records[word.size] = record
    word.size += 1


cdef inline void _push_gate(Spelling* word, const Letter* letter, angle_t angle) noexcept nogil:
    cdef turns_t turns = within(&letter.limits, angle)
    _push(word, make_record(RZ, 0, angle) if letter.head.kind == RZ else letter.head)
    if letter.has_angle:
        _push(word, make_param(turns))
    if letter.centred:
        word.phase += <angle_t>(turns // 2)
    word.gates += 1


cdef inline void _add_outer(const Scheme* scheme, Spelling* word, angle_t angle) noexcept nogil:
    if angle and scheme.has_outer:
        _push_gate(word, &scheme.outer, angle)
    elif angle:
        word.gates += UNSPELLED


cdef void _add_letter(
    const Scheme* scheme, Spelling* word, const Letter* letter, Angles angles
) noexcept nogil:
    """Add the unitary of these angles, whose middle one the letter admits."""
    angles.first += word.carry
    if angles.middle == HALF_TURN and letter.steering == CONJUGATED:
        slide(&angles, <angle_t>(signed_turns(angles.first + angles.last) // 2))
        angles.last = -angles.first  # Halving may have lost a unit.
    elif angles.middle == HALF_TURN:
        slide(&angles, angles.first - letter.first)
    word.phase += angles.phase - letter.phase
    if letter.steering == RIGID:
        _add_outer(scheme, word, angles.first - letter.first)
        word.carry = angles.last - letter.last
    _push_gate(word, letter, angles.middle)
    if letter.steering == CONJUGATED:
        _push(word, make_param(signed_turns(-angles.first)))
        word.carry = angles.first + angles.last
    elif letter.steering == ABSORBING:
        _push(word, make_param(signed_turns(angles.last - QUARTER_TURN)))
        _push(word, make_param(signed_turns(angles.first + QUARTER_TURN)))
        word.carry = 0


cdef Limits limits_of(object offer) except *:
    """Where an offer spans more than a turn, angles are written as near to zero as it allows."""
    low = max(offer.low, min(1 - TURN // 2, offer.high - TURN + 1))
    cdef turns_t whole_turns = <long long>(low // TURN)
    cdef Limits limits
    limits.low = whole_turns * (<turns_t>1 << 64) + <turns_t><angle_t>(low % TURN)
    limits.width = min(offer.high - low, TURN - 1)
    return limits


cdef Letter _plain_letter(object offer) except *:
    """How the gate is written. One of the basic gates takes a record of its own kind."""
    cdef Letter letter
    memset(&letter, 0, sizeof(Letter))
    cdef uint64_t number = library.NUMBERS[offer.name]
    letter.limits = limits_of(offer)
    if offer.name in ("h", "x") or (offer.name == "rz" and letter.limits.low == _usual_low()):
        letter.head = make_record(H + number, 0, 0)
        return letter
    letter.head = make_record(CALL, 0, number)
    letter.has_angle = template_of(number).params > 0 and offer.name != "u2"
    letter.centred = template_of(number).params > 0 and offer.name not in ("p", "u1")
    return letter


cdef turns_t _usual_low() noexcept:
    """An RZ record is written with an angle above -π."""
    return signed_turns(HALF_TURN + 1)


cdef Letter _letter(object offer, clifford_t frame) except *:
    cdef Letter letter = _plain_letter(offer)
    if offer.name in bases.AXES:
        letter.last = azimuth_of(bases.AXIS_NAMES.index(bases.AXES[offer.name]), frame)
        letter.first = -letter.last
    elif offer.name in bases.STEERED:
        letter.steering = CONJUGATED if offer.name in ("r", "prx") else ABSORBING
        if offer.name == "u2":
            letter.limits = Limits(QUARTER_TURN, 0)
    else:
        _measure(&letter, template_of(library.NUMBERS[offer.name]), frame)
    return letter


cdef void _measure(Letter* letter, const Template* template, clifford_t frame) noexcept:
    """Find the angles of a gate that has no parameters."""
    cdef Drift exact = Drift(0, 0)
    cdef Sequence sequence
    cdef Angles angles
    cdef int place
    memset(&sequence, 0, sizeof(Sequence))
    for place in range(template.size):
        add_basic(&sequence, &template.pieces[place].gate, &exact)
    find_angles(&sequence, frame, frame, 0, &angles)
    letter.first, letter.last = angles.first, angles.last
    letter.phase = angles.phase + template.phase.gate.arg
    letter.limits = Limits(angles.middle, 0)


cdef int _letter_for(const Scheme* scheme, angle_t angle) noexcept:
    """One that can turn by the angle about any axis across Z, by itself or between rotations."""
    cdef const Letter* letter
    cdef int place
    for place in range(scheme.letter_count):
        letter = &scheme.letters[place]
        if admits(&letter.limits, angle) and (scheme.has_outer or letter.steering != RIGID):
            return place
    return -1


def _usefulness(offer):
    """Of two words of one length the first is kept, so fixed pulses go before free ones."""
    return (
        offer.name in bases.STEERED,
        offer.name in bases.AXES and offer.is_free,
        not offer.reaches(TURN // 4),
        offer.name == "h",
    )


cdef bint _fill(Scheme* scheme, object basis, int axis) except -1:
    """Return whether the scheme can spell every unitary."""
    offers = basis.one_qubit_offers
    along = [offer for offer in offers if bases.AXES.get(offer.name) == bases.AXIS_NAMES[axis]]
    outers = sorted([o for o in along if o.is_free], key=lambda o: library.NUMBERS[o.name])
    scheme.frame, scheme.has_outer, scheme.letter_count = frame_of(axis), len(outers) > 0, 0
    if outers:
        scheme.outer = _plain_letter(outers[0])
    elif axis != ALONG_Z or basis.gates.isdisjoint(bases.STEERED):
        return False
    cdef Letter letter
    for offer in sorted(offers, key=_usefulness):
        if offer in along or (offer.name in bases.STEERED and axis != ALONG_Z):
            continue
        letter = _letter(offer, scheme.frame)
        if letter.limits.low or letter.limits.width:
            scheme.letters[scheme.letter_count] = letter
            scheme.letter_count += 1
    scheme.quarters[0] = _letter_for(scheme, QUARTER_TURN)
    scheme.quarters[1] = _letter_for(scheme, -QUARTER_TURN)
    scheme.half = _letter_for(scheme, HALF_TURN)
    return max(scheme.quarters[0], scheme.quarters[1]) >= 0


cdef int find_schemes(Schemes* schemes, object basis) except -1:
    """A basis with free angles has at least one."""
    if len(basis.offers) > MOST_OFFERS:
        raise ValueError("the basis has too many offers")
    cdef int axis
    schemes.count = 0
    for axis in range(AXES):
        schemes.count += _fill(&schemes.each[schemes.count], basis, axis)
    return 0
