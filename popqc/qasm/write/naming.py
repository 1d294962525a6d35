"""Decides what a program's registers and operations are called in the output."""

import re
from collections.abc import Sequence
from itertools import accumulate

from popqc.circuit import library
from popqc.circuit.free.forms import NAME
from popqc.circuit.operations import PHYSICAL, Condition, Operation, Register, Role
from popqc.circuit.program import Program, Variable, idle_qubits
from popqc.qasm import dialects
from popqc.qasm.text.names import formal_names
from popqc.qasm.vendors import STANDARD, Dialect
from popqc.qasm.versions import as_equality

_BASIC = ("h", "x", "rz", "cx")
_NAME = r"(?<![\w.$])(?P<name>[^\W\d]\w*)\b"
_IN_CODE = re.compile(rf"{_NAME}(?!\(| [\w$])")
"""A name that is no type, no function, and no gate of a `durationof`."""
_IN_A_REMARK = re.compile(
    rf'^(?:@\S+|#?pragma\s+\S+)|"[^"]*"|{_NAME}(?![(.]| +(?:all\b|\$|\w+\[|(?P=name)\b))',
    re.MULTILINE,
)
"""In a pragma or an annotation, one that is no keyword, and does not stand as a gate would."""
_RENAMED = {2: {"u": "U"}, 3: {"u": "U", "cu1": "cp"}}


