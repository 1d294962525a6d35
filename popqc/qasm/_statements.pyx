"""Parses the statements that occur once per gate: calls, measurements, resets and barriers.

Everything else is rare. The parser stops in front of it, and `reader` takes over.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, qsort
from libc.string cimport memcpy

from popqc._angles cimport angle_t
from popqc._core cimport BIT, CALL, MARK, Gate, append, make_gate, reserve, to_array, wire_t
from popqc._memory cimport grow
from popqc.qasm._code cimport (
    APPLY, NUMBER, OPERAND, Code, add_step, to_python,
)
from popqc.qasm._definitions cimport (
    ANY_NUMBER, MOST_GATES, Definition, Definitions, Expansion, free_expansion, make_room,
)
from popqc.qasm._expressions cimport Context, compile_expression
from popqc.qasm._repeats cimport (
    LEAST_TEXT, REPEATS, Repeat, matches, replay, slot_for, statement_length,
)
from popqc.qasm._scanner cimport Name, Scanner, accept, peek, refuse, scan_index, scan_name
from popqc.qasm._symbols cimport (
    BITS, FORMAL_QUBIT, GATE_NAME, MEASURE_WORD, QUBITS, Meaning, Symbol, Symbols, look_up,
)
from popqc.qasm._wide cimport wide

from popqc.circuit import operations, public

cdef int64_t MOST_QUBITS = public.MOST_QUBITS
cdef int64_t RESET = operations.RESET


cdef struct Operand:
    wire_t first
    uint32_t size
    bint whole  # A register, over which the statement is repeated.


@cython.final
cdef class Parser:
    """Faults raise `Refusal`, and leave the parser at the start of the faulty statement."""

    cdef Context context
    cdef Expansion expansion
    cdef Code code  # The arguments of the current call, or the body that is being defined.
    cdef Operand* operands
    cdef size_t operand_count
    cdef size_t operands_capacity
    cdef Repeat* repeats  # Made when first worthwhile. Without it, reading is only slower.
    cdef uint64_t generation  # Counts the calls of `read_statements`, between which names change.
    cdef bytes _text
    cdef Symbols _symbols
    cdef Symbols _formals
    cdef Definitions _definitions
    cdef int64_t _budget
    cdef int64_t _allowance
    cdef public int64_t declared_qubits
    cdef readonly int64_t physical_qubits
    cdef public object specialize
    """Turns a gate and its arguments' code into a gate without parameters. A fork has none."""

    def __cinit__(self, Symbols symbols not None, Definitions definitions not None):
        self._symbols, self._definitions = symbols, definitions
        self.context.symbols, self.context.code = &symbols.table, &self.code
        self.context.version = 2
        self._budget = self._allowance = MOST_GATES
        self.move_to(b"", 0)

    def __dealloc__(self):
        free_expansion(&self.expansion)
        free(self.code.steps)
        free(self.operands)
        free(self.repeats)

    def move_to(self, bytes text not None, size_t at):
        self._text = text
        self.context.scanner = Scanner(text, min(at, <size_t>len(text)), len(text))

    @property
    def at(self):
        return self.context.scanner.at

    @property
    def version(self):
        return self.context.version

    @version.setter
    def version(self, int version):
        self.context.version = version

    @property
    def conditioned(self):
        return self.expansion.conditioned

    @conditioned.setter
    def conditioned(self, bint conditioned):
        self.expansion.conditioned = conditioned

    def read_statements(self, size_t stop):
        """Read the statements that start before `stop`, up to one that is not for this parser."""
        cdef size_t done = self.context.scanner.at
        self.generation += 1
        if self.repeats == NULL and min(stop, self.context.scanner.end) > done + LEAST_TEXT:
            self.repeats = <Repeat*>calloc(REPEATS, sizeof(Repeat))
        try:
            with nogil:
                while self._read_or_repeat(stop) if self.repeats else self._read_statement(stop):
                    done = self.context.scanner.at
        finally:
            self.context.scanner.at = done

    def read_call(self, size_t gate, size_t start):
        """Read the arguments and operands of `gate`, which is named at `start`."""
        self._definitions.describe(gate)
        self._read_call(gate, start)

    def read_constant(self):
        """Read an expression. Return its value, or None if it depends on a parameter."""
        cdef size_t first = self.code.size
        compile_expression(&self.context)
        cdef bint constant = self.code.size == first + 1 and self.code.steps[first].opcode == NUMBER
        self.code.size = first
        return self.code.steps[first].value.high if constant else None

    def begin_body(self, Symbols formals not None):
        """Until `end_body`, compile calls instead of expanding them."""
        self._formals, self.context.formals, self.code.size = formals, &formals.table, 0

    def end_body(self, uint32_t params, uint32_t qubits):
        """Define a gate by the calls since `begin_body`, and return its number."""
        cdef Code* table = &self._definitions.code
        cdef size_t start = table.size
        self._formals, self.context.formals = None, NULL
        if self.code.size:
            grow(&table.steps, &table.capacity, start + self.code.size, sizeof(table.steps[0]))
            memcpy(table.steps + start, self.code.steps, self.code.size * sizeof(table.steps[0]))
            table.size += self.code.size
        return self._definitions.add_composite(params, qubits, start)

    def mark(self, wire_t marker, uint64_t operation):
        append(&self.expansion.out, make_gate(MARK, marker, operation))

    def fork(self, Parser other not None, size_t at, int64_t allowance):
        """Set `other` to read on from `at`. It changes nothing shared, so any thread may run it."""
        other.move_to(self._text, at)
        other.context.version, other.declared_qubits = self.context.version, self.declared_qubits
        other._budget = other._allowance = min(allowance, self._budget)
        other.expansion.out.size = other.expansion.phase = other.physical_qubits = 0

    def join(self, Parser fork not None):
        """Take over what a fork has read, and its position, unless that would pass the limit."""
        cdef int64_t cost = fork._allowance - fork._budget
        cdef size_t count = fork.expansion.out.size
        if cost > self._budget:
            return
        self._budget -= cost
        self.context.scanner.at = fork.context.scanner.at
        self.expansion.phase += fork.expansion.phase
        self.physical_qubits = max(self.physical_qubits, fork.physical_qubits)
        if count:
            with nogil:
                reserve(&self.expansion.out, count)
                memcpy(
                    self.expansion.out.data + self.expansion.out.size,
                    fork.expansion.out.data,
                    count * sizeof(Gate),
                )
            self.expansion.out.size += count

    def finish(self):
        """Return the records and the global phase beside them."""
        return to_array(&self.expansion.out), self.expansion.phase

    cdef inline int _read_or_repeat(self, size_t stop) except -1 nogil:
        """Most statements have been seen before, letter for letter, and give the same records."""
        cdef Scanner* scanner = &self.context.scanner
        cdef Expansion* expansion = &self.expansion
        peek(scanner)
        cdef const uint8_t* text = scanner.text + scanner.at
        cdef size_t start = scanner.at, length = statement_length(text, scanner.end - start)
        if length == 0 or start >= stop or self.context.formals != NULL:
            return self._read_statement(stop)
        cdef Repeat* known = slot_for(self.repeats, text, length)
        if known.generation == self.generation and matches(known, text, length):
            self._spend(known.cost, start)
            replay(known, &expansion.out, text)
            expansion.phase += known.phase
            scanner.at += length
            return True
        cdef size_t first = expansion.out.size
        cdef angle_t phase = expansion.phase
        cdef int64_t budget = self._budget
        if not self._read_statement(stop):
            return False
        # A barrier without operands grows with the hardware qubits in use.
        if scanner.at == start + length and self.operand_count:
            known.text, known.length, known.generation = text, length, self.generation
            known.first, known.count = first, expansion.out.size - first
            known.phase, known.cost = expansion.phase - phase, budget - self._budget
        return True

    cdef inline int _read_statement(self, size_t stop) except -1 nogil:
        cdef Scanner* scanner = &self.context.scanner
        peek(scanner)
        cdef size_t start = scanner.at
        if start >= stop:
            return False
        cdef const Symbol* symbol = look_up(self.context.symbols, scan_name(scanner))
        if self.context.formals != NULL and not self._is_unitary(symbol):
            return False
        if symbol.meaning == GATE_NAME:
            self._read_call(symbol.index, start)
        elif symbol.meaning == MEASURE_WORD:
            self._read_measurement(symbol.index, start)
        elif symbol.meaning == BITS and self.context.version == 3:
            scanner.at = start
            self._read_assigned_measurement(start)
        else:
            return False
        return True

    cdef bint _is_unitary(self, const Symbol* symbol) noexcept nogil:
        return (
            symbol.meaning == GATE_NAME
            and self._definitions.entries[symbol.index].operation != RESET
        )

    cdef int _read_call(self, size_t gate, size_t start) except -1 nogil:
        cdef bint in_body = self.context.formals != NULL
        if not in_body:
            self.code.size = 0
        cdef int64_t params = self._read_arguments()
        self._read_operands()
        _check_counts(&self._definitions.entries[gate], params, self.operand_count, start)
        if in_body:
            return self._compile_call(gate, start)
        if self._definitions.entries[gate].textual or not self._take_arguments(params):
            gate = self._specialized(gate, start)
        self.expansion.at = start
        if self._definitions.entries[gate].qubits == ANY_NUMBER:
            return self._expand_across(gate, start)
        return self._broadcast(gate, start)

    cdef inline int64_t _read_arguments(self) except -1 nogil:
        cdef Scanner* scanner = &self.context.scanner
        cdef int64_t count = 0
        if not accept(scanner, c'(') or accept(scanner, c')'):
            return 0
        while count == 0 or accept(scanner, c','):
            compile_expression(&self.context)
            count += 1
        if not accept(scanner, c')'):
            refuse(scanner.at, "expected ',' or ')', found {token}")
        return count

    cdef inline int _read_operands(self) except -1 nogil:
        cdef Scanner* scanner = &self.context.scanner
        cdef size_t after
        self.operand_count = 0
        if accept(scanner, c';'):
            return 0
        while True:
            if self.operand_count == self.operands_capacity:
                grow(
                    &self.operands, &self.operands_capacity, self.operand_count + 1, sizeof(Operand)
                )
            after = self._read_operand(&self.operands[self.operand_count], QUBITS)
            self.operand_count += 1
            if not accept(scanner, c','):
                return _end_statement(scanner, after)

    cdef inline size_t _read_operand(self, Operand* operand, Meaning meaning) except 0 nogil:
        """Return where the operand ends."""
        cdef Scanner* scanner = &self.context.scanner
        cdef Name name = scan_name(scanner)
        cdef size_t end = scanner.at, start = end - name.length
        cdef bint in_body = self.context.formals != NULL
        if name.length == 0:
            return self._read_physical(operand, meaning == QUBITS and not in_body)
        cdef const Symbol* symbol = look_up(
            self.context.formals if in_body else self.context.symbols, name
        )
        if symbol.meaning != (FORMAL_QUBIT if in_body else meaning):
            _refuse_operand(start, symbol.meaning, in_body)
        operand.first, operand.size, operand.whole = symbol.index, symbol.size, not symbol.scalar
        if not accept(scanner, c'['):
            return end
        if symbol.scalar:
            refuse(start, "{token} is not a register, and takes no index")
        operand.first += _read_index(scanner, symbol.size, start)
        operand.size, operand.whole = 1, False
        return scanner.at

    cdef size_t _read_physical(self, Operand* operand, bint allowed) except 0 nogil:
        cdef Scanner* scanner = &self.context.scanner
        cdef size_t start = scanner.at
        if not (allowed and self.context.version == 3 and accept(scanner, c'$')):
            refuse(start, "expected an operand, found {token}")
        cdef int64_t index = scan_index(scanner)
        if not 0 <= index < MOST_QUBITS:
            refuse(start, "expected the number of a hardware qubit, below {0:,}", MOST_QUBITS)
        if self.declared_qubits:
            refuse(start, "a program uses either declared qubits or hardware qubits, not both")
        self.physical_qubits = max(self.physical_qubits, index + 1)
        operand.first, operand.size, operand.whole = index, 1, False
        return scanner.at

    cdef inline int _take_arguments(self, size_t params) except -1 nogil:
        """Move the arguments to the expansion's stack, or return False if one is symbolic."""
        cdef size_t i
        if params > self.expansion.values_capacity:
            make_room(&self.expansion, params, 0)
        for i in range(self.code.size):
            if self.code.steps[i].opcode != NUMBER or i >= params:
                return False
            self.expansion.values[i] = self.code.steps[i].value
        return True

    cdef int64_t _specialized(self, size_t gate, size_t start) except -1 with gil:
        if self.specialize is None:
            refuse(start, "a fork cannot specialize a gate")
        return self.specialize(gate, to_python(self.code.steps, self.code.size))

    cdef int _compile_call(self, size_t gate, size_t start) except -1 nogil:
        cdef size_t i
        if self._definitions.entries[gate].qubits == ANY_NUMBER and not self.operand_count:
            refuse(start, "within a definition, {token} must name its qubits")
        self._choose_wires(0, start)
        for i in range(self.operand_count):
            add_step(&self.code, OPERAND, self.operands[i].first, wide(0, 0))
        return add_step(&self.code, APPLY, gate, wide(0, 0))

    cdef inline int _broadcast(self, size_t gate, size_t start) except -1 nogil:
        cdef int64_t repeat, repeats = _repeats(self.operands, self.operand_count, start)
        self._spend(repeats * self._definitions.entries[gate].cost, start)
        for repeat in range(repeats):
            self._choose_wires(repeat, start)
            self._definitions.expand(&self.expansion, gate, 0, 0, self.operand_count)
        return 0

    cdef inline int _choose_wires(self, size_t repeat, size_t start) except -1 nogil:
        cdef size_t i, count = self.operand_count
        if 2 * count > self.expansion.wires_capacity:
            make_room(&self.expansion, 0, 2 * count)
        for i in range(count):
            self.expansion.wires[i] = self.operands[i].first + repeat * self.operands[i].whole
        if count > 1 and _has_repeats(self.expansion.wires, count):
            refuse(start, "{token} is given the same qubit twice")
        return 0

    cdef int _expand_across(self, size_t gate, size_t start) except -1 nogil:
        """Expand to one instruction on all operands, or on all qubits if none is given."""
        cdef Operand everything = Operand(0, max(self.declared_qubits, self.physical_qubits), True)
        cdef const Operand* operands = self.operands if self.operand_count else &everything
        cdef size_t i, wire, count = 0
        if not self.operand_count and self.specialize is None:
            refuse(start, "a fork does not know all qubits")
        for i in range(max(self.operand_count, 1)):
            self._spend(operands[i].size, start)
        for i in range(max(self.operand_count, 1)):
            make_room(&self.expansion, 0, count + operands[i].size)
            for wire in range(operands[i].size):
                self.expansion.wires[count + wire] = operands[i].first + wire
            count += operands[i].size
        return self._definitions.expand(&self.expansion, gate, 0, 0, count)

    cdef int _read_measurement(self, uint64_t operation, size_t start) except -1 nogil:
        cdef Scanner* scanner = &self.context.scanner
        cdef Operand pair[2]
        self._read_operand(&pair[0], QUBITS)
        if self.context.version == 3 and accept(scanner, c';'):
            return self._measure(operation, pair, 1, start)
        if peek(scanner) != c'-' or scanner.text[scanner.at + 1] != c'>':
            refuse(scanner.at, "expected '->' and the bit that takes the result, found {token}")
        scanner.at += 2
        _end_statement(scanner, self._read_operand(&pair[1], BITS))
        return self._measure(operation, pair, 2, start)

    cdef int _read_assigned_measurement(self, size_t start) except -1 nogil:
        cdef Scanner* scanner = &self.context.scanner
        cdef Operand pair[2]
        self._read_operand(&pair[1], BITS)
        cdef bint assigned = accept(scanner, c'=')
        cdef const Symbol* word = look_up(self.context.symbols, scan_name(scanner))
        if not assigned or word.meaning != MEASURE_WORD:
            refuse(start, "classical assignment is not supported, except from 'measure'")
        _end_statement(scanner, self._read_operand(&pair[0], QUBITS))
        return self._measure(word.index, pair, 2, start)

    cdef int _measure(
        self, uint64_t operation, const Operand* pair, size_t count, size_t start
    ) except -1 nogil:
        cdef uint32_t i, size = pair[0].size
        if count == 2 and size != pair[1].size:
            refuse(start, "measuring {0} qubit{s} takes {0} bit{s}, {1} given", size, pair[1].size)
        self._spend(count * size, start)
        for i in range(size):
            append(&self.expansion.out, make_gate(CALL, pair[0].first + i, operation))
            if count == 2:
                append(&self.expansion.out, make_gate(BIT, pair[1].first + i, 0))
        return 0

    cdef inline int _spend(self, int64_t cost, size_t start) except -1 nogil:
        if cost > self._budget:
            refuse(start, "with this the program expands to more than {0:,} gates", MOST_GATES)
        self._budget -= cost
        return 0


