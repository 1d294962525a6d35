"""The statements that the compiled parser leaves to Python: declarations and control flow.

That includes each `if` with a condition that is new, or with arms that are not plain.
"""

import re
from collections.abc import Callable, Collection
from functools import cached_property, partial

from popqc._core import Marker
from popqc.circuit import library, operations
from popqc.circuit.operations import Call, Condition, Declaration, Input, Operation, Register, Role
from popqc.qasm import dialects, vendors
from popqc.qasm.definitions._definitions import ANY_NUMBER, COMPOSITE
from popqc.qasm.definitions.adoption import adopt
from popqc.qasm.definitions.modifiers import Modifier, Modifiers
from popqc.qasm.definitions.recognition import recognize
from popqc.qasm.definitions.symbolic import Specializer
from popqc.qasm.definitions.table import GateTable, Step, split_arguments
from popqc.qasm.read._statements import Parser
from popqc.qasm.read.cursor import Cursor
from popqc.qasm.read.scope import Scope
from popqc.qasm.text._symbols import Meaning, Symbols
from popqc.qasm.text.names import formal_names
from popqc.qasm.text.nesting import DEEPEST_BLOCKS
from popqc.qasm.text.refusal import Excess, Refusal

MOST_MODIFIERS = 200
_EXACT_INTEGERS = 2**53  # A double holds every whole number below it.
_PHASE_OF_U = (
    "a control on U(θ,φ,λ) is read with Qiskit's matrix of U; the OpenQASM 3 specification has "
    "e^(iθ/2) times that matrix, and the control makes this phase change the result"
)


