cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from popqc._core cimport RecordList, wire_t
from popqc.qasm.definitions._code cimport Code
from popqc.qasm.text._wide cimport Wide
from popqc.support._angles cimport angle_t

cpdef enum:
    MOST_GATES = 1000000000  # After expansion and lowering. It keeps record numbers in 32 bits.
    DEEPEST_DEFINITIONS = 1000
    ANY_NUMBER = -1  # Of qubits, for barrier and delay.
    COMPOSITE = -1  # In place of an operation.
    GLOBAL_PHASE = -2
    CONTROLLED_THETA = -3  # No gate: it only notes the θ of a built-in `U` under a control.


cdef struct Definition:
    int32_t operation
    uint32_t params
    int32_t qubits
    bint textual  # A call must keep its arguments as text, because an opaque gate takes them.
    bint is_gate  # A call counts as one gate as written, which a reset or a global phase does not.
    bint stands_in  # A composite that is one standard gate and a phase, and so counts as that gate.
    bint has_default  # A call may leave out the last argument, which is then a quarter turn.
    int64_t cost  # Gates that a call expands to, plus the calls on the way. It saturates.
    uint32_t depth
    size_t start  # The body of a composite, within the table's code.
    size_t end
    size_t stack  # The most values or operands that the body pushes at a time.


cdef struct Expansion:
    # Where calls are expanded to. Zeroed, it is empty; `free_expansion` frees it.
    RecordList out
    angle_t phase
    bint conditioned
    bint phase_of_u_shows  # See `shows_phase_of_u`.
    size_t at  # The statement to blame for a fault.
    Wide* values  # The arguments of the calls that are under way, outermost first.
    size_t values_capacity
    wire_t* wires  # Likewise their operands.
    size_t wires_capacity


@cython.final
cdef class Definitions:
    cdef Definition* entries
    cdef size_t count
    cdef size_t capacity
    cdef Code code

    cpdef int64_t add_leaf(
        self, int32_t operation, uint32_t params, int32_t qubits, bint is_gate
    ) except -1
    cdef int64_t _add(self, Definition definition) except -1
    cdef int64_t add_composite(self, uint32_t params, uint32_t qubits, size_t start) except -1
    cdef int expand(
        self, Expansion* into, size_t gate, size_t values, size_t wires, size_t qubits
    ) except -1 nogil
    cdef int _expand_body(
        self, Expansion* into, const Definition* definition, size_t values, size_t wires
    ) except -1 nogil


cpdef bint shows_phase_of_u(double theta) noexcept nogil
cdef int make_room(Expansion* expansion, size_t values, size_t wires) except -1 nogil
cdef void free_expansion(Expansion* expansion) noexcept nogil
