"""Lowers standard gates to the basic ones, and cancels adjacent inverse pairs on the way.

The cancellation streams over the whole circuit. Windows could not replace it: once the halves
of a long mirror are rewritten apart, or two equal Toffolis are lowered, they no longer pair up.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from popqc._angles cimport Drift, angle_t, signed_turns, snap
from popqc._core cimport (
    CALL, CX, H, MARK, QUBIT, RZ, TOMBSTONE, Gate, GateList, GateSpan, append, call_length,
    control_of, drop_tombstones, has_qubit, make_gate, make_param, nesting_change, reserve,
    span_of, to_array, wire_t,
)
from popqc._memory cimport grow
from popqc.circuit._pairs cimport Pairs, allows, pairs_of
from popqc.circuit._templates cimport Template, instantiate, piece_angle, template_of


cdef struct Below:
    # For one record: the heights of its wires' stacks before it was pushed.
    uint32_t wire
    uint32_t control


@cython.final
cdef class _Lowering:
    """Each wire is a stack of records in `out`. A height is an index plus one; zero is empty."""

    cdef GateList out
    cdef Below* below
    cdef size_t below_capacity
    cdef uint32_t* top
    cdef uint64_t held  # One bit for each standard gate that is not lowered.
    cdef bint cancel_basic
    cdef Pairs pairs
    cdef Drift drift
    cdef angle_t phase

    def __cinit__(self, size_t qubits):
        self.top = <uint32_t*>calloc(qubits + 1, sizeof(uint32_t))
        if self.top == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.out.data)
        free(self.below)
        free(self.top)

    cdef int run(self, GateSpan gates) except -1 nogil:
        cdef const Gate* gate = gates.data
        cdef const Gate* end = gate + gates.size
        cdef size_t length, open_blocks = 0
        reserve(&self.out, gates.size)
        while gate < end:
            length = call_length(gate, end) if gate.kind == CALL else 1
            open_blocks += nesting_change(gate)
            if open_blocks or gate.kind == MARK:
                self.push_conditioned(gate, length)
            elif gate.kind == CALL:
                self.add_call(gate, length)
            elif self.held >> (gate.kind - H) & 1:
                self.hold_basic(gate[0])
            else:
                self.add_basic(gate[0])
            gate += length
        drop_tombstones(&self.out)
        return 0

    cdef inline int push(self, Gate gate) except -1 nogil:
        cdef size_t place = self.out.size
        append(&self.out, gate)
        if place >= self.below_capacity:
            grow(&self.below, &self.below_capacity, self.out.capacity, sizeof(Below))
        if has_qubit(&gate):
            self.below[place].wire = self.top[gate.wire]
            self.top[gate.wire] = place + 1
        if gate.kind == CX:
            self.below[place].control = self.top[control_of(&gate)]
            self.top[control_of(&gate)] = place + 1
        return 0

    cdef int push_all(self, const Gate* records, size_t length) except -1 nogil:
        cdef size_t i
        for i in range(length):
            self.push(records[i])
        return 0

    cdef int push_conditioned(self, const Gate* records, size_t length) except -1 nogil:
        """Copy records, and empty their wires' stacks so that nothing cancels against them."""
        cdef size_t i
        for i in range(length):
            append(&self.out, records[i])
            if has_qubit(&records[i]):
                self.top[records[i].wire] = 0
        return 0

    cdef inline void pop(self, size_t place) noexcept nogil:
        cdef Gate* gate = &self.out.data[place]
        self.top[gate.wire] = self.below[place].wire
        if gate.kind == CX:
            self.top[control_of(gate)] = self.below[place].control
        gate.kind = TOMBSTONE
        if place + 1 == self.out.size:
            self.out.size -= 1

    cdef inline int add_basic(self, Gate gate) except -1 nogil:
        if gate.kind == RZ:
            gate.arg = snap(gate.arg, &self.drift)
        if self.cancel_basic and self.absorb(&gate):
            return 0
        return self.push(gate)

    cdef inline bint absorb(self, const Gate* gate) noexcept nogil:
        """Cancel or merge `gate` with the one before it, if that is possible."""
        cdef uint32_t height = self.top[gate.wire]
        if gate.kind == RZ and gate.arg == 0:
            return True
        if height == 0 or self.out.data[height - 1].kind != gate.kind:
            return False
        cdef Gate* last = &self.out.data[height - 1]
        if gate.kind == RZ:
            last.arg += gate.arg
            if last.arg != 0:
                return True
        elif gate.kind == CX and (last.arg != gate.arg or self.top[control_of(gate)] != height):
            return False
        self.pop(height - 1)
        return True

    cdef int hold_basic(self, Gate gate) except -1 nogil:
        """Turn a basic gate into a call, so that rewrites leave it alone."""
        cdef Gate call[2]
        cdef wire_t first = control_of(&gate) if gate.kind == CX else gate.wire
        call[0] = make_gate(CALL, first, gate.kind - H)
        call[1] = make_gate(QUBIT, gate.wire, 0)
        if gate.kind == RZ:
            call[1] = make_param(signed_turns(gate.arg))
            self.phase += <angle_t>(signed_turns(gate.arg) // 2)
        return self.add_call(call, 2 if gate.kind >= RZ else 1)

    cdef int add_call(self, const Gate* call, size_t length) except -1 nogil:
        cdef const Template* template = template_of(call.arg)
        if template != NULL and not self.held >> call.arg & 1:
            return self.add_lowered(template, call)
        if template != NULL and template.self_inverse and self.cancel_call(template, call):
            return 0
        return self.push_all(call, length)

    cdef int add_lowered(self, const Template* template, const Gate* call) except -1 nogil:
        cdef Gate gate
        cdef int place
        self.phase += piece_angle(template, &template.phase, call)
        for place in range(template.size):
            gate = instantiate(template, place, call)
            if gate.kind == CX and not allows(&self.pairs, control_of(&gate), gate.wire):
                self.add_turned(control_of(&gate), gate.wire)
            elif gate.kind != RZ or gate.arg != 0:
                self.add_basic(gate)
        return 0

    cdef int add_turned(self, wire_t control, wire_t target) except -1 nogil:
        """Add a CX by way of the one in the opposite direction."""
        cdef int side
        for side in range(2):
            if side:
                self.add_basic(make_gate(CX, control, target))
            self.add_basic(make_gate(H, control, 0))
            self.add_basic(make_gate(H, target, 0))
        return 0

    cdef bint cancel_call(self, const Template* template, const Gate* call) noexcept nogil:
        """Remove the call before this one, if it is the same gate on the same qubits."""
        cdef size_t first = self.top[call.wire], symmetric = template.symmetric, operand, place
        while first and self.out.data[first - 1].kind == QUBIT:
            first -= 1
        if first == 0 or self.out.data[first - 1].kind != CALL:
            return False
        if self.out.data[first - 1].arg != call.arg:
            return False
        for operand in range(template.qubits):
            place = self.top[call[operand].wire] - first  # Wraps around if it lies earlier.
            if place >= template.qubits:
                return False
            if place != operand and not symmetric >> place & symmetric >> operand & 1:
                return False
        for operand in reversed(range(template.qubits)):
            self.pop(first - 1 + operand)
        return True


def lower(gates, qubits, *, held=(), cancel_basic=False, tolerance=0, pairs=None):
    """Lower all standard gates but those whose numbers are in `held`, and snap the angles.

    Returns the gates, the global phase that they shed, and how far angles moved in all.
    """
    cdef GateSpan span = span_of(gates)
    cdef _Lowering lowering = _Lowering(qubits)
    lowering.held = sum([1 << number for number in set(held)])
    lowering.cancel_basic = cancel_basic
    lowering.drift.tolerance = tolerance
    lowering.pairs = pairs_of(pairs)
    with nogil:
        lowering.run(span)
    return to_array(&lowering.out), lowering.phase, int(lowering.drift.moved)