class Grammar:
    """Gates named in `keep` that the program defines are not expanded, but declared again."""

    def __init__(self, keep: Collection[str], native: Collection[str] = ()) -> None:
        self.table = GateTable()
        self.scope = Scope()
        self.parser = self.new_parser()
        self.parser.specialize = self._specialize
        self._keep, self._is_verbatim = keep, False
        self._native = library.VENDOR_GATES.intersection(native)
        self.further_warnings: dict[str, None] = {}
        self.is_within_a_block = False
        """One that is evaluated, and so will be when the output is read back."""

    @cached_property
    def _modifiers(self) -> Modifiers:
        return Modifiers(self.table)

    @cached_property
    def _specializer(self) -> Specializer:
        return Specializer(self.table, self.scope.free_names)

    def new_parser(self) -> Parser:
        return Parser(self.scope.symbols, self.table.definitions)

    def warnings(self) -> tuple[str, ...]:
        shows = self.parser.phase_of_u_shows or self._specializer.phase_of_u_shows
        return (*[_PHASE_OF_U] * shows, *self.further_warnings)

    def read_version(self, cursor: Cursor) -> None:
        if not re.fullmatch(r"[23](\.\d+)?", cursor.peek()):
            raise cursor.refusal("expected the version, 2.0 or 3.0, found {token}")
        self.set_version(int(cursor.take()[0]))
        if cursor.peek() == ",":
            raise cursor.refusal("the version is written with a point, as in 2.0")
        cursor.expect(";")

    def set_version(self, version: int) -> None:
        self.scope.version = self.parser.version = version

    def hand_on(self, name: str, text: str, *, on_all_qubits: bool) -> None:
        """Add a statement as text. It may move the parser to another text."""
        if on_all_qubits:
            self.parser.move_to(b";", 0)
            operation = Operation(name, Role.DIRECTIVE, text=text)
            self.parser.read_call(self.table.leaf(operation, 0, ANY_NUMBER), 0)
        else:
            operation = Operation(name, Role.STATEMENT, text=text)
            self.parser.mark(Marker.STATEMENT, self.table.number_of(operation))

    def leaves_of(self, name: str) -> tuple[Call, ...]:
        return self._specializer.flatten(self.scope.gates[name], ())

    def read_plain_statement(self, cursor: Cursor) -> None:
        """Read one that needs no evaluation."""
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
        at = cursor.at
        name = self.scope.claim(cursor)
        scalar = self.scope.version == 3 and cursor.peek() == ";"
        size = 1 if scalar else _read_size(cursor)
        self._declare(cursor, Register(name, size, quantum, scalar), at)

    def _read_register(self, cursor: Cursor, quantum: bool) -> None:
        scalar = cursor.peek() != "["
        size = 1 if scalar else _read_size(cursor)
        at = cursor.at
        name = self.scope.claim(cursor)
        if cursor.peek() == "=":
            raise cursor.refusal("a declaration with a value is not supported")
        self._declare(cursor, Register(name, size, quantum, scalar), at)

    def _declare(self, cursor: Cursor, register: Register, at: int) -> None:
        cursor.expect(";")
        if register.quantum and self.parser.physical_qubits:
            raise Refusal(at, "a program uses either declared qubits or hardware qubits, not both")
        self.scope.add_register(register, at)
        self.parser.declared_qubits = self.scope.qubits

    def _read_input(self, cursor: Cursor) -> None:
        if cursor.peek() not in ("float", "angle"):
            raise cursor.refusal("an input of type {token} is not supported, only float and angle")
        kind = cursor.take()
        if cursor.peek() == "[":
            kind += f"[{_read_size(cursor)}]"
        name = self.scope.claim(cursor)
        cursor.expect(";")
        self.scope.add_input(Input(kind, name))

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
        self._declare_unexpanded(heading, is_gate=heading.name != "delay")

    def _declare_unexpanded(self, declaration: Declaration, *, is_gate: bool = True) -> None:
        name, params, qubits, _, _ = declaration
        operation = Operation(name, Role.GATE if is_gate else Role.DIRECTIVE, declared=True)
        if declaration.built_into is None or declaration not in self.scope.declarations:
            self.scope.declarations.append(declaration)
        self.scope.add_gate(name, self.table.leaf(operation, len(params), len(qubits)))

    def _declare_kept(self, heading: Declaration, gate: int) -> None:
        params = formal_names("p", len(heading.params), self.scope.gates)
        body = self._specializer.flatten(gate, params)
        self._declare_unexpanded(heading._replace(params=params, body=body))

    def _read_definition(self, cursor: Cursor) -> None:
        heading = self._read_heading(cursor)
        formals = Symbols()
        for index, name in enumerate(heading.params):
            formals.declare(name, Meaning.FORMAL_PARAM, index)
        for index, name in enumerate(heading.qubits):
            formals.declare(name, Meaning.FORMAL_QUBIT, index, size=1, scalar=True)
        cursor.expect("{")
        self.parser.begin_body(formals)
        self.read_calls(cursor, until="}")
        gate = self.parser.end_body(len(heading.params), len(heading.qubits))
        if heading.name in self._keep:
            self._declare_kept(heading, gate)
        else:
            gate = recognize(self.table, heading.name, gate, self._native)
            self.scope.add_gate(heading.name, gate)

    def read_calls(self, cursor: Cursor, until: str) -> None:
        """Up to this token and past it. The empty one is the end of the text."""
        while not cursor.accept(until):
            if not self._read_compiled(cursor):
                self._read_modified_call(cursor)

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
        at = cursor.at
        amount = cursor.take()
        unit = cursor.take()
        if not re.match(r"\.?[0-9]", amount) or unit not in dialects.TIME_UNITS:
            raise Refusal(at, "expected a duration such as 40dt or 1.5us, found {token}")
        cursor.expect("]")
        delay = Operation("delay", Role.DIRECTIVE, (amount + dialects.TIME_UNITS[unit],))
        self.parser.read_call(self.table.leaf(delay, 0, ANY_NUMBER), start)

    def _read_modified_call(self, cursor: Cursor) -> None:
        modifiers: list[Modifier] = []
        while self.scope.version == 3 and cursor.peek() in dialects.MODIFIERS:
            if len(modifiers) == MOST_MODIFIERS:
                raise Excess(f"a call may have at most {MOST_MODIFIERS} modifiers")
            modifiers.append(self._read_modifier(cursor))
        start, name = cursor.at, cursor.peek()
        if name not in self.scope.gates:
            self._adopt(name)
        if name not in self.scope.gates or name in ("reset", "barrier"):
            raise self.scope.not_a_gate(cursor)
        gate = self.scope.gates[cursor.take()]
        self.parser.read_call(self._modifiers.apply(modifiers, gate), start)

    def _adopt(self, name: str) -> None:
        """Give the name the meaning that it has for the program's vendor, if it has one."""
        scope, dialect = self.scope, self._likely_dialect()
        if scope.is_declared(name) or scope.reveal_built_in_gate(name):
            return
        if opaque := dialect.opaque.get(name):
            self._declare_unexpanded(_heading(name, opaque, dialect), is_gate=opaque.is_gate)
        if (gate := adopt(self.table, dialect, name)) is None:
            return
        if dialect is vendors.BRAKET:
            scope.dialect = dialect
            scope.note_call(name)
        own = dialect.gates.get(name)
        if own and (self._is_verbatim or name in self._keep):
            self._declare_kept(_heading(name, own, dialect), gate)
        else:
            scope.add_gate(name, library.NUMBERS[name] if name in self._native else gate)
        if own and own.has_default:
            self.table.definitions.mark_default(scope.gates[name])

    def _likely_dialect(self) -> vendors.Dialect:
        """Braket's files include nothing, and Qibo's only the standard file of version 2."""
        dialect = self.scope.dialect
        if self.scope.version == 3:
            return dialect or vendors.BRAKET
        return dialect if dialect and dialect is not vendors.STANDARD else vendors.QIBO

    def set_verbatim(self, is_verbatim: bool) -> None:
        """While it is set, the gates of a vendor are not expanded. So they are adopted anew."""
        scope = self.scope
        if is_verbatim != self._is_verbatim and scope.dialect:
            for name in scope.dialect.gates.keys() & scope.gates.keys():
                if not scope.is_declared(name):
                    scope.hide(name)
        self._is_verbatim = is_verbatim

    def _read_modifier(self, cursor: Cursor) -> Modifier:
        at = cursor.at
        keyword = cursor.take()
        amount = 1
        if keyword == "pow" or (keyword != "inv" and cursor.peek() == "("):
            cursor.expect("(")
            value = self.parser.read_constant()
            least = 1 - _EXACT_INTEGERS if keyword == "pow" else 1
            if value is None or value % 1 or not least <= value < _EXACT_INTEGERS:
                raise Refusal(at, "{token} is supported only with a constant whole number")
            amount = int(value)
            cursor.expect(")")
        cursor.expect("@")
        return Modifier(keyword, amount)

    def _read_conditional(self, cursor: Cursor, depth: int) -> None:
        if depth == DEEPEST_BLOCKS:
            raise cursor.refusal("conditions may be nested at most {0} deep", DEEPEST_BLOCKS)
        cursor.take()
        start = cursor.at
        cursor.expect("(")
        condition = self.read_condition(cursor)
        if not cursor.accept(")"):
            raise cursor.refusal("{token} is not supported in a condition; expected ')'")
        test = self.table.number_of(Operation("if", Role.IF, condition=condition))
        if (text := cursor.source.text[start : self.parser.at]).isascii():
            self.scope.symbols.declare(text.decode(), Meaning.CONDITION, test)
        if self.scope.version == 2:
            _refuse_self_measurement(cursor, condition)
        self.parser.mark(Marker.OPEN, test)
        self.parser.conditioned = True
        self._read_arm(cursor, depth + 1)
        if self.scope.version == 3 and cursor.accept("else"):
            self.parser.mark(Marker.DIVIDE, operations.OTHERWISE)
            self._read_arm(cursor, depth + 1)
        self.parser.mark(Marker.CLOSE, operations.END)
        self.parser.conditioned = depth > 0

    def _read_arm(self, cursor: Cursor, depth: int) -> None:
        if self.scope.version == 3 and cursor.accept("{"):
            while not cursor.accept("}"):
                self._read_action(cursor, depth)
        else:
            self._read_action(cursor, depth)

    def read_condition(self, cursor: Cursor) -> Condition:
        modern = self.scope.version == 3
        inverted = modern and cursor.accept("!")
        register = self.scope.registers.get(cursor.peek())
        if register is None or register.quantum:
            raise cursor.refusal("expected a classical register, found {token}")
        at = cursor.at
        cursor.take()
        bit = _read_size(cursor) if cursor.peek() == "[" else None
        if bit is not None and (bit >= register.size or register.scalar):
            raise Refusal(at, "the index is out of range for {token}")
        if inverted or (modern and cursor.peek() == ")"):
            return Condition(register, bit, 0, negated=not inverted)
        if cursor.peek() != "==" and not (modern and cursor.peek() == "!="):
            allowed = "'==' and '!='" if modern else "'==' in OpenQASM 2"
            raise cursor.refusal("a condition allows only {0}, found {token}", allowed)
        negated = cursor.take() == "!="
        if modern and cursor.peek() in ("true", "false"):
            if cursor.take() == "true":  # `== true` is `!= 0`.
                negated = not negated
            return Condition(register, bit, 0, negated)
        return Condition(register, bit, cursor.integer(), negated)

    def _specialize(self, gate: int, steps: list[Step]) -> int:
        # A call that is not expanded is written as it has just been read.
        is_expanded = self.table.signature(gate).operation == COMPOSITE
        is_evaluated = self.is_within_a_block and is_expanded
        return self._specializer.specialize(gate, split_arguments(steps), is_evaluated)


def _heading(
    name: str, gate: vendors.VendorGate | vendors.Opaque, dialect: vendors.Dialect
) -> Declaration:
    params, qubits = formal_names("p", gate.params, ()), formal_names("a", gate.qubits, ())
    return Declaration(name, params, qubits, None, dialect.name)


def _read_size(cursor: Cursor) -> int:
    cursor.expect("[")
    size = cursor.integer()
    cursor.expect("]")
    return size


def _refuse_self_measurement(cursor: Cursor, condition: Condition) -> None:
    """Tools disagree on whether `if (c==1) measure q -> c;` tests once, or before every qubit."""
    if cursor.peek() != "measure" or condition.register.size <= 1:
        return
    start = cursor.at
    _measure, _qubits, _minus, _greater, bits, end = (cursor.take() for _ in range(6))
    cursor.move_to(start)
    if (bits, end) == (condition.register.name, ";"):
        raise cursor.refusal("measuring into the tested register is ambiguous; measure bit by bit")
