# A fork is a second parser that reads a later piece of the same text in another thread. It starts
# with no records and an empty tally, so what it finds can be added to what the first one has.

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from popqc._core cimport Record, RecordList, reserve
from popqc.qasm.read._state cimport State, Tally


cdef inline void start_fork(State* fork, const State* parent, int64_t budget) noexcept nogil:
    fork.context.version = parent.context.version
    fork.declared_qubits = parent.declared_qubits
    fork.budget = budget
    fork.expansion.out.size = 0
    fork.expansion.phase = 0
    fork.expansion.phase_of_u_shows = False
    memset(&fork.tally, 0, sizeof(Tally))


cdef inline int64_t join_fork(State* parent, const State* fork, int64_t cost) except -1 nogil:
    """Go on as if `parent` had read the fork's piece, which took `cost` of the budget.

    Returns the place of the room that it makes for the records.
    """
    parent.budget -= cost
    parent.context.scanner.at = fork.context.scanner.at
    parent.expansion.phase += fork.expansion.phase
    parent.expansion.phase_of_u_shows |= fork.expansion.phase_of_u_shows
    parent.tally.physical_qubits = max(parent.tally.physical_qubits, fork.tally.physical_qubits)
    parent.tally.written += fork.tally.written
    parent.tally.expanded |= fork.tally.expanded
    parent.tally.has_phase |= fork.tally.has_phase
    parent.tally.has_bare |= fork.tally.has_bare
    reserve(&parent.expansion.out, fork.expansion.out.size)
    parent.expansion.out.size += fork.expansion.out.size
    return parent.expansion.out.size - fork.expansion.out.size


cdef inline void copy_records(State* parent, const State* fork, size_t place) noexcept nogil:
    cdef const RecordList* more = &fork.expansion.out
    if more.size and place + more.size <= parent.expansion.out.size:
        memcpy(parent.expansion.out.data + place, more.data, more.size * sizeof(Record))
