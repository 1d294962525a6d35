"""The statements that the compiled parser leaves to Python: declarations and control flow."""

import re
from collections.abc import Callable, Collection
from functools import cached_property, partial

from popqc._core import Marker
from popqc.circuit import operations
from popqc.circuit.operations import Condition, Declaration, Input, Operation, Register, Role
from popqc.qasm import dialects
from popqc.qasm._definitions import ANY_NUMBER
from popqc.qasm._statements import Parser
from popqc.qasm._symbols import Meaning, Symbols
from popqc.qasm.cursor import Cursor
from popqc.qasm.modifiers import Modifier, Modifiers
from popqc.qasm.refusal import Refusal
from popqc.qasm.scope import Scope
from popqc.qasm.symbolic import Specializer, formal_names
from popqc.qasm.table import GateTable, Step, split_arguments

DEEPEST_BLOCKS = 100
MOST_MODIFIERS = 200
_TIME_UNITS = ("dt", "ns", "us", "µs", "μs", "ms", "s")


class Grammar:
    """Gates named in `keep` that the program defines are not expanded, but declared again."""

    def __init__(self, keep: Collection[str]) -> None:
        self.table = GateTable()
        self.scope = Scope()
        self.parser = Parser(self.scope.symbols, self.table.definitions)
        self.parser.specialize = self._specialize
        self._keep = keep
        self._input_names: list[str] = []

    @cached_property
    def _modifiers(self) -> Modifiers:
        return Modifiers(self.table)

    @cached_property
    def _specializer(self) -> Specializer:
        return Specializer(self.table, self._input_names)

    def read_version(self, cursor: Cursor) -> None:
        if not re.fullmatch(r"[23](\.\d+)?", cursor.peek()):
            raise cursor.refusal("expected the version, 2.0 or 3.0, found {token}")
        self.set_version(int(cursor.take()[0]))
        if cursor.peek() == ",":
            raise cursor.refusal("the version is written with a point, as in 2.0")
        cursor.expect(";")

    def set_version(self, version: int) -> None:
        self.scope.version = self.parser.version = version

    def read_statement(self, cursor: Cursor) -> None:
        """Read one statement at the top level."""
        declarations: dict[str, Callable[[Cursor], None]] = {
            "qreg": partial(self._read_old_register, quantum=True),
            "creg": partial(self._read_old_register, quantum=False),
            "gate": self._read_definition,
            "opaque": self._read_opaque,
        }
        if self.scope.version == 3:
            declarations["qubit"] = partial(self._read_register, quantum=True)
            declarations["bit"] = partial(self._read_register, quantum=False)
            declarations["input"] = self._read_input
        if cursor.peek() in declarations:
            declarations[cursor.take()](cursor)
        else:
            self._read_action(cursor, depth=0)

    def _read_old_register(self, cursor: Cursor, quantum: bool) -> None:
        at, name = cursor.at, self.scope.claim(cursor)
        scalar = self.scope.version == 3 and cursor.peek() == ";"
        size = 1 if scalar else _read_size(cursor)
        self._declare(cursor, Register(name, size, quantum, scalar), at)

    def _read_register(self, cursor: Cursor, quantum: bool) -> None:
        scalar = cursor.peek() != "["
        size = 1 if scalar else _read_size(cursor)
        at, name = cursor.at, self.scope.claim(cursor)
        if cursor.peek() == "=":
            raise cursor.refusal("a declaration with a value is not supported")
        self._declare(cursor, Register(name, size, quantum, scalar), at)

    def _declare(self, cursor: Cursor, register: Register, at: int) -> None:
        cursor.expect(";")
        if register.quantum and self.parser.physical_qubits:
            raise Refusal(at, "a program uses either declared qubits or hardware qubits, not both")
        self.scope.add_register(register, at)
        self.parser.declared_qubits = self.scope.wires[True]

    def _read_input(self, cursor: Cursor) -> None:
        if cursor.peek() not in ("float", "angle"):
            raise cursor.refusal("an input of type {token} is not supported, only float and angle")
        kind = cursor.take()
        if cursor.peek() == "[":
            kind += f"[{_read_size(cursor)}]"
        name = self.scope.claim(cursor)
        cursor.expect(";")
        self.scope.add_input(Input(kind, name))
        self._input_names.append(name)

    def _read_heading(self, cursor: Cursor) -> Declaration:
        name = self.scope.claim(cursor, gate=True)
        formals: dict[str, None] = {}
        if cursor.accept("(") and not cursor.accept(")"):
            self._read_formals(cursor, formals)
            cursor.expect(")")
        params = len(formals)
        if cursor.peek() in ("{", ";"):
            raise cursor.refusal("a gate definition needs at least one qubit")
        self._read_formals(cursor, formals)
        return Declaration(name, tuple(formals)[:params], tuple(formals)[params:], None)

    def _read_formals(self, cursor: Cursor, formals: dict[str, None]) -> None:
        while True:
            if cursor.peek() in formals:
                raise cursor.refusal("{token} is named twice in this definition")
            formals[cursor.name()] = None
            if not cursor.accept(","):
                return

    def _read_opaque(self, cursor: Cursor) -> None:
        heading = self._read_heading(cursor)
        cursor.expect(";")
        self._declare_unexpanded(heading)

    def _declare_unexpanded(self, declaration: Declaration) -> None:
        name, params, qubits, body = declaration
        is_delay = name == "delay" and body is None
        operation = Operation(name, Role.DIRECTIVE if is_delay else Role.GATE, declared=True)
        self.scope.declarations.append(declaration)
        self.scope.add_gate(name, self.table.leaf(operation, len(params), len(qubits)))

    def _read_definition(self, cursor: Cursor) -> None:
        heading = self._read_heading(cursor)
        formals = Symbols()
        for index, name in enumerate(heading.params):
            formals.declare(name, Meaning.FORMAL_PARAM, index)
        for index, name in enumerate(heading.qubits):
            formals.declare(name, Meaning.FORMAL_QUBIT, index, 1, True)
        cursor.expect("{")
        self.parser.begin_body(formals)
        while not cursor.accept("}"):
            if not self._read_compiled(cursor):
                self._read_modified_call(cursor)
        gate = self.parser.end_body(len(heading.params), len(heading.qubits))
        if heading.name in self._keep:
            params = formal_names("p", len(heading.params), self.scope.gates)
            body = self._specializer.flatten(gate, params)
            self._declare_unexpanded(heading._replace(params=params, body=body))
        else:
            self.scope.add_gate(heading.name, gate)

    def _read_compiled(self, cursor: Cursor, *, only_one: bool = False) -> bool:
        start = cursor.at
        self.parser.read_statements(start + 1 if only_one else len(cursor.source.text))
        return self.parser.at > start

    def _read_action(self, cursor: Cursor, depth: int) -> None:
        if self._read_compiled(cursor, only_one=True):
            return
        if cursor.peek() == "if" and (depth == 0 or self.scope.version == 3):
            self._read_conditional(cursor, depth)
        elif cursor.peek() == "delay" and self.scope.version == 3:
            self._read_delay(cursor)
        else:
            self._read_modified_call(cursor)

    def _read_delay(self, cursor: Cursor) -> None:
        start = cursor.at
        cursor.take()
        cursor.expect("[")
        at, amount, unit = cursor.at, cursor.take(), cursor.take()
        if not re.match(r"\.?[0-9]", amount) or unit not in _TIME_UNITS:
            raise Refusal(at, "expected a duration such as 40dt or 1.5us, found {token}")
        cursor.expect("]")
        delay = Operation("delay", Role.DIRECTIVE, (amount + unit,))
        self.parser.read_call(self.table.leaf(delay, 0, ANY_NUMBER), start)

    def _read_modified_call(self, cursor: Cursor) -> None:
        modifiers: list[Modifier] = []
        while self.scope.version == 3 and cursor.peek() in dialects.MODIFIERS:
            if len(modifiers) == MOST_MODIFIERS:
                raise cursor.refusal("a call may have at most {0} modifiers", MOST_MODIFIERS)
            modifiers.append(self._read_modifier(cursor))
        start, name = cursor.at, cursor.peek()
        if name not in self.scope.gates or name in ("reset", "barrier"):
            raise self.scope.not_a_gate(cursor)
        gate = self.scope.gates[cursor.take()]
        self.parser.read_call(self._modifiers.apply(modifiers, gate), start)

    def _read_modifier(self, cursor: Cursor) -> Modifier:
        at, word, count = cursor.at, cursor.take(), 1
        if word == "pow" or (word != "inv" and cursor.peek() == "("):
            cursor.expect("(")
            value = self.parser.read_constant()
            if value is None or value % 1 or abs(value) >= 2**53 or (word != "pow" and value < 1):
                raise Refusal(at, "{token} is supported only with a constant whole number")
            count = int(value)
            cursor.expect(")")
        cursor.expect("@")
        return Modifier(word, count)

    def _read_conditional(self, cursor: Cursor, depth: int) -> None:
        if depth == DEEPEST_BLOCKS:
            raise cursor.refusal("conditions may be nested at most {0} deep", DEEPEST_BLOCKS)
        cursor.take()
        cursor.expect("(")
        condition = self._read_condition(cursor)
        if not cursor.accept(")"):
            raise cursor.refusal("{token} is not supported in a condition; expected ')'")
        if self.scope.version == 2:
            _refuse_self_measurement(cursor, condition)
        test = Operation("if", Role.IF, condition=condition)
        self.parser.mark(Marker.OPEN, self.table.number_of(test))
        self.parser.conditioned = True
        self._read_block(cursor, depth + 1)
        if self.scope.version == 3 and cursor.accept("else"):
            self.parser.mark(Marker.DIVIDE, operations.ELSE)
            self._read_block(cursor, depth + 1)
        self.parser.mark(Marker.CLOSE, operations.END)
        self.parser.conditioned = depth > 0

    def _read_block(self, cursor: Cursor, depth: int) -> None:
        if self.scope.version == 3 and cursor.accept("{"):
            while not cursor.accept("}"):
                self._read_action(cursor, depth)
        else:
            self._read_action(cursor, depth)

    def _read_condition(self, cursor: Cursor) -> Condition:
        modern = self.scope.version == 3
        inverted = modern and cursor.accept("!")
        register = self.scope.registers.get(cursor.peek())
        if register is None or register.quantum:
            raise cursor.refusal("expected a classical register, found {token}")
        at, _ = cursor.at, cursor.take()
        bit = _read_size(cursor) if modern and cursor.peek() == "[" else None
        if bit is not None and (bit >= register.size or register.scalar):
            raise Refusal(at, "the index is out of range for {token}")
        if inverted or (modern and cursor.peek() == ")"):
            return Condition(register, bit, 0, negated=not inverted)
        if cursor.peek() != "==" and not (modern and cursor.peek() == "!="):
            allowed = "'==' and '!='" if modern else "'==' in OpenQASM 2"
            raise cursor.refusal("a condition allows only {0}, found {token}", allowed)
        negated = cursor.take() == "!="
        if modern and cursor.peek() in ("true", "false"):
            return Condition(register, bit, 0, negated != (cursor.take() == "true"))
        return Condition(register, bit, cursor.integer(), negated)

    def _specialize(self, gate: int, steps: list[Step]) -> int:
        return self._specializer.specialize(gate, split_arguments(steps))


def _read_size(cursor: Cursor) -> int:
    cursor.expect("[")
    size = cursor.integer()
    cursor.expect("]")
    return size


def _refuse_self_measurement(cursor: Cursor, condition: Condition) -> None:
    """Tools disagree on whether `if (c==1) measure q -> c;` tests once, or before every qubit."""
    start = cursor.at
    tokens = [cursor.take() for _ in range(6)] if cursor.peek() == "measure" else []
    cursor.move_to(start)
    if tokens[4:] == [condition.register.name, ";"] and condition.register.size > 1:
        raise cursor.refusal("measuring into the tested register is ambiguous; measure bit by bit")
