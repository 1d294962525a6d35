"""The names that a program has declared so far."""

from collections import Counter
from collections.abc import Mapping

from popqc.circuit import library, operations
from popqc.circuit.operations import Declaration, Input, Register
from popqc.circuit.public import MOST_QUBITS
from popqc.qasm import dialects, vendors
from popqc.qasm.definitions.rendering import WIDE_ANGLE, FreeName
from popqc.qasm.definitions.table import FUNCTION_NAMES, GateTable
from popqc.qasm.read.cursor import Cursor
from popqc.qasm.text._symbols import Meaning, Symbols
from popqc.qasm.text.refusal import Refusal

Origin = tuple[str, int]
"""A file and a line."""


def _builtins() -> tuple[dict[str, int], Symbols]:
    table, symbols = GateTable(), Symbols()
    gates = {alias: library.NUMBERS[name] for alias, name in dialects.ALIASES.items()}
    gates |= {"gphase": table.global_phase, "reset": table.reset, "barrier": table.barrier}
    gates |= {"U": table.builtin_u}
    gates |= {name: gate for name, gate in library.NUMBERS.items() if name in dialects.BUILT_IN}
    for name, gate in gates.items():
        symbols.declare(name, Meaning.GATE_NAME, gate)
    for name, factor in dialects.MULTIPLES_OF_PI.items():
        symbols.declare(name, Meaning.MULTIPLE_OF_PI, factor)
    for name in dialects.NAMES_OF_E:
        symbols.declare(name, Meaning.EULER_NUMBER, 0)
    for opcode, name in FUNCTION_NAMES.items():
        symbols.declare(name, Meaning.FUNCTION, opcode)
        symbols.declare(dialects.FUNCTIONS[name], Meaning.FUNCTION, opcode)
    symbols.declare("measure", Meaning.MEASURE_WORD, operations.MEASURE)
    symbols.declare("if", Meaning.IF_WORD, 0)
    return gates, symbols


_BUILTIN_GATES, _BUILTIN_SYMBOLS = _builtins()


