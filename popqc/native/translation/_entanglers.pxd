from libc.stdint cimport uint64_t

from popqc.native.synthesis._cliffords cimport clifford_t
from popqc.native.translation._schemes cimport MOST_OFFERS, Limits
from popqc.support._angles cimport angle_t, turns_t


cdef struct Coupler:
    # An offer of a two-qubit gate. `Entangler` in `circuit/bases.py` explains the flags.
    Limits limits
    uint64_t number
    clifford_t frames[2]
    bint rotated[2]
    angle_t written  # The angle at which a gate like xy is a fixed entangler, or else 0.
    bint has_angle
    bint phased
    bint controlled
    bint centred
    bint flips
    bint swaps


cdef struct Couplers:
    Coupler each[MOST_OFFERS]
    int count
    Limits xy  # Those of that gate, if it `has_xy`.
    bint has_xy
    int pieces  # How many gates a CZ takes. With iswap, that is a CZ and a swap.


cdef struct Setting:
    turns_t written  # The gate's own angle.
    angle_t coupling  # What it comes to: the angle that was asked for, or half a turn more.


cdef int find_couplers(Couplers* couplers, object basis) except -1
cdef bint find_setting(const Coupler* coupler, angle_t angle, Setting* found) noexcept nogil
cdef bint reaches(const Couplers* couplers, angle_t angle) noexcept nogil
