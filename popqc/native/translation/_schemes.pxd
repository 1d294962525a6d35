from libc.stdint cimport uint64_t

from popqc._core cimport Record
from popqc.native.synthesis._cliffords cimport clifford_t
from popqc.native.translation._sequences cimport AXES, Angles
from popqc.support._angles cimport angle_t, turns_t

cdef enum:
    MOST_OFFERS = 128  # As in `circuit/bases.py`.
    MOST_RECORDS = 14  # Three rotations of two records each, and two letters of up to four.
    UNSPELLED = 100  # More gates than any word has.


cdef enum Steering:
    # Which rotations about Z a letter's own parameters can take up.
    RIGID = 0
    CONJUGATED = 1  # Opposite ones on its two sides, as in r.
    ABSORBING = 2  # Any, as in u3.


cdef struct Limits:
    # The angles from `low` to `low + width`.
    turns_t low
    angle_t width


cdef struct Letter:
    # A gate of the basis, in the frame of a scheme. There it is e^(i·phase) times the rotations
    # about Z by `first`, about X by an angle within the limits, and about Z by `last`.
    Limits limits
    angle_t first
    angle_t last
    angle_t phase
    Record head  # On wire 0.
    Steering steering
    bint has_angle  # The angle is its first parameter.
    bint centred  # It has a further phase, of minus half the angle.


cdef struct Scheme:
    # How a basis spells in the frame of one axis.
    Letter outer  # The rotation about that axis. Only its head, limits and centring count.
    Letter letters[MOST_OFFERS]
    int letter_count
    int quarters[2]  # Letters that can turn by a quarter, forwards and backwards, or else -1.
    int half  # Likewise by a half.
    clifford_t frame
    bint has_outer


cdef struct Schemes:
    Scheme each[AXES]
    int count


cdef struct Spelling:
    # A unitary as e^(i·phase) times these gates and then a rotation by `carry` about Z.
    Record records[MOST_RECORDS]
    angle_t carry
    angle_t phase
    double moved
    int size
    int gates


cdef Limits limits_of(object offer) except *
cdef int find_schemes(Schemes* schemes, object basis) except -1
cdef void spell(const Scheme* scheme, Angles angles, bint may_carry, Spelling* best) noexcept nogil


cdef inline bint admits(const Limits* limits, angle_t angle) noexcept nogil:
    return <angle_t>(angle - <angle_t>limits.low) <= limits.width


cdef inline turns_t within(const Limits* limits, angle_t angle) noexcept nogil:
    """The angle with the whole turns that bring it within the limits."""
    return limits.low + <turns_t><angle_t>(angle - <angle_t>limits.low)


cdef inline bint contains(const Limits* limits, turns_t angle) noexcept nogil:
    """Like `admits`, for a gate to which a whole turn more is more than a phase."""
    return limits.low <= angle <= limits.low + <turns_t>limits.width
