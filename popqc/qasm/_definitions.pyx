"""The gates that a program can call, and their expansion to records.

A definition is a *leaf*, which is one operation, or a *composite* with a compiled body.
"""

cimport cython
from libc.math cimport atan2, cos, fabs, isfinite, sin
from libc.stdlib cimport free

from popqc._angles cimport turns_t
from popqc._core cimport CALL, CX, H, QUBIT, RZ, append, make_gate, make_param
from popqc._memory cimport grow
from popqc.circuit._templates cimport Template, template_of
from popqc.qasm._code cimport (
    APPLY, FORMAL, NEGATE, NUMBER, OPERAND, Step, calculate, extend_from_python, to_python,
)
from popqc.qasm._scanner cimport refuse
from popqc.qasm._wide cimport to_turns, wide

from popqc.qasm.refusal import Excess

cdef double LARGEST_EXACT_ANGLE = 1 << 20


@cython.final
cdef class Definitions:
    """It starts with the standard gates, each under its number as an operation."""

    def __cinit__(self):
        cdef int32_t operation = 0
        while template_of(operation) != NULL:
            self.add_leaf(operation, template_of(operation).params, template_of(operation).qubits)
            operation += 1

    def __dealloc__(self):
        free(self.entries)
        free(self.code.steps)

    cpdef int64_t add_leaf(self, int32_t operation, uint32_t params, int32_t qubits) except -1:
        """Define a gate as an operation, or as GLOBAL_PHASE, and return its number."""
        cdef const Template* template = template_of(operation)
        cdef bint textual = params and template == NULL and operation != GLOBAL_PHASE
        cdef int64_t cost = max(template.size if template != NULL else qubits, 1)
        return self._add(Definition(operation, params, qubits, textual, cost, 0, 0, 0, 0))

    def add_body(self, uint32_t params, uint32_t qubits, steps):
        """Define a composite by well-formed code, and return its number."""
        cdef size_t start = self.code.size
        extend_from_python(&self.code, steps)
        return self.add_composite(params, qubits, start)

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
        cdef Definition new = Definition(COMPOSITE, params, qubits, False, 1, 0, start, 0, 0)
        cdef const Definition* callee
        cdef size_t place, steps = 0
        new.end = self.code.size
        for place in range(start, new.end):
            steps += 1
            if self.code.steps[place].opcode == APPLY:
                callee = &self.entries[self.code.steps[place].index]
                new.cost = min(new.cost + callee.cost + <int64_t>steps // 16, MOST_GATES + 1)
                new.depth = max(new.depth, callee.depth + 1)
                new.textual |= callee.textual
                new.stack, steps = max(new.stack, steps), 0
        if new.depth > DEEPEST_DEFINITIONS:
            raise Excess(f"definitions may be nested at most {<int>DEEPEST_DEFINITIONS:,} deep")
        return self._add(new)

    cdef int expand(
        self, Expansion* into, size_t gate, size_t values, size_t wires, size_t qubits
    ) except -1 nogil:
        """Expand a call whose arguments and `qubits` operands start at the given places."""
        cdef const Definition* definition = &self.entries[gate]
        if definition.operation == COMPOSITE:
            return self._run(into, definition, values, wires)
        if definition.operation == GLOBAL_PHASE:
            # Under a condition a global phase cannot be observed.
            into.phase += 0 if into.conditioned else <angle_t>_turns(into, values)
            return 0
        if definition.operation <= CX - H and not into.conditioned:
            return _emit_basic(into, H + definition.operation, values, wires)
        return _emit_call(into, definition, values, wires, qubits)

    cdef int _run(
        self, Expansion* into, const Definition* definition, size_t values, size_t wires
    ) except -1 nogil:
        cdef size_t own_values = values + definition.params, top = own_values
        cdef size_t own_wires = wires + definition.qubits, operands = 0, place
        cdef const Step* step
        make_room(into, own_values + definition.stack, own_wires + definition.stack)
        for place in range(definition.start, definition.end):
            step = &self.code.steps[place]
            if step.opcode == OPERAND:
                into.wires[own_wires + operands] = into.wires[wires + step.index]
                operands += 1
            elif step.opcode == APPLY:
                self.expand(into, step.index, own_values, own_wires, operands)
                top, operands = own_values, 0
            elif step.opcode == NUMBER or step.opcode == FORMAL:
                into.values[top] = (
                    step.value if step.opcode == NUMBER else into.values[values + step.index]
                )
                top += 1
            elif step.opcode >= NEGATE:
                into.values[top - 1] = calculate(step.opcode, wide(0, 0), into.values[top - 1])
            else:
                top -= 1
                into.values[top - 1] = calculate(
                    step.opcode, into.values[top - 1], into.values[top]
                )
        return 0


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
        return append(&into.out, make_gate(CX, into.wires[wires + 1], into.wires[wires]))
    if kind == RZ:
        turns = _turns(into, values)
        into.phase -= <angle_t>(turns // 2)
    return append(&into.out, make_gate(kind, into.wires[wires], <angle_t>turns))


cdef int _emit_call(
    Expansion* into, const Definition* leaf, size_t values, size_t wires, size_t qubits
) except -1 nogil:
    cdef size_t i
    for i in range(qubits):
        append(
            &into.out,
            make_gate(QUBIT if i else CALL, into.wires[wires + i], 0 if i else leaf.operation),
        )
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
