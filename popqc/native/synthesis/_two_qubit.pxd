from popqc._core cimport Record
from popqc.algebra._matrices cimport Matrix
from popqc.native.synthesis._euler cimport Axis
from popqc.native.synthesis._unitaries cimport Unitary
from popqc.native.synthesis._weyl cimport Weyl
from popqc.support._angles cimport angle_t


cdef struct Border:
    # What surrounds a two-qubit unitary on one wire.
    Matrix leading  # One-qubit gates before it and after it, which are synthesized with it.
    Matrix trailing
    Axis earlier  # Rotations about these axes pass the gates beyond those.
    Axis later
    bint may_control  # A CX may have its control on this wire. That holds for one wire at least.


cdef struct Synthesis:
    # Basic gates on the wires 0 and 1. What was asked for is e^(i·phase) times them.
    Record gates[51]  # Four words, and three rotations with the changes of axis between them.
    int size
    angle_t phase
    double error  # In the units of angles. It bounds the operator norm.


cdef bint synthesize(
    const Unitary* u,
    const Weyl* weyl,
    const Border* borders,
    bint as_rotations,
    angle_t tolerance,
    Synthesis* result,
) noexcept nogil
cdef bint settle(Synthesis* result, const Unitary* wanted, angle_t tolerance) noexcept nogil
