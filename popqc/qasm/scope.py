"""The names that a program has declared so far."""

from popqc.circuit import library, operations
from popqc.circuit.operations import Declaration, Input, Register
from popqc.circuit.public import MOST_QUBITS
from popqc.qasm import dialects
from popqc.qasm._symbols import Meaning, Symbols
from popqc.qasm.cursor import Cursor
from popqc.qasm.refusal import Refusal
from popqc.qasm.table import GateTable


def _builtins() -> tuple[dict[str, int], Symbols]:
    table, symbols = GateTable(), Symbols()
    gates = {alias: library.NUMBERS[name] for alias, name in dialects.ALIASES.items()}
    gates |= {"gphase": table.global_phase, "reset": table.reset, "barrier": table.barrier}
    gates |= library.NUMBERS
    for name, gate in gates.items():
        symbols.declare(name, Meaning.GATE_NAME, gate)
    for name, multiple in dialects.CONSTANTS.items():
        symbols.declare(name, Meaning.CONSTANT, multiple)
    for opcode, spellings in dialects.FUNCTION_NAMES.items():
        for name in spellings:
            symbols.declare(name, Meaning.FUNCTION, opcode)
    symbols.declare("measure", Meaning.MEASURE_WORD, operations.MEASURE)
    return gates, symbols


_BUILTIN_GATES, _BUILTIN_SYMBOLS = _builtins()


class Scope:
    """Mirrors every name into `symbols`, where the compiled parser finds it."""

    def __init__(self) -> None:
        self.symbols = Symbols(_BUILTIN_SYMBOLS)
        self.version = 2
        self.gates = _BUILTIN_GATES.copy()
        self.registers: dict[str, Register] = {}
        self.declarations: list[Declaration] = []
        self.inputs: list[Input] = []
        self.wires = {True: 0, False: 0}
        """How many qubits (True) and classical bits (False) there are."""
        self._origins: dict[str, tuple[str, int]] = {}
        self._included: dict[str, str] = {}

    def include_standard(self, file: str) -> None:
        self._included |= dict.fromkeys(dialects.INCLUDES[file], file)

    def claim(self, cursor: Cursor, *, gate: bool = False) -> str:
        """Read a name that is about to be declared. Only a gate may replace an included one."""
        at, name = cursor.at, cursor.name()
        if name in dialects.KEYWORDS[self.version]:
            raise Refusal(at, "{token} is a reserved word")
        if name in self._origins:
            file, line = self._origins[name]
            place = f"line {line}" if file == cursor.source.name else f"line {line} of {file}"
            raise Refusal(at, "{token} is already declared on {0}", place)
        if name in self._included and not gate:
            raise Refusal(at, "the name {token} belongs to a gate of {0}", self._included[name])
        self._origins[name] = (cursor.source.name, cursor.source.line_at(at))
        return name

    def add_gate(self, name: str, gate: int) -> None:
        self.gates[name] = gate
        self.symbols.declare(name, Meaning.GATE_NAME, gate)

    def add_register(self, register: Register, at: int) -> None:
        first = self.wires[register.quantum]
        if first + register.size > MOST_QUBITS:
            what = "qubits" if register.quantum else "classical bits"
            raise Refusal(at, "a program may have at most {0:,} {1}", MOST_QUBITS, what)
        self.wires[register.quantum] += register.size
        self.registers[register.name] = register
        self.gates.pop(register.name, None)
        meaning = Meaning.QUBITS if register.quantum else Meaning.BITS
        self.symbols.declare(register.name, meaning, first, register.size, register.scalar)

    def add_input(self, free: Input) -> None:
        self.gates.pop(free.name, None)
        self.symbols.declare(free.name, Meaning.FREE_PARAM, len(self.inputs))
        self.inputs.append(free)

    def not_a_gate(self, cursor: Cursor) -> Refusal:
        """Explain why the next token does not begin a statement."""
        name = cursor.peek()
        if name in dialects.UNSUPPORTED:
            return cursor.refusal("the OpenQASM 3 construct {token} is not supported")
        if name in ("@", "#"):
            hint = "; a comment starts with '//'" if name == "#" else ""
            return cursor.refusal("annotations and pragmas are not supported{0}", hint)
        if name in dialects.KEYWORDS[self.version]:
            return cursor.refusal("{token} cannot stand here")
        if name in dialects.KEYWORDS[3]:
            return cursor.refusal("{token} needs 'OPENQASM 3;' as the first statement")
        if not name.isidentifier() or name in self.registers:
            return cursor.refusal("expected a statement, found {token}")
        from difflib import get_close_matches

        known = [*self.gates, *dialects.KEYWORDS[self.version]]
        if same := [other for other in known if other.lower() == name.lower()]:
            hint = f"; names are case-sensitive, so write '{same[0]}'"
        elif close := get_close_matches(name[:80], known[:1000], n=1, cutoff=0.66):
            hint = f"; did you mean '{close[0]}'?"
        else:
            hint = ""
        return cursor.refusal("gate {token} has no definition{0}", hint)
