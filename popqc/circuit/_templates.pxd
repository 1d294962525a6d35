from libc.stdint cimport int8_t, uint8_t, uint64_t

from popqc._angles cimport angle_t, turns_t
from popqc._core cimport CX, RZ, Gate, control_of, param_turns

cdef enum:
    MOST_PARAMS = 4
    MOST_QUBITS = 5


cdef struct Piece:
    # One basic gate of a lowering. Its wires number the operands of the call.
    Gate gate
    int8_t quarters[MOST_PARAMS]  # How many quarters of each parameter add to its angle.


cdef struct Template:
    const Piece* pieces
    Piece phase  # The global phase, in the form of an RZ piece.
    uint8_t size
    uint8_t qubits
    uint8_t params
    bint self_inverse
    uint8_t symmetric  # One bit for each of the operands that can be given in any order.


cdef const Template* template_of(uint64_t operation) noexcept nogil


cdef inline angle_t piece_angle(
    const Template* template, const Piece* piece, const Gate* call
) noexcept nogil:
    cdef turns_t quarters = 0
    cdef int i
    for i in range(template.params):
        quarters += piece.quarters[i] * param_turns(&call[template.qubits + i])
    # C division truncates towards zero, so opposite parameters give exactly opposite angles.
    return piece.gate.arg + <angle_t>(quarters // 4)


cdef inline Gate instantiate(const Template* template, int place, const Gate* call) noexcept nogil:
    """The basic gate at `place` in the lowering of the instruction that starts at `call`."""
    cdef const Piece* piece = &template.pieces[place]
    cdef Gate gate = piece.gate
    gate.wire = call[gate.wire].wire
    if gate.kind == CX:
        gate.arg = call[control_of(&piece.gate)].wire
    elif gate.kind == RZ:
        gate.arg = piece_angle(template, piece, call)
    return gate
