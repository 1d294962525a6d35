from libc.stdint cimport int32_t, uint32_t, uint64_t

from popqc._angles cimport angle_t, turns_t
from popqc._memory cimport grow

# A qubit or a classical bit. 32 bits keep a record at 16 bytes.
ctypedef uint32_t wire_t


cpdef enum Kind:
    TOMBSTONE = 0  # An absent gate.

    # The basic gates, on which all optimization happens. Each is one record.
    H = 1
    X = 2
    RZ = 3  # diag(1, e^iθ), with θ in `arg`. The θ/2 that `rz` sheds is booked apart.
    CX = 4  # `wire` is the target and `arg` the control.

    # Any other instruction is a CALL followed by its QUBIT, BIT and PARAM records, in this order.
    # To a rewrite all of these are fence records: it keeps them in order, moves nothing across one
    # on its qubit, and puts nothing between two that are adjacent. As fences never change places
    # with each other, classical bits need no further care.
    CALL = 5  # `arg` numbers the operation, and `wire` is its first qubit.
    QUBIT = 6
    BIT = 7
    PARAM = 8  # An angle: whole turns in `wire`, the fraction in `arg`.
    MARK = 9  # `wire` is a Marker, and `arg` an operation. Gates inside a block are all CALLs.


cpdef enum Marker:
    OPEN = 0  # `if`
    DIVIDE = 1  # `else`
    CLOSE = 2


cdef struct Gate:
    uint32_t kind
    wire_t wire
    uint64_t arg


cdef struct GateList:
    # Zeroed, it is empty. Whoever holds the list frees `data`, unless `to_array` has taken it.
    Gate* data
    size_t size
    size_t capacity


cdef struct GateSpan:
    # Borrowed from an array, which must outlive it.
    const Gate* data
    size_t size


cdef extern from * nogil:
    int popcount "__builtin_popcountll" (uint64_t)
    int trailing_zeros "__builtin_ctzll" (uint64_t)


cdef GateSpan span_of(object array) except *
cdef object to_array(GateList* gates)


cdef inline Gate make_gate(uint32_t kind, wire_t wire, uint64_t arg) noexcept nogil:
    cdef Gate gate
    gate.kind, gate.wire, gate.arg = kind, wire, arg
    return gate


cdef inline Gate make_param(turns_t turns) noexcept nogil:
    return make_gate(PARAM, <wire_t>(turns >> 64), <angle_t>turns)


cdef inline turns_t param_turns(const Gate* gate) noexcept nogil:
    return <turns_t><int32_t>gate.wire * (<turns_t>1 << 64) + <turns_t>gate.arg


cdef inline wire_t control_of(const Gate* gate) noexcept nogil:
    return <wire_t>gate.arg


cdef inline bint is_fence(const Gate* gate) noexcept nogil:
    return gate.kind >= CALL


cdef inline bint has_qubit(const Gate* gate) noexcept nogil:
    return TOMBSTONE < gate.kind <= QUBIT


cdef inline int nesting_change(const Gate* gate) noexcept nogil:
    return (gate.wire == OPEN) - (gate.wire == CLOSE) if gate.kind == MARK else 0


cdef inline size_t call_length(const Gate* call, const Gate* end) noexcept nogil:
    """The number of records in the instruction that starts at `call`."""
    cdef const Gate* record = call + 1
    while record < end and QUBIT <= record.kind <= PARAM:
        record += 1
    return record - call


cdef inline size_t width(GateSpan gates) noexcept nogil:
    """One more than the highest qubit in use."""
    cdef size_t i, found = 0
    for i in range(gates.size):
        if has_qubit(&gates.data[i]):
            found = max(found, <size_t>gates.data[i].wire + 1)
        if gates.data[i].kind == CX:
            found = max(found, <size_t>gates.data[i].arg + 1)
    return found


cdef inline int reserve(GateList* gates, size_t extra) except -1 nogil:
    if gates.size + extra > gates.capacity:
        grow(&gates.data, &gates.capacity, gates.size + extra, sizeof(Gate))
    return 0


cdef inline int append(GateList* gates, Gate gate) except -1 nogil:
    reserve(gates, 1)
    gates.data[gates.size] = gate
    gates.size += 1
    return 0


cdef inline void drop_tombstones(GateList* gates) noexcept nogil:
    cdef size_t i, kept = 0
    for i in range(gates.size):
        gates.data[kept] = gates.data[i]
        kept += gates.data[i].kind != TOMBSTONE
    gates.size = kept
