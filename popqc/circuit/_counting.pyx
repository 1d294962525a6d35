"""Counts the gates of a circuit, in one pass over its records."""

from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from popqc._angles cimport QUARTER_TURN, angle_t, magnitude, nearest_multiple, signed_turns
from popqc._core cimport (
    CALL, CX, H, QUBIT, RZ, Gate, GateSpan, call_length, control_of, nesting_change, span_of, width,
)
from popqc.circuit._templates cimport Template, instantiate, template_of


cdef struct Tally:
    uint64_t gates
    uint64_t cx
    uint64_t non_clifford
    uint32_t depth
    uint32_t* level  # By qubit: the layer of its last gate.


cdef inline bint _is_non_clifford(const Gate* gate) noexcept nogil:
    """An angle within a billionth of a quarter turn of a Clifford's is taken for a rounded one."""
    cdef angle_t offset = gate.arg - nearest_multiple(gate.arg, QUARTER_TURN)
    return (gate.kind == RZ) & (magnitude(offset) > QUARTER_TURN // 1_000_000_000)


cdef inline void _count_basic(Tally* tally, const Gate* gate) noexcept nogil:
    cdef uint32_t other = control_of(gate) if gate.kind == CX else gate.wire
    cdef uint32_t layer = max(tally.level[gate.wire], tally.level[other]) + 1
    tally.level[gate.wire] = tally.level[other] = layer
    tally.depth = max(tally.depth, layer)
    tally.gates += 1
    tally.cx += gate.kind == CX
    tally.non_clifford += _is_non_clifford(gate)


cdef void _count_whole(Tally* tally, const Gate* call, size_t length) noexcept nogil:
    cdef size_t i, qubits = 1
    cdef uint32_t layer = 0
    while qubits < length and call[qubits].kind == QUBIT:
        qubits += 1
    for i in range(qubits):
        layer = max(layer, tally.level[call[i].wire] + 1)
    for i in range(qubits):
        tally.level[call[i].wire] = layer
    tally.depth = max(tally.depth, layer)
    tally.gates += 1
    tally.cx += qubits > 1


cdef void _count_call(Tally* tally, const Gate* call, size_t length, bint lowered) noexcept nogil:
    cdef const Template* template = template_of(call.arg)
    cdef Gate piece
    cdef int place
    if template == NULL or not lowered:
        _count_whole(tally, call, length)
    for place in range(template.size if template != NULL else 0):
        piece = instantiate(template, place, call)
        if not lowered:
            tally.non_clifford += _is_non_clifford(&piece)
        elif piece.kind != RZ or piece.arg != 0:
            _count_basic(tally, &piece)


cdef void _count(
    Tally* tally, GateSpan gates, const char* is_gate, uint64_t lowered
) noexcept nogil:
    cdef const Gate* gate = gates.data
    cdef const Gate* end = gate + gates.size
    cdef size_t open_blocks = 0
    cdef uint64_t bit
    while gate < end:
        if gate.kind < CALL:
            _count_basic(tally, gate)
        elif gate.kind == CALL and is_gate != NULL and is_gate[gate.arg]:
            bit = 0 if open_blocks or template_of(gate.arg) == NULL else <uint64_t>1 << gate.arg
            _count_call(tally, gate, call_length(gate, end), lowered & bit != 0)
        open_blocks += nesting_change(gate)
        gate += 1


cdef Tally _tally(GateSpan gates, size_t qubits, const char* is_gate, uint64_t lowered) except *:
    cdef Tally tally = Tally(0, 0, 0, 0, <uint32_t*>calloc(qubits + 1, sizeof(uint32_t)))
    if tally.level == NULL:
        raise MemoryError
    with nogil:
        _count(&tally, gates, is_gate, lowered)
    free(tally.level)
    return tally


def count_basic(gates):
    """Return (gates, cx, non_clifford, depth) of the basic gates alone, in any run of records."""
    cdef Tally tally = _tally(span_of(gates), width(span_of(gates)), NULL, 0)
    return tally.gates, tally.cx, tally.non_clifford, tally.depth


def count(gates, size_t qubits, bytes is_gate not None, lowered=()):
    """Count as if the standard gates whose numbers are in `lowered` had been lowered.

    `is_gate` has a byte for each operation. Returns (gates, cx, non_clifford, depth).
    """
    cdef GateSpan span = span_of(gates)
    cdef Tally tally = _tally(span, qubits, is_gate, sum([1 << number for number in set(lowered)]))
    return tally.gates, tally.cx, tally.non_clifford, tally.depth


def standard_gates(gates):
    """The numbers of the standard gates that occur outside of conditions."""
    cdef GateSpan span = span_of(gates)
    cdef const Gate* gate
    cdef uint64_t used = 0
    cdef size_t open_blocks = 0
    with nogil:
        for gate in span.data[:span.size]:
            if gate.kind < CALL:
                used |= <uint64_t>1 << (gate.kind - H)
            elif gate.kind == CALL and not open_blocks and template_of(gate.arg) != NULL:
                used |= <uint64_t>1 << gate.arg
            else:
                open_blocks += nesting_change(gate)
    return [bit for bit in range(64) if used >> <int>bit & 1]


def called_operations(gates, size_t operations):
    """The numbers, all below `operations`, that CALL records refer to."""
    cdef GateSpan span = span_of(gates)
    cdef bytearray called = bytearray(operations)
    cdef char* flags = called
    cdef size_t i
    with nogil:
        for i in range(span.size):
            if span.data[i].kind == CALL:
                flags[span.data[i].arg] = True
    return [i for i in range(operations) if flags[i]]


def phase_of_writing(gates):
    """The global phase that is lost when every RZ record is written as `rz`."""
    cdef GateSpan span = span_of(gates)
    cdef angle_t phase = 0
    cdef size_t i
    with nogil:
        for i in range(span.size):
            if span.data[i].kind == RZ:
                phase += <angle_t>(signed_turns(span.data[i].arg) // 2)
    return phase
