# What the parts of the compiled parser share. They are inline functions in .pxd files, so that
# `_statements` compiles them into one loop.

from libc.stdint cimport int64_t, uint32_t

from popqc._core cimport wire_t
from popqc.qasm.definitions._code cimport Code
from popqc.qasm.definitions._definitions cimport MOST_GATES, Expansion
from popqc.qasm.definitions._expressions cimport Context
from popqc.qasm.text._scanner cimport refuse


cdef struct Operand:
    # Consecutive qubits or classical bits.
    wire_t first
    uint32_t size
    bint whole  # A register, over which the statement is broadcast.


cdef struct Tally:
    # What is known of the statements so far, beside their records. Zeroed, it is that of none.
    int64_t written  # The gates, with each call of a composite as one.
    int64_t physical_qubits  # One more than the highest hardware qubit.
    bint expanded  # Some call was of a composite.
    bint has_phase  # Some call was of `gphase`.
    bint has_bare  # Some instruction names no qubits; see `_covering.pxd`.


cdef struct State:
    # The `Parser` that holds it frees `expansion`, `code` and `operands`.
    Context context
    Expansion expansion
    Tally tally
    Code code  # The arguments of the current call, or the body that is being defined.
    Operand* operands  # Of the current call.
    size_t operand_count
    size_t operands_capacity
    int64_t declared_qubits
    int64_t most_qubits
    int64_t budget  # The gates that the rest of the text may expand to.


cdef inline bint in_body(const State* state) noexcept nogil:
    return state.context.formals != NULL


cdef inline int spend(State* state, int64_t cost, size_t start) except -1 nogil:
    """Charge the statement at `start` before it is expanded, so an excess takes no memory."""
    if cost > state.budget:
        refuse(start, "with this the program expands to more than {0:,} gates", MOST_GATES)
    state.budget -= cost
    return 0
