"""Parses the statements that occur once per gate: calls, measurements, resets, barriers, and `if`.

Everything else is rare. The parser stops in front of it, and `grammar` takes over. There is no
syntax tree: a statement goes straight from bytes to records, without the GIL, in time linear in its
text and its expansion. Between statements, the output holds exactly those that have been read.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from popqc._core cimport (
    BIT, CLOSE, DIVIDE, MARK, OPEN, PARAM, QUBIT, Marker, RecordList, nesting_change, to_array,
)
from popqc.qasm.definitions._code cimport NUMBER, Code, Step, to_python
from popqc.qasm.definitions._definitions cimport (
    ANY_NUMBER, MOST_GATES, Definition, Definitions, free_expansion,
)
from popqc.qasm.definitions._expressions cimport compile_expression
from popqc.qasm.read._calls cimport (
    broadcast, compile_call, expand_across, read_arguments_and_operands, take_arguments,
)
from popqc.qasm.read._conditions cimport (
    ELSE_ARM, NO_ELSE, NOT_YET_READ, Sequel, add_mark, scan_condition, scan_sequel,
)
from popqc.qasm.read._covering cimport cover_all_qubits
from popqc.qasm.read._forks cimport copy_records, join_fork, start_fork
from popqc.qasm.read._measurements cimport read_assigned_measurement, read_measurement
from popqc.qasm.read._repeats cimport (
    LEAST_TEXT, REPEATS, Repeat, Totals, entry_for, matches, remember, replay, return_to,
    statement_length, totals_of,
)
from popqc.qasm.read._state cimport State, in_body
from popqc.qasm.text._scanner cimport Scanner, accept, peek, refuse, scan_name
from popqc.qasm.text._symbols cimport (
    BITS, CONDITION, GATE_NAME, IF_WORD, MEASURE_WORD, Symbol, Symbols, look_up,
)
from popqc.support._memory cimport grow

from popqc.circuit import operations, public

cdef int64_t RESET = operations.RESET
cdef int64_t ELSE_MARK = operations.OTHERWISE, END_MARK = operations.END


@cython.final
cdef class Parser:
    """Faults raise `Refusal`, and leave the parser at the start of the faulty statement."""

    cdef State state
    cdef Repeat* _repeats  # Made when first worthwhile. Without it, reading is only slower.
    cdef uint64_t _generation  # Counts the calls of `read_statements`, between which names change.
    cdef int64_t _allowance  # The budget that a fork started with.
    cdef Definitions _definitions
    # These keep alive what `state` borrows.
    cdef bytes _text
    cdef Symbols _symbols
    cdef Symbols _formals
    cdef public object specialize
    """Turns a gate and its arguments' code into a gate without parameters. A fork has none."""

    def __cinit__(self, Symbols symbols not None, Definitions definitions not None):
        self._symbols = symbols
        self._definitions = definitions
        self.state.context.symbols = &symbols.table
        self.state.context.code = &self.state.code
        self.state.context.version = 2
        self.state.most_qubits = public.MOST_QUBITS
        self.state.budget = MOST_GATES
        self.move_to(b"", 0)

    def __dealloc__(self):
        free_expansion(&self.state.expansion)
        free(self.state.code.steps)
        free(self.state.operands)
        free(self._repeats)

    def move_to(self, bytes text not None, size_t at):
        self._text = text
        self.state.context.scanner = Scanner(text, min(at, <size_t>len(text)), len(text))

    @property
    def at(self):
        return self.state.context.scanner.at

    @property
    def version(self):
        return self.state.context.version

    @version.setter
    def version(self, int version):
        self.state.context.version = version

    @property
    def conditioned(self):
        return self.state.expansion.conditioned

    @conditioned.setter
    def conditioned(self, bint conditioned):
        self.state.expansion.conditioned = conditioned

    @property
    def phase_of_u_shows(self):
        return self.state.expansion.phase_of_u_shows

    @property
    def declared_qubits(self):
        return self.state.declared_qubits

    @declared_qubits.setter
    def declared_qubits(self, int64_t count):
        self.state.declared_qubits = count

    @property
    def physical_qubits(self):
        return self.state.tally.physical_qubits

    @property
    def written(self):
        return self.state.tally.written

    @property
    def expanded(self):
        return self.state.tally.expanded

    @property
    def has_phase(self):
        return self.state.tally.has_phase

    @has_phase.setter
    def has_phase(self, bint has_phase):
        self.state.tally.has_phase = has_phase

    def read_statements(self, size_t stop):
        """Read the statements that start before `stop`, up to one that is not for this parser."""
        cdef Scanner* scanner = &self.state.context.scanner
        cdef size_t done = scanner.at
        self._generation += 1
        if self._repeats == NULL and min(stop, scanner.end) > done + LEAST_TEXT:
            self._repeats = <Repeat*>calloc(REPEATS, sizeof(Repeat))
        try:
            with nogil:
                while self._read_or_replay(stop):
                    done = scanner.at
        finally:
            scanner.at = done

    def read_call(self, size_t gate, size_t start):
        """Read the arguments and operands of `gate`, which is named at `start`."""
        self._definitions.describe(gate)  # Raises if there is no such gate.
        self._read_call(gate, start)

    def read_constant(self):
        """Read an expression. Return its value, or None if it depends on a parameter."""
        cdef size_t first = self.state.code.size
        compile_expression(&self.state.context)
        cdef const Step* step = &self.state.code.steps[first]
        cdef bint constant = self.state.code.size == first + 1 and step.opcode == NUMBER
        self.state.code.size = first
        return step.value.high if constant else None

    def begin_body(self, Symbols formals not None):
        """Until `end_body`, compile calls instead of expanding them."""
        self._formals = formals
        self.state.context.formals = &formals.table
        self.state.code.size = 0

    def end_body(self, uint32_t params, uint32_t qubits):
        """Define a gate by the calls since `begin_body`, and return its number."""
        cdef const Code* body = &self.state.code
        cdef Code* table = &self._definitions.code
        cdef size_t start = table.size
        self._formals = None
        self.state.context.formals = NULL
        if body.size:
            grow(&table.steps, &table.capacity, start + body.size, sizeof(Step))
            memcpy(table.steps + start, body.steps, body.size * sizeof(Step))
            table.size += body.size
        return self._definitions.add_composite(params, qubits, start)

    def mark(self, Marker marker, uint64_t operation):
        add_mark(&self.state, marker, operation)

    def checkpoint(self):
        return totals_of(&self.state)

    def return_to(self, Totals checkpoint):
        """Take back what has been read since then, and leave any body or condition."""
        checkpoint.records = min(checkpoint.records, self.state.expansion.out.size)
        return_to(checkpoint, &self.state)
        self.state.expansion.conditioned = False
        self.state.context.formals = NULL

    def statements_since(self, Totals checkpoint):
        """A block is one."""
        cdef const RecordList* out = &self.state.expansion.out
        cdef size_t place, count = 0
        cdef int depth = 0
        for place in range(checkpoint.records, out.size):
            count += depth == 0 and not QUBIT <= out.data[place].kind <= PARAM
            depth += nesting_change(&out.data[place])
        return count

    def fork(self, Parser other not None, size_t at, int64_t allowance):
        """Set `other` to read on from `at`. It changes nothing shared, so any thread may run it."""
        other.move_to(self._text, at)
        other._allowance = min(allowance, self.state.budget)
        start_fork(&other.state, &self.state, other._allowance)

    def join(self, Parser fork not None):
        """Go on from where a fork has stopped, and return the place of the room for its records.

        Returns None, and does nothing, if they would pass the limit.
        """
        cdef int64_t cost = fork._allowance - fork.state.budget
        if cost > self.state.budget:
            return None
        return join_fork(&self.state, &fork.state, cost)

    def copy_records(self, Parser fork not None, size_t place):
        """Fill the room that `join` has made. Several threads may do so at a time."""
        with nogil:
            copy_records(&self.state, &fork.state, place)

    def finish(self):
        """Return the records and the global phase beside them."""
        if self.state.tally.has_bare:
            with nogil:
                cover_all_qubits(&self.state)
        return to_array(&self.state.expansion.out), self.state.expansion.phase

    cdef inline int _read_or_replay(self, size_t stop) except -1 nogil:
        """Like `_read_statement`, but through the cache of repeats."""
        cdef Scanner* scanner = &self.state.context.scanner
        if self._repeats == NULL or in_body(&self.state):
            return self._read_statement(stop)
        peek(scanner)
        cdef size_t start = scanner.at
        cdef const uint8_t* text = scanner.text + start
        cdef size_t length = statement_length(text, scanner.end - start)
        if length == 0 or start >= stop:
            return self._read_statement(stop)
        cdef Repeat* entry = entry_for(self._repeats, text, length)
        if entry.generation == self._generation and matches(entry, text, length):
            replay(entry, &self.state)
            return True
        cdef Totals before = totals_of(&self.state)
        if not self._read_statement(stop):
            return False
        if scanner.at == start + length and not self._else_may_follow(before):
            remember(entry, &self.state, before, length, self._generation)
        return True

    cdef inline int _read_statement(self, size_t stop) except -1 nogil:
        """Return whether the next statement starts before `stop` and was one for this parser."""
        cdef Scanner* scanner = &self.state.context.scanner
        peek(scanner)
        cdef size_t start = scanner.at
        if start >= stop:
            return False
        cdef const Symbol* symbol = look_up(self.state.context.symbols, scan_name(scanner))
        if in_body(&self.state) and not self._is_unitary(symbol):
            return False
        if symbol.meaning == GATE_NAME:
            self._read_call(symbol.index, start)
        elif symbol.meaning == MEASURE_WORD:
            read_measurement(&self.state, symbol.index, start)
        elif symbol.meaning == BITS and self.state.context.version == 3:
            read_assigned_measurement(&self.state, start)
        elif symbol.meaning == IF_WORD and not self.state.expansion.conditioned:
            return self._try_conditional()
        else:
            return False
        return True

    cdef inline bint _else_may_follow(self, Totals before) noexcept nogil:
        """For the statement that has just been read. Its text alone then does not tell its end."""
        cdef const RecordList* out = &self.state.expansion.out
        if self.state.context.version == 2 or out.size == before.records:
            return False
        return out.data[before.records].kind == MARK

    cdef int _try_conditional(self) except -1 nogil:
        """Read all of an `if`, after the keyword, or else leave nothing of it in the output."""
        cdef Totals before = totals_of(&self.state)
        cdef bint is_read = False
        self.state.expansion.conditioned = True
        try:
            is_read = self._read_conditional()
        finally:
            self.state.expansion.conditioned = False
            if not is_read:
                return_to(before, &self.state)
        return is_read

    cdef int _read_conditional(self) except -1 nogil:
        cdef State* state = &self.state
        cdef const Symbol* condition = scan_condition(state)
        cdef Sequel sequel = NO_ELSE
        if condition == NULL or condition.meaning != CONDITION:
            return False
        add_mark(state, OPEN, condition.index)
        if not self._read_arm():
            return False
        if state.context.version == 3:
            sequel = scan_sequel(&state.context.scanner)
        if sequel == ELSE_ARM:
            add_mark(state, DIVIDE, ELSE_MARK)
        if sequel == NOT_YET_READ or sequel == ELSE_ARM and not self._read_arm():
            return False
        add_mark(state, CLOSE, END_MARK)
        return True

    cdef int _read_arm(self) except -1 nogil:
        cdef Scanner* scanner = &self.state.context.scanner
        cdef const RecordList* out = &self.state.expansion.out
        cdef size_t start = out.size
        if self.state.context.version == 2:
            if not self._read_statement(scanner.end):
                return False
            # Python has to check that a whole register is not measured into the tested one.
            return out.size <= start + 2 or out.data[start + 1].kind != BIT
        if not accept(scanner, c'{'):
            return self._read_statement(scanner.end)
        while not accept(scanner, c'}'):
            if not self._read_statement(scanner.end):
                return False
        return True

    cdef bint _is_unitary(self, const Symbol* symbol) noexcept nogil:
        return (
            symbol.meaning == GATE_NAME
            and self._definitions.entries[symbol.index].operation != RESET
        )

    cdef int _read_call(self, size_t gate, size_t start) except -1 nogil:
        cdef State* state = &self.state
        cdef const Definition* callee = &self._definitions.entries[gate]
        if not in_body(state):
            state.code.size = 0
        read_arguments_and_operands(state, callee, start)
        if in_body(state):
            return compile_call(state, self._definitions, gate, start)
        if callee.textual or not take_arguments(state, callee.params):
            gate = self._specialized(gate, start)
            callee = &self._definitions.entries[gate]
        state.expansion.at = start
        if callee.qubits == ANY_NUMBER:
            return expand_across(state, self._definitions, gate, start)
        return broadcast(state, self._definitions, gate, start)

    cdef int64_t _specialized(self, size_t gate, size_t start) except -1 with gil:
        if self.specialize is None:
            refuse(start, "a fork cannot specialize a gate")
        return self.specialize(gate, to_python(self.state.code.steps, self.state.code.size))
