# Reads a call's arguments and operands, and then expands it, or compiles it into a body.
# `gate` numbers a definition, and `start` is where the statement names it.

from libc.stdint cimport int64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from popqc._core cimport wire_t
from popqc.qasm.definitions._code cimport APPLY, NUMBER, OPERAND, add_step
from popqc.qasm.definitions._definitions cimport (
    ANY_NUMBER, COMPOSITE, GLOBAL_PHASE, Definition, Definitions, make_room,
)
from popqc.qasm.definitions._expressions cimport compile_expression
from popqc.qasm.read._covering cimport EVERY_QUBIT
from popqc.qasm.read._operands cimport read_operands
from popqc.qasm.read._state cimport Operand, State, spend
from popqc.qasm.text._scanner cimport Scanner, accept, refuse
from popqc.qasm.text._wide cimport wide, wide_pi

cdef enum:
    MOST_COMPARED_IN_PAIRS = 16  # More operands are sorted to find a duplicate.


cdef inline int read_arguments_and_operands(
    State* state, const Definition* callee, size_t start
) except -1 nogil:
    """Append the arguments to `state.code`, and fill `state.operands`."""
    cdef int64_t params = _read_arguments(state)
    if callee.has_default and params + 1 == callee.params:
        add_step(&state.code, NUMBER, 0, wide(wide_pi().high / 2, wide_pi().low / 2))
        params += 1
    read_operands(state)
    if callee.operation == GLOBAL_PHASE:  # It is the same whichever qubits it names.
        state.operand_count = 0
        state.tally.has_phase = True
    cdef int64_t qubits = state.operand_count
    if params != callee.params:
        refuse(
            start, "{token} takes {0} parameter{s}, {1} given{comma_hint}", callee.params, params
        )
    if qubits != callee.qubits and callee.qubits != ANY_NUMBER:
        refuse(start, "{token} takes {0} qubit{s}, {1} given", callee.qubits, qubits)
    return 0


cdef inline int64_t _read_arguments(State* state) except -1 nogil:
    cdef Scanner* scanner = &state.context.scanner
    cdef int64_t count = 0
    if not accept(scanner, c'(') or accept(scanner, c')'):
        return 0
    while count == 0 or accept(scanner, c','):
        compile_expression(&state.context)
        count += 1
    if not accept(scanner, c')'):
        refuse(scanner.at, "expected ',' or ')', found {token}")
    return count


cdef inline int take_arguments(State* state, size_t params) except -1 nogil:
    """Move the arguments to the expansion's stack, or return False if one is symbolic."""
    cdef size_t i
    if params > state.expansion.values_capacity:
        make_room(&state.expansion, params, 0)
    for i in range(state.code.size):
        if state.code.steps[i].opcode != NUMBER or i >= params:
            return False
        state.expansion.values[i] = state.code.steps[i].value
    return True


cdef inline int compile_call(
    State* state, Definitions definitions, size_t gate, size_t start
) except -1 nogil:
    """Complete a statement of a body, whose arguments are in `state.code` already."""
    cdef size_t i
    if definitions.entries[gate].qubits == ANY_NUMBER and state.operand_count == 0:
        refuse(start, "within a definition, {token} must name its qubits")
    _take_qubits(state, 0, start)
    for i in range(state.operand_count):
        add_step(&state.code, OPERAND, state.operands[i].first, wide(0, 0))
    return add_step(&state.code, APPLY, gate, wide(0, 0))


cdef inline int broadcast(
    State* state, Definitions definitions, size_t gate, size_t start
) except -1 nogil:
    """Expand the call once for each element of its whole registers, or once if it has none."""
    cdef const Definition* callee = &definitions.entries[gate]
    cdef int64_t element, calls = _broadcast_size(state, start)
    spend(state, calls * callee.cost, start)
    for element in range(calls):
        _take_qubits(state, element, start)
        definitions.expand(&state.expansion, gate, 0, 0, state.operand_count)
    if callee.is_gate and calls:
        state.tally.written += calls
        if callee.operation == COMPOSITE and not callee.stands_in:
            state.tally.expanded = True
    return 0


cdef inline int expand_across(
    State* state, Definitions definitions, size_t gate, size_t start
) except -1 nogil:
    """Expand a barrier or a delay to one instruction on all operands, or on all qubits."""
    cdef Operand everything = Operand(first=EVERY_QUBIT, size=1, whole=False)
    cdef const Operand* operands = state.operands
    cdef size_t i, element, count = state.operand_count, qubits = 0
    if count == 0:
        operands = &everything
        count = 1
        state.tally.has_bare = True
    for i in range(count):
        spend(state, operands[i].size, start)
    for i in range(count):
        make_room(&state.expansion, 0, qubits + operands[i].size)
        for element in range(operands[i].size):
            state.expansion.wires[qubits + element] = operands[i].first + element
        qubits += operands[i].size
    return definitions.expand(&state.expansion, gate, 0, 0, qubits)


cdef inline int64_t _broadcast_size(const State* state, size_t start) except -1 nogil:
    cdef bint has_register = False
    cdef int64_t size = 1
    cdef const Operand* operand
    cdef size_t i
    for i in range(state.operand_count):
        operand = &state.operands[i]
        if operand.whole:
            if has_register and operand.size != size:
                refuse(start, "registers of size {0} and {1} cannot be paired", size, operand.size)
            has_register = True
            size = operand.size
    return size


cdef inline int _take_qubits(State* state, size_t element, size_t start) except -1 nogil:
    """Put the operands on the expansion's stack, with this element of each whole register."""
    cdef size_t i, count = state.operand_count
    if 2 * count > state.expansion.wires_capacity:
        make_room(&state.expansion, 0, 2 * count)
    for i in range(count):
        state.expansion.wires[i] = state.operands[i].first
        if state.operands[i].whole:
            state.expansion.wires[i] += element
    if count > 1 and _has_duplicate(state.expansion.wires, count):
        refuse(start, "{token} is given the same qubit twice")
    return 0


cdef inline int _compare_qubits(const void* a, const void* b) noexcept nogil:
    return <int>(<const wire_t*>a)[0] - <int>(<const wire_t*>b)[0]


cdef inline bint _has_duplicate(wire_t* qubits, size_t count) noexcept nogil:
    """`qubits` has room for a second copy."""
    cdef size_t i, j
    cdef wire_t* ordered = qubits + count
    if count <= MOST_COMPARED_IN_PAIRS:
        for i in range(1, count):
            for j in range(i):
                if qubits[i] == qubits[j]:
                    return True
        return False
    memcpy(ordered, qubits, count * sizeof(wire_t))
    qsort(ordered, count, sizeof(wire_t), _compare_qubits)
    for i in range(1, count):
        if ordered[i] == ordered[i - 1]:
            return True
    return False
