"""Puts a two-qubit block as one `xy` gate, if its Weyl coordinates are two equal ones and a zero.

xy(θ) is rxx(-θ/2) and ryy(-θ/2).
"""

from libc.stdint cimport uint64_t

from popqc._core cimport CALL, QUBIT, make_param, make_record
from popqc.algebra._matrices cimport Matrix
from popqc.circuit._templates cimport Template, instantiate, part_angle, template_of
from popqc.native.synthesis._euler cimport AXIS_Y, AXIS_Z, Word, shortest_word
from popqc.native.synthesis._two_qubit cimport Synthesis, settle
from popqc.native.synthesis._unitaries cimport Unitary, unitary_of
from popqc.native.synthesis._weyl cimport Weyl, decompose, exchange_axes
from popqc.native.translation._schemes cimport Limits, contains
from popqc.native.translation._speller cimport put_gate, put_xy
from popqc.support._angles cimport (
    HALF_TURN, Drift, angle_t, magnitude, signed_turns, snap, turns_t,
)

from popqc.circuit.library import NUMBERS

cdef enum:
    SHARES = 8  # Each angle may move by one of so many shares of the tolerance.

cdef uint64_t XY = NUMBERS["xy"]


cdef bint put_as_xy(
    Speller* speller, const Record* gates, int size, const wire_t* wires
) except -1 nogil:
    """Tell whether the block is one, within the tolerance and the limits. If not, put nothing."""
    cdef angle_t tolerance = speller.work.drift.tolerance
    cdef Unitary unitary = unitary_of(gates, size)
    cdef Weyl weyl = decompose(&unitary, tolerance)
    cdef turns_t angle
    if tolerance == 0 or not _find_angle(&weyl, &speller.couplers.xy, tolerance, &angle):
        return False
    if <angle_t>angle == HALF_TURN and speller.couplers.each[0].swaps:
        return False  # As an iswap it lets more gates pass.
    cdef Synthesis new
    new.size = 0
    _add_words(&new, weyl.before, tolerance // SHARES)
    cdef int start = new.size
    cdef angle_t own_phase = _add_lowered_xy(&new, angle)
    cdef int end = new.size, place
    _add_words(&new, weyl.after, tolerance // SHARES)
    if not settle(&new, &unitary, tolerance):
        return False
    for place in range(new.size):
        if place == start:
            put_xy(speller, wires[0], wires[1], angle)
        elif not start < place < end:
            put_gate(speller, wires[new.gates[place].wire], new.gates[place])
    speller.work.phase += new.phase - own_phase
    speller.work.drift.moved += new.error
    return True


cdef bint _find_angle(
    Weyl* weyl, const Limits* limits, angle_t tolerance, turns_t* angle
) noexcept nogil:
    """Rewrite the decomposition around an xy, if it is one and the limits allow either sign."""
    if weyl.angles[0] == 0 or weyl.angles[2] != 0:
        return False
    if magnitude(weyl.angles[0] - weyl.angles[1]) > tolerance:
        return False
    exchange_axes(weyl, AXIS_Z, AXIS_Y)
    cdef Drift rounding = Drift(tolerance // SHARES, 0)
    angle[0] = -2 * signed_turns(snap(weyl.angles[1], &rounding))
    return contains(limits, angle[0]) or contains(limits, -angle[0])


cdef void _add_words(Synthesis* new, const Matrix* matrices, angle_t tolerance) noexcept nogil:
    """Append the basic gates of a matrix on each wire."""
    cdef Word word
    cdef int wire, place
    for wire in range(2):
        word = shortest_word(&matrices[wire], tolerance)
        for place in range(word.size):
            new.gates[new.size] = word.gates[place]
            new.gates[new.size].wire = wire
            new.size += 1


cdef angle_t _add_lowered_xy(Synthesis* new, turns_t angle) noexcept nogil:
    """Append the basic gates of the xy, and return the phase that they lack."""
    cdef const Template* template = template_of(XY)
    cdef Record call[3]
    call[0], call[1] = make_record(CALL, 0, XY), make_record(QUBIT, 1, 0)
    call[2] = make_param(angle)
    cdef int place
    for place in range(template.size):
        new.gates[new.size] = instantiate(template, place, call)
        new.size += 1
    return part_angle(template, &template.phase, call)
