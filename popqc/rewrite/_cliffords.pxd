from libc.stdint cimport uint8_t

from popqc._angles cimport EIGHTH_TURN, QUARTER_TURN, angle_t
from popqc._core cimport H, RZ, Gate

# One of the 24 one-qubit Cliffords up to phase. It stands for one fixed matrix, which for the
# elements named below is the usual one.
ctypedef uint8_t clifford_t

cdef enum:
    IDENTITY = 0  # S^k is the element k.
    PAULI_Z = 2
    PAULI_X = 4
    HADAMARD = 5
    CLIFFORDS = 24
    LONGEST_SPELLING = 4


cdef enum Anchor:
    # What ends a run of Cliffords on a wire. Each lets a group of them, its gauge, pass through.
    WALL = 0  # A fence or the end of the window: nothing passes.
    Z_PORT = 1  # A control: S^k passes.
    X_PORT = 2  # A target: √X^k passes.
    ROTATION = 3  # A non-Clifford rz: X passes and negates it. It also swallows S^k on either side.


cdef struct Group:
    clifford_t product[CLIFFORDS][32]  # The first index is the earlier in time.
    uint8_t eighths[CLIFFORDS][32]  # The phase by which the true product exceeds that.
    clifford_t inverse[CLIFFORDS]
    clifford_t gauge[4][4]  # By anchor.


cdef struct Spelling:
    # A Clifford is e^(i·eighths·π/4) times: S^before, the gates, S^after, in time order.
    Gate gates[LONGEST_SPELLING]
    uint8_t size
    uint8_t before
    uint8_t after
    uint8_t eighths
    uint8_t cost


cdef struct Alphabet:
    # The cheapest spellings in a set of gates, by whether a rotation stands before and after.
    Spelling spellings[2][2][CLIFFORDS]
    # The cost of a run: by the anchors before and after, the element, and those anchors' gauges
    # (the later anchor's first).
    uint8_t costs[4][4][CLIFFORDS][4][4]


cdef const Group* clifford_group() noexcept nogil
cdef const Alphabet* alphabet_named(str name) except NULL


cdef inline clifford_t element_of(const Gate* gate) noexcept nogil:
    """For a basic gate that is a one-qubit Clifford."""
    if gate.kind == RZ:
        return gate.arg // QUARTER_TURN
    return HADAMARD if gate.kind == H else PAULI_X


cdef inline clifford_t then(
    const Group* group, clifford_t first, clifford_t second, angle_t* phase
) noexcept nogil:
    phase[0] += group.eighths[first][second] * EIGHTH_TURN
    return group.product[first][second]


cdef inline clifford_t undo(const Group* group, clifford_t element, angle_t* phase) noexcept nogil:
    phase[0] -= group.eighths[element][group.inverse[element]] * EIGHTH_TURN
    return group.inverse[element]