cdef inline int _end_statement(Scanner* scanner, size_t after) except -1 nogil:
    if not accept(scanner, c';'):
        refuse(after, "expected ';' to end the statement, found {token}")
    return 0


cdef inline int64_t _read_index(Scanner* scanner, int64_t size, size_t register) except -1 nogil:
    cdef int64_t index = scan_index(scanner)
    if index < 0 or not accept(scanner, c']'):
        _refuse_index(scanner, index >= 0)
    if index >= size:
        refuse(register, "the index is out of range: {token} has size {0}, and counts from 0", size)
    return index


cdef int _refuse_index(Scanner* scanner, bint after_number) except -1 nogil:
    cdef uint8_t found = peek(scanner)
    if found in b":{" or found == c'-' and not after_number:
        return refuse(scanner.at, "slices, index sets and negative indices are not supported")
    if after_number:
        return refuse(scanner.at, "expected ']' after the index, found {token}")
    return refuse(scanner.at, "expected an index, which is a whole number, found {token}")


cdef int _refuse_operand(size_t at, Meaning meaning, bint in_body) except -1 nogil:
    if in_body:
        return refuse(at, "{token} is not a qubit of this gate")
    if meaning == BITS:
        return refuse(at, "expected qubits, but {token} is a classical register")
    if meaning == QUBITS:
        return refuse(at, "expected classical bits, but {token} is a quantum register")
    return refuse(at, "register {token} was never declared")


