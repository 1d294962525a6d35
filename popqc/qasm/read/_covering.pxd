# A `barrier` or `delay` without operands covers all qubits, which are known only at the end of the
# program. So do `end` and a pragma. Until then each is one CALL record, on the wire EVERY_QUBIT.
# In a program without qubits it stays so, for the reader to replace.

from libc.stdint cimport int64_t

from popqc._core cimport CALL, QUBIT, Record, RecordList, make_record, reserve
from popqc.qasm.definitions._definitions cimport MOST_GATES
from popqc.qasm.read._state cimport State
from popqc.qasm.text._scanner cimport refuse

cdef enum:
    EVERY_QUBIT = 0x7FFFFFFF  # Beyond the most qubits that a program may have.


cdef inline int cover_all_qubits(State* state) except -1 nogil:
    cdef RecordList* gates = &state.expansion.out
    cdef int64_t qubits = max(state.declared_qubits, state.tally.physical_qubits)
    if qubits == 0:
        return 0
    cdef int64_t extra = _count_bare(gates) * (qubits - 1)
    if extra > state.budget:
        refuse(
            state.context.scanner.at,
            "with each bare 'barrier' or 'delay' on all {0:,} qubits, "
            "the program expands to more than {1:,} gates",
            qubits, MOST_GATES,
        )
    return _widen_bare(gates, qubits, extra)


cdef inline bint _is_bare(const Record* gate) noexcept nogil:
    return gate.kind == CALL and gate.wire == EVERY_QUBIT


cdef inline size_t _count_bare(const RecordList* gates) noexcept nogil:
    cdef size_t i, count = 0
    for i in range(gates.size):
        if _is_bare(&gates.data[i]):
            count += 1
    return count


cdef inline int _widen_bare(RecordList* gates, size_t qubits, size_t extra) except -1 nogil:
    """Give each its qubits, which takes `extra` more records. It works in place, from the back."""
    reserve(gates, extra)
    cdef size_t qubit, source = gates.size, target = gates.size + extra
    cdef Record gate
    gates.size = target
    while source:
        source -= 1
        gate = gates.data[source]
        if _is_bare(&gate):
            target -= qubits - 1
            for qubit in range(1, qubits):
                gates.data[target + qubit - 1] = make_record(QUBIT, qubit, 0)
            gate.wire = 0
        target -= 1
        gates.data[target] = gate
    return 0
