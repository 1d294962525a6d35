"""The gates that a program can call, and their expansion to records.

A definition is a *leaf*, which is one operation, or a *composite* with a compiled body. A body
calls only earlier definitions, so the cost of a call is known before it is expanded, and bounds the
time that this takes. Expanding changes nothing in the table, so threads can share it.
"""

cimport cython
from libc.math cimport atan2, cos, fabs, isfinite, sin
from libc.stdlib cimport free

from popqc._core cimport CALL, CX, H, MARK, QUBIT, RZ, STATEMENT, append, make_param, make_record
from popqc.circuit._templates cimport Template, template_of
from popqc.qasm.definitions._code cimport (
    APPLY, FORMAL, NUMBER, OPERAND, Step, arity, calculate, extend_from_python, to_python,
)
from popqc.qasm.text._scanner cimport refuse
from popqc.qasm.text._wide cimport to_turns, wide
from popqc.support._angles cimport turns_t
from popqc.support._memory cimport grow

from popqc.qasm.text.refusal import Excess

cdef double LARGEST_EXACT_ANGLE = 1 << 20
cdef int64_t STEPS_PER_GATE = 16  # So many steps of a body are charged as one gate.


@cython.final
cdef class Definitions:
    """It starts with the standard gates, each under its number as an operation."""

    def __cinit__(self):
        cdef int32_t operation = 0
        cdef const Template* template
        while template_of(operation) != NULL:
            template = template_of(operation)
            self.add_leaf(operation, template.params, template.qubits, True)
            operation += 1

    def __dealloc__(self):
        free(self.entries)
        free(self.code.steps)

    cpdef int64_t add_leaf(
        self, int32_t operation, uint32_t params, int32_t qubits, bint is_gate
    ) except -1:
        """Define a gate as an operation, GLOBAL_PHASE or CONTROLLED_THETA. Return its number."""
        cdef const Template* template = template_of(operation)
        cdef bint is_opaque = template == NULL and operation >= 0
        cdef int64_t size = qubits if template == NULL else template.size
        cdef Definition leaf = Definition(
            operation=operation, params=params, qubits=qubits, textual=is_opaque and params > 0,
            is_gate=is_gate, stands_in=False, has_default=False, cost=max(size, 1), depth=0,
            start=0, end=0, stack=0,
        )
        return self._add(leaf)

    def add_body(self, uint32_t params, uint32_t qubits, steps):
        """Define a composite by well-formed code, and return its number."""
        cdef size_t start = self.code.size
        extend_from_python(&self.code, steps)
        return self.add_composite(params, qubits, start)

    def mark_stand_in(self, size_t gate):
        self.entries[_checked(gate, self.count)].stands_in = True

    def mark_default(self, size_t gate):
        self.entries[_checked(gate, self.count)].has_default = True

    def describe(self, size_t gate):
        """Return (operation, params, qubits, textual, cost)."""
        cdef const Definition* entry = &self.entries[_checked(gate, self.count)]
        return entry.operation, entry.params, entry.qubits, entry.textual, entry.cost

    def body(self, size_t gate):
        cdef const Definition* entry = &self.entries[_checked(gate, self.count)]
        if entry.start == entry.end:
            return []
        return to_python(self.code.steps + entry.start, entry.end - entry.start)

    cdef int64_t _add(self, Definition definition) except -1:
        grow(&self.entries, &self.capacity, self.count + 1, sizeof(Definition))
        self.entries[self.count] = definition
        self.count += 1
        return self.count - 1

    cdef int64_t add_composite(self, uint32_t params, uint32_t qubits, size_t start) except -1:
        """Define a composite by the code from `start` to the end."""
        cdef Definition new = Definition(
            operation=COMPOSITE, params=params, qubits=qubits, textual=False, stands_in=False,
            has_default=False, is_gate=qubits > 0, cost=1, depth=0, start=start,
            end=self.code.size, stack=0,
        )
        cdef const Definition* callee
        cdef size_t place, steps = 0  # Of the current statement.
        for place in range(start, new.end):
            steps += 1
            if self.code.steps[place].opcode == APPLY:
                callee = &self.entries[self.code.steps[place].index]
                new.cost += callee.cost + <int64_t>steps // STEPS_PER_GATE
                new.cost = min(new.cost, MOST_GATES + 1)
                new.depth = max(new.depth, callee.depth + 1)
                new.textual |= callee.textual
                new.stack = max(new.stack, steps)
                steps = 0
        if new.depth > DEEPEST_DEFINITIONS:
            raise Excess(f"definitions may be nested at most {<int>DEEPEST_DEFINITIONS:,} deep")
        return self._add(new)

    cdef int expand(
        self, Expansion* into, size_t gate, size_t values, size_t wires, size_t qubits
    ) except -1 nogil:
        """Expand a call whose arguments and `qubits` operands start at the given places."""
        cdef const Definition* definition = &self.entries[gate]
        if definition.operation == COMPOSITE:
            return self._expand_body(into, definition, values, wires)
        if definition.operation == GLOBAL_PHASE:
            if not into.conditioned:  # Under a condition a global phase cannot be observed.
                into.phase += <angle_t>_turns(into, values)
            return 0
        if definition.operation == CONTROLLED_THETA:
            into.phase_of_u_shows |= shows_phase_of_u(into.values[values].high)
            return 0
        if definition.qubits == 0:  # A global phase that is not a number.
            if not into.conditioned:
                append(&into.out, make_record(MARK, STATEMENT, definition.operation))
            return 0
        # The basic gates are the first operations, in the order of their kinds of record.
        cdef bint is_basic = definition.operation <= CX - H
        if is_basic and not into.conditioned:
            return _emit_basic(into, H + definition.operation, values, wires)
        return _emit_call(into, definition, values, wires, qubits)

    cdef int _expand_body(
        self, Expansion* into, const Definition* definition, size_t values, size_t wires
    ) except -1 nogil:
        """The stack machine. Each statement builds its call just above this call's own."""
        cdef size_t own_values = values + definition.params
        cdef size_t own_wires = wires + definition.qubits
        cdef size_t place, top = own_values, operands = 0
        cdef const Step* step
        make_room(into, own_values + definition.stack, own_wires + definition.stack)
        for place in range(definition.start, definition.end):
            step = &self.code.steps[place]
            if step.opcode == OPERAND:
                into.wires[own_wires + operands] = into.wires[wires + step.index]
                operands += 1
            elif step.opcode == APPLY:
                self.expand(into, step.index, own_values, own_wires, operands)
                top = own_values
                operands = 0
            elif step.opcode == NUMBER:
                into.values[top] = step.value
                top += 1
            elif step.opcode == FORMAL:
                into.values[top] = into.values[values + step.index]
                top += 1
            elif arity(step.opcode) == 1:
                into.values[top - 1] = calculate(step.opcode, wide(0, 0), into.values[top - 1])
            else:
                top -= 1
                into.values[top - 1] = calculate(
                    step.opcode, into.values[top - 1], into.values[top]
                )
        return 0


