"""Says which two-qubit gates of a basis can make a coupling, and with which angle.

A coupling by θ is the phase θ on the states of two qubits whose parity is odd: cx, p(θ), cx. Up to
one-qubit gates every entangler is one, and a CZ is the one by -π/2. An x on either qubit negates
the angle, and a z on both adds π, so a gate whose angle is limited has four angles to choose from.
"""

from popqc.native.translation._schemes cimport admits, limits_of, within
from popqc.native.translation._sequences cimport frame_of
from popqc.support._angles cimport HALF_TURN, QUARTER_TURN

from popqc.circuit import bases, library


cdef bint find_setting(const Coupler* coupler, angle_t angle, Setting* found) noexcept nogil:
    """Whether the gate can make the coupling by `angle`, or by half a turn more."""
    cdef angle_t own = -2 * angle if coupler.controlled else angle
    if not coupler.controlled and not admits(&coupler.limits, own):
        own += HALF_TURN
    found.written = within(&coupler.limits, own)
    found.coupling = <angle_t>(-found.written // 2) if coupler.controlled else own
    return admits(&coupler.limits, own)


cdef bint reaches(const Couplers* couplers, angle_t angle) noexcept nogil:
    """Whether one gate can make this coupling, with the help of one-qubit gates."""
    cdef const Coupler* coupler
    cdef int place
    cdef Setting setting
    for place in range(couplers.count):
        coupler = &couplers.each[place]
        if find_setting(coupler, angle, &setting) or find_setting(coupler, -angle, &setting):
            return True
    return False


cdef void _fill(Coupler* coupler, object offer) except *:
    row = bases.ENTANGLERS[offer.name]
    coupler.number = library.NUMBERS[offer.name]
    coupler.has_angle = row.fixed is None
    coupler.limits = limits_of(offer)
    if not coupler.has_angle:
        coupler.limits = Limits(<turns_t>QUARTER_TURN * <int>row.fixed, 0)
    for side in range(2):
        coupler.frames[side] = frame_of(bases.AXIS_NAMES.index(row.axes[side]))
        coupler.rotated[side] = row.rotated[side]
    coupler.controlled, coupler.centred = row.controlled, row.centred
    coupler.flips, coupler.swaps = row.flips, row.swaps
    coupler.written, coupler.phased = row.written, row.phased


def _width(offer):
    return offer.high - offer.low


cdef int find_couplers(Couplers* couplers, object basis) except -1:
    couplers.count = 0
    for offer in basis.entanglers:
        _fill(&couplers.each[couplers.count], offer)
        couplers.count += 1
    offers_of_xy = [offer for offer in basis.offers if offer.name == "xy"]
    couplers.has_xy = len(offers_of_xy) > 0
    if offers_of_xy:
        couplers.xy = limits_of(max(offers_of_xy, key=_width))
    couplers.pieces = min([n for n in bases.PIECES if reaches(couplers, QUARTER_TURN // <int>n)])
    return 0