class Names:
    """A program's own names stay, unless the version reserves them; then `_` is appended.

    An OpenQASM 2 program that has taken a name of qelib1.inc is written without that file. So
    is one in OpenQASM 3 whose inputs or declared outputs have a name of stdgates.inc.
    """

    def __init__(self, program: Program, version: int, dialect: Dialect = STANDARD) -> None:
        self._program = program
        self.version, self.in_full = version, dialect.in_full(version)
        self._controls_free_phase = dialect.controls_free_phase
        own = [register.name for register in program.registers]
        own += [free.name for free in program.inputs] + [gate.name for gate in program.declarations]
        self.include = dialects.INCLUDE_OF[version] if dialect.include == "" else dialect.include
        included = dialects.INCLUDES[self.include] if self.include else frozenset(dialect.gates)
        self._known = dialect.known or dialects.UNDECLARED_IN[version]
        interface = _interface_of(program)
        clashes = not included.isdisjoint(own if version == 2 else interface)
        if dialect is STANDARD and clashes and not _times_gates(program):
            self.include, included, self._known = None, frozenset(), frozenset()
        elif dialect is STANDARD and version == 2 and not self._known.isdisjoint(own):
            self._known = included  # No reader that knows the longer file would take such a name.
        self.has_basic_gates = bool(self._known)
        """Whether definitions may use h, x, cx and the like."""
        native = {name: name for name in library.VENDOR_GATES & self._known}
        self._renamed = _RENAMED[version if self._known else 2] | native | dict(dialect.names)
        of_vendor = {*dialect.names.values(), *(dialect.known or ()), *dialect.misread}
        of_vendor.update(dialect.opaque)
        self._reserved = dialects.RESERVED[version] | included | of_vendor
        self._taken = {*own, *NAME.findall(" ".join(program.variables))}
        used = self._used_gates()
        is_padded = dialect.drops_idle_qubits and "i" in self._taken and idle_qubits(program)
        written = [*used, *["id"] * bool(is_padded), *["rz"] * dialect.controls_free_phase]
        called = {dialect.names.get(name, name) for name in written} if dialect.known else set()
        taken_by_gates = called | (included if self.include else set())
        kept = (
            interface - taken_by_gates - dialects.RESERVED_FOR_INTERFACE if self.in_full else set()
        )
        self.own = {name: name if name in kept else self._own_name(name) for name in own}
        """From a name that the program declares to that in the output. Most variables have none."""
        self.built_in = [g.name for g in program.declarations if g.built_into == dialect.name]
        """The declared gates that the dialect has."""
        self.own |= {name: name for name in self.built_in}
        variables = filter(None, map(Variable.declared_by, program.variables))
        self.own |= {v.name: self._unused(v.name) for v in variables if v.name in taken_by_gates}
        self.defined = {name: self._defined(name) for name in used if self._needs_definition(name)}
        """Likewise for the standard gates that the output has to define."""
        self._standard = self.defined | self._renamed

    def operation_names(self) -> list[str]:
        standard = [self._standard.get(name, name) for name in library.NUMBERS]
        return standard + list(map(self._statement, self._program.operations[len(standard) :]))

    def _statement(self, operation: Operation) -> str:
        """Braket reads a free phase only under a control, where an rz makes it global again."""
        text, program = self.operation(operation), self._program
        if not (self._controls_free_phase and text.startswith("gphase(") and program.qubits):
            return text
        qubit = next(iter(program.occupied), 0)
        first, prefix, suffix, is_scalar = max(s for s in self.labels(True) if s[0] <= qubit)
        operand = prefix if is_scalar else f"{prefix}{qubit - first}{suffix}"
        angle = text.removeprefix("gphase").removesuffix(";")
        return f"ctrl @ gphase(2*{angle}) {operand}; rz(-2*{angle}) {operand};"

    def operation(self, operation: Operation) -> str:
        """The text of an operation, without its qubits."""
        if operation.condition:
            return self._condition(operation.condition)
        if operation.text is not None:
            return self.handed_on(operation.text) + "\n" * (operation.role == Role.DIRECTIVE)
        if operation.role in (Role.ELSE, Role.END):
            if not self.in_full:
                return ""
            return "} else {" if operation.role == Role.ELSE else "}"
        if operation.declared:
            name = self.own[operation.name]
        elif operation.name == "delay":
            return f"delay[{self.handed_on(str(operation.arguments[0]))}]"
        else:
            name = self._standard.get(operation.name, operation.name)
        text = call_text(name, [self._expression(str(given)) for given in operation.arguments], ())
        if operation.role == Role.STATEMENT:
            return f"{text};" if self.in_full else ""
        return text

    def in_definitions(self, name: str) -> str:
        """What a gate of the standard files is called."""
        return (self._renamed if self.has_basic_gates else self._standard).get(name, name)

    def handed_on(self, text: str) -> str:
        """With the program's own names as they are written."""
        names = _IN_A_REMARK if re.match(r"@|#?pragma\b", text) else _IN_CODE
        return names.sub(lambda found: self.own.get(found["name"], found[0]), text)

    def labels(self, quantum: bool) -> list[tuple[int, str, str, bool]]:
        """How the `Printer` is to write the qubits or the bits of each register."""
        registers = [r for r in self._program.registers if r.quantum == quantum]
        firsts = accumulate((register.size for register in registers), initial=0)
        return [(first, *self._label(r)) for first, r in zip(firsts, registers, strict=False)]

    def formal_qubits(self, count: int) -> tuple[str, ...]:
        return formal_names("a", count, self._taken)

    def _own_name(self, name: str) -> str:
        if name == PHYSICAL:
            return name if self.in_full else self._unused("q")
        if self.version < self._program.version and not re.fullmatch(r"[a-z]\w*", name, re.ASCII):
            return self._unused("r_" + re.sub(r"\W", "_", name, flags=re.ASCII))
        return self._unused(name) if name in self._reserved else name

    def _defined(self, name: str) -> str:
        """Name a standard gate that is defined. As a gate, `ms` cannot be taken for a unit."""
        return name if name == "ms" and name not in self._taken else self._unused(name)

    def _unused(self, name: str) -> str:
        while name in self._taken or name in self._reserved:
            name += "_"
        self._taken.add(name)
        return name

    def _used_gates(self) -> list[str]:
        program = self._program
        used = [program.operations[number] for number in program.census().called]
        used += [call.operation for gate in program.declarations for call in gate.body or ()]
        names = {operation.name for operation in used if not operation.declared}
        names |= program.standard_gates
        # Definitions are written in the basic gates.
        is_defining = not self._known.issuperset(names | set(_BASIC))
        return [
            name for name in library.NUMBERS if name in names or (is_defining and name in _BASIC)
        ]

    def _needs_definition(self, name: str) -> bool:
        if name in self._renamed:
            return False
        return name in self.own.values() or name not in self._known

    def _expression(self, text: str) -> str:
        if self.version == 2:
            return text

        def rename(match: re.Match[str]) -> str:
            name, bracket = match.groups()
            renamed = dialects.FUNCTIONS if bracket else self.own
            return f"{renamed.get(name, name)}{bracket}"

        return re.sub(r"\b([^\W\d]\w*)(\(?)", rename, text).replace("^", "**")

    def _condition(self, condition: Condition) -> str:
        register, bit, value, negated = condition
        name = self.own[register.name]
        if not self.in_full and as_equality(condition) is not None:
            return f"if({name}=={as_equality(condition)}) "
        if bit is not None:
            name += f"[{bit}]"
        if not self.in_full:  # On one bit, as Cirq, pytket and PennyLane have it.
            return f"if({name}=={value ^ negated}) "
        is_one_bit = bit is not None or register.scalar
        if is_one_bit and value <= 1:
            holds_if_set = (value == 1) != negated
            return f"if ({name}) {{" if holds_if_set else f"if (!{name}) {{"
        return f"if ({name} {'!=' if negated else '=='} {value}) {{"

    def _label(self, register: Register) -> tuple[str, str, bool]:
        name = self.own[register.name]
        if name == PHYSICAL or (register.scalar and self.version == 3):
            return name, "", register.scalar
        return f"{name}[", "]", False


def _interface_of(program: Program) -> set[str]:
    """The names by which the caller of a text gives it inputs, and gets its declared outputs."""
    declared = (program.classical_variables.get(name) for name in program.declared_order)
    return {variable.name for variable in declared if variable and variable.direction}


def _times_gates(program: Program) -> bool:
    """Whether it has a `durationof`, whose gates need the standard file."""
    timed = (op.text or str(op.arguments) for op in program.operations if op.role != Role.GATE)
    return any("durationof" in text for text in (*program.variables, *timed))


def call_text(name: str, arguments: Sequence[str], qubits: Sequence[str]) -> str:
    head = f"{name}({','.join(arguments)})" if arguments else name
    return f"{head} {','.join(qubits)}" if qubits else head