cpdef bint shows_phase_of_u(double theta) noexcept nogil:
    """Whether e^(iθ/2), by which the `U` of OpenQASM 3 differs from Qiskit's, is other than 1."""
    return fabs(sin(theta / 4)) > 1e-12


cdef size_t _checked(size_t gate, size_t count) except? 0:
    if gate >= count:
        raise IndexError(f"there is no definition {gate}")
    return gate


cdef inline turns_t _turns(Expansion* expansion, size_t place) except? -1 nogil:
    cdef Wide radians = expansion.values[place]
    if fabs(radians.high) < LARGEST_EXACT_ANGLE:
        return to_turns(radians)
    if not isfinite(radians.high):
        refuse(expansion.at, "with these arguments, an angle in {token} has no finite, real value")
    # Whoever wrote so large an angle meant the nearest double. Every gate has the period 4π.
    return to_turns(wide(2 * atan2(sin(radians.high / 2), cos(radians.high / 2)), 0))


cdef inline int _emit_basic(Expansion* into, int kind, size_t values, size_t wires) except -1 nogil:
    cdef turns_t turns = 0
    if kind == CX:
        return append(&into.out, make_record(CX, into.wires[wires + 1], into.wires[wires]))
    if kind == RZ:
        turns = _turns(into, values)
        # The record stands for diag(1, e^(iθ)), which is e^(iθ/2) times rz(θ).
        into.phase -= <angle_t>(turns // 2)
    return append(&into.out, make_record(kind, into.wires[wires], <angle_t>turns))


cdef int _emit_call(
    Expansion* into, const Definition* leaf, size_t values, size_t wires, size_t qubits
) except -1 nogil:
    cdef size_t i
    if qubits:  # A barrier on an empty register has none, and leaves no record.
        append(&into.out, make_record(CALL, into.wires[wires], leaf.operation))
    for i in range(1, qubits):
        append(&into.out, make_record(QUBIT, into.wires[wires + i], 0))
    for i in range(leaf.params):
        append(&into.out, make_param(_turns(into, values + i)))
    return 0


cdef int make_room(Expansion* expansion, size_t values, size_t wires) except -1 nogil:
    if values > expansion.values_capacity:
        grow(&expansion.values, &expansion.values_capacity, values, sizeof(Wide))
    if wires > expansion.wires_capacity:
        grow(&expansion.wires, &expansion.wires_capacity, wires, sizeof(wire_t))
    return 0


cdef void free_expansion(Expansion* expansion) noexcept nogil:
    free(expansion.out.data)
    free(expansion.values)
    free(expansion.wires)
