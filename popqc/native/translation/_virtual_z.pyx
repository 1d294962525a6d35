"""Emits one-qubit gates as `gpi` and `gpi2`, with no gate for most rotations about Z.

These are half and quarter turns about an axis on the equator, whose azimuth is their phase. A
rotation by α about Z passes such a pulse and takes α from its phase (McKay et al., "Efficient Z
gates for quantum computing", 2017). Only where it can pass no further does it cost a pulse or two.
"""

from libc.stdint cimport uint64_t

from popqc._core cimport CALL, RZ, X, append, make_param, make_record, param_turns
from popqc.support._angles cimport HALF_TURN, QUARTER_TURN

from popqc.circuit.library import NUMBERS

cdef uint64_t GPI = NUMBERS["gpi"], GPI2 = NUMBERS["gpi2"]


cdef int emit_as_pulse(
    Workspace* work, VirtualZ* pending, wire_t wire, const Record* gate
) except -1 nogil:
    """Emit an rz, an x, or the call of an rx by ±π/2, whose angle is in the next record."""
    if gate.kind == RZ:
        pending.angle += gate.arg
        return 0
    cdef angle_t phase = -pending.angle
    if gate.kind == CALL and param_turns(gate + 1) < 0:
        phase += HALF_TURN
    _emit_pulse(work, wire, GPI if gate.kind == X else GPI2, phase)
    pending.last_phase = work.out.size - 1
    return 0


cdef int make_real(Workspace* work, VirtualZ* pending, wire_t wire) except -1 nogil:
    """Emit the pending rotation: gpi(φ) and then p(α) is e^(iα/2)·gpi(φ + α/2)."""
    if pending.angle:
        _end_with_gpi(work, pending, wire)
        _shift_phase(work, pending.last_phase, pending.angle // 2)
        work.phase += pending.angle // 2
    pending[0] = VirtualZ(0, 0)
    return 0


cdef int _end_with_gpi(Workspace* work, VirtualZ* pending, wire_t wire) except -1 nogil:
    """Respell the end of the wire, so that its last pulse is a gpi."""
    cdef angle_t phase = 0
    if pending.last_phase == 0:
        _emit_pulse(work, wire, GPI, phase)  # Two of them are the identity.
    elif work.out.data[pending.last_phase - 1].arg == GPI:
        return 0
    else:  # A quarter turn is one backwards, and then a half turn.
        phase = work.out.data[pending.last_phase].arg
        _shift_phase(work, pending.last_phase, HALF_TURN)
        work.phase -= QUARTER_TURN
    _emit_pulse(work, wire, GPI, phase)
    pending.last_phase = work.out.size - 1
    return 0


cdef inline void _shift_phase(Workspace* work, size_t place, angle_t amount) noexcept nogil:
    work.out.data[place].arg += amount


cdef int _emit_pulse(Workspace* work, wire_t wire, uint64_t gate, angle_t phase) except -1 nogil:
    """The phase is written from 0 up to 2π."""
    append(&work.out, make_record(CALL, wire, gate))
    return append(&work.out, make_param(phase))