class Scope:
    """Mirrors every name into `symbols`, where the compiled parser finds it."""

    def __init__(self) -> None:
        self.symbols = Symbols(_BUILTIN_SYMBOLS)
        self.version = 2
        self.dialect: vendors.Dialect | None = None
        """None until an include or a name has shown it."""
        self.gates = _BUILTIN_GATES.copy()
        self.registers: dict[str, Register] = {}
        self.declarations: list[Declaration] = []
        self.inputs: dict[str, Input] = {}
        self.free_names: list[FreeName] = []
        """What a plain call's arguments may name: the inputs, and variables."""
        self.variables: list[str] = []
        """The declarations that are handed on."""
        self.renamed: dict[str, str] = {}
        """From the name of a global variable to that in the output, if the two differ."""
        self.intrinsics: dict[str, vendors.Intrinsic] = {}
        self.qubits = 0
        self.bits = 0
        self._origins: dict[str, Origin] = {}
        self._stems = Counter[str]()
        self._made = set[str]()
        """By `new_name`."""
        self._reserved = set[str]()
        """Those of them that the program may not claim."""
        self._borrowed = set[str]()
        """By the variables of loops, so that `new_name` passes them over."""
        self._included: dict[str, str] = {}
        self._watched = frozenset[str]()
        self._called_without_include = set[str]()

    def include_standard(self, file: str) -> None:
        self._included |= dict.fromkeys(dialects.INCLUDES[file], file)
        # The other header of Quantinuum has all that the first has.
        order = (vendors.QUANTINUUM_DEV, vendors.QUANTINUUM)
        shown = (self.dialect, vendors.BY_INCLUDE.get(file))
        self.dialect = next((d for d in order if d in shown), vendors.STANDARD)

    def include_intrinsics(self, file: str, intrinsics: Mapping[str, vendors.Intrinsic]) -> None:
        """Calls of them are handed on, so the output includes the file too."""
        if not self.intrinsics.keys() >= intrinsics.keys():
            self.variables.append(f'include "{file}";')
        self.intrinsics |= intrinsics

    def watch_built_in_gates(self) -> None:
        """Hide them until each is first called, so that `read_dialect` can go by their names."""
        self._watched = dialects.BUILT_IN | dialects.ALIASES.keys()
        for name in self._watched:
            self.hide(name)

    def reveal_built_in_gate(self, name: str) -> bool:
        """Tell whether the name is that of a hidden one."""
        if name in self._watched:
            self._called_without_include.add(name)
            self.add_gate(name, _BUILTIN_GATES[name])
        return name in self._watched

    def note_call(self, name: str) -> None:
        """Take note of the first call of a vendor's gate."""
        self._called_without_include.add(name)

    def called_in_braket(self) -> frozenset[str]:
        """List the gates that have been called without a definition, by popqc's names."""
        ours = vendors.BRAKET.standard_names
        called = self._called_without_include if self._watched else ()
        return frozenset(ours.get(name, name) for name in called)

    def read_dialect(self) -> vendors.Dialect:
        """Name the program's dialect. Only Braket has gates such as `h` without an include."""
        called = self._called_without_include
        is_for_braket = called and called <= vendors.SAME_IN_BRAKET
        return self.dialect or (vendors.BRAKET if is_for_braket else vendors.STANDARD)

    def is_declared(self, name: str) -> bool:
        return name in self._origins

    def claim(self, cursor: Cursor, *, gate: bool = False, origin: Origin | None = None) -> str:
        """Read a name that is about to be declared. Only a gate may replace an included one."""
        at, name = cursor.at, cursor.name()
        if name in dialects.KEYWORDS[self.version]:
            raise Refusal(at, "{token} is a reserved word")
        if name in self._origins:
            file, line = self._origins[name]
            place = f"line {line}" if file == cursor.source.name else f"line {line} of {file}"
            raise Refusal(at, "{token} is already declared on {0}", place)
        if name in self._reserved:
            raise Refusal(at, "the output needs the name {token} for itself; choose another")
        if name in self._included and not gate:
            raise Refusal(at, "the name {token} belongs to a gate of {0}", self._included[name])
        self._origins[name] = origin or (cursor.source.name, cursor.source.line_at(at))
        return name

    def set_origin(self, name: str, origin: Origin) -> None:
        self._origins[name] = origin

    def declared_names(self) -> tuple[str, ...]:
        """In order, and as the output has them."""
        return tuple(self.renamed.get(name, name) for name in self._origins)

    def claims(self) -> int:
        return len(self._origins)

    def forget_claims(self, count: int) -> None:
        """All but so many, after a declaration has failed."""
        while len(self._origins) > count:
            self._origins.popitem()

    def new_name(self, stem: str) -> str:
        """One for a declaration that is to come."""
        while True:
            self._stems[stem] += 1
            name = f"{stem}{self._stems[stem]}"
            if not any(name in names for names in (self._origins, self._made, self._borrowed)):
                self._made.add(name)
                return name

    def reserve(self, name: str) -> None:
        """If it was made, no declaration may claim it from now on."""
        if name in self._made:
            self._reserved.add(name)

    def try_to_borrow(self, name: str) -> bool:
        """For a block, if nothing else has it. It is then never made, but can still be claimed."""
        self._borrowed.add(name)
        return name not in self._origins and name not in self._made

    def hide(self, name: str) -> None:
        """From the compiled parser: only the evaluator knows what it means now."""
        self.gates.pop(name, None)
        self.symbols.declare(name, Meaning.UNDECLARED, 0)

    def add_gate(self, name: str, gate: int) -> None:
        self.gates[name] = gate
        self.symbols.declare(name, Meaning.GATE_NAME, gate)

    def add_register(self, register: Register, at: int) -> None:
        first = self.qubits if register.quantum else self.bits
        if first + register.size > MOST_QUBITS:
            what = "qubits" if register.quantum else "classical bits"
            raise Refusal(at, "a program may have at most {0:,} {1}", MOST_QUBITS, what)
        if register.quantum:
            self.qubits += register.size
        else:
            self.bits += register.size
        self.registers[register.name] = register
        self.gates.pop(register.name, None)
        meaning = Meaning.QUBITS if register.quantum else Meaning.BITS
        self.symbols.declare(register.name, meaning, first, register.size, register.scalar)

    def add_input(self, free: Input) -> None:
        self.gates.pop(free.name, None)
        self.inputs[free.name] = free
        kind, _, width = free.type.removesuffix("]").partition("[")
        is_narrow = kind == "angle" and int(width or WIDE_ANGLE) < WIDE_ANGLE
        self.add_free_name(free.name, FreeName(free.name, is_narrow))

    def add_free_name(self, name: str, free: FreeName) -> None:
        self.symbols.declare(name, Meaning.FREE_PARAM, len(self.free_names))
        self.free_names.append(free)

    def not_a_gate(self, cursor: Cursor) -> Refusal:
        """Explain why the next token does not begin a statement."""
        name = cursor.peek()
        if name in dialects.PULSE_LEVEL:
            return cursor.refusal("{token} is pulse-level code, which is not supported")
        if name in ("@", "#"):
            hint = "; a comment starts with '//'" if name == "#" else ""
            return cursor.refusal("expected a statement, found {token}{0}", hint)
        if name in dialects.KEYWORDS[self.version]:
            return cursor.refusal("{token} cannot stand here")
        if name in dialects.KEYWORDS[3]:
            return cursor.refusal("{token} needs 'OPENQASM 3;' as the first statement")
        if not name.isidentifier() or name in self.registers:
            return cursor.refusal("expected a statement, found {token}")
        from difflib import get_close_matches

        known = [*self.gates, *sorted(self._watched), *dialects.KEYWORDS[self.version]]
        if same := [other for other in known if other.lower() == name.lower()]:
            hint = f"; names are case-sensitive, so write '{same[0]}'"
        elif close := get_close_matches(name[:80], known[:1000], n=1, cutoff=0.66):
            hint = f"; did you mean '{close[0]}'?"
        else:
            hint = ""
        return cursor.refusal("gate {token} has no definition{0}", hint)