cdef inline int _check_counts(
    const Definition* definition, int64_t params, int64_t qubits, size_t start
) except -1 nogil:
    if params != definition.params:
        refuse(
            start, "{token} takes {0} parameter{s}, {1} given{comma_hint}",
            definition.params, params,
        )
    if qubits != definition.qubits and definition.qubits != ANY_NUMBER:
        refuse(start, "{token} takes {0} qubit{s}, {1} given", definition.qubits, qubits)
    return 0


cdef inline int64_t _repeats(const Operand* operands, size_t count, size_t start) except -1 nogil:
    cdef int64_t size = -1
    cdef size_t i
    for i in range(count):
        if operands[i].whole:
            if size >= 0 and size != operands[i].size:
                refuse(
                    start, "registers of size {0} and {1} cannot be paired", size, operands[i].size
                )
            size = operands[i].size
    return 1 if size < 0 else size


cdef int _compare_wires(const void* a, const void* b) noexcept nogil:
    return <int>(<const wire_t*>a)[0] - <int>(<const wire_t*>b)[0]


cdef inline bint _has_repeats(wire_t* wires, size_t count) noexcept nogil:
    """`wires` has room for a second copy."""
    cdef size_t i, j, reach = count
    if count > 16:
        wires = <wire_t*>memcpy(wires + count, wires, count * sizeof(wire_t))
        qsort(wires, count, sizeof(wire_t), _compare_wires)
        reach = 2
    for i in range(count):
        for j in range(i + 1, min(i + reach, count)):
            if wires[i] == wires[j]:
                return True
    return False
