"""Names a program's registers and operations for output, and declares them."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from popqc.circuit import library
from popqc.circuit._counting import called_operations
from popqc.circuit.operations import PHYSICAL, Call, Condition, Operation, Register, Role
from popqc.circuit.program import Program
from popqc.qasm import dialects
from popqc.qasm._numerals import angle_text
from popqc.qasm.symbolic import formal_names
from popqc.qasm.versions import as_equality
from popqc.records import TURN

_BASIC = ("h", "x", "rz", "cx")
_RENAMED = {2: {"u": "U"}, 3: {"u": "U", "cu1": "cp"}}
_STEPS = {"h": "h", "x": "x", "cx": "cx", "p": "u1({})", "phase": "gphase({})"}
_BUILTIN_STEPS = _STEPS | {"h": "U(pi/2,0,pi)", "x": "U(pi,0,pi)", "cx": "CX", "p": "U(0,0,{})"}
_FUNCTIONS_IN_3 = dict(dialects.FUNCTION_NAMES.values())


class Spelling:
    """A program's own names stay, unless the version reserves them; then `_` is appended.

    An OpenQASM 2 program that has taken a name of qelib1.inc is written without that file.
    """

    def __init__(self, program: Program, version: int) -> None:
        self._program, self._version = program, version
        own = [register.name for register in program.registers]
        own += [free.name for free in program.inputs] + [gate.name for gate in program.declarations]
        included = dialects.INCLUDES[dialects.INCLUDE_OF[version]]
        self._includes = version == 3 or included.isdisjoint(own)
        self._reserved = dialects.KEYWORDS[version] | (included if self._includes else set())
        self._taken = set(own)
        self._own = {name: self._own_name(name) for name in own}
        self._defined = {
            name: self._unused(name) for name in self._used_gates() if self._needs_definition(name)
        }
        self._standard = self._defined | _RENAMED[version]

    def operation_names(self) -> list[str]:
        standard = [self._standard.get(name, name) for name in library.NUMBERS]
        return standard + list(map(self._operation, self._program.operations[len(standard) :]))

    def labels(self, quantum: bool) -> list[tuple[int, str, str, bool]]:
        registers = [r for r in self._program.registers if r.quantum == quantum]
        firsts = accumulate((register.size for register in registers), initial=0)
        return [(first, *self._label(r)) for first, r in zip(firsts, registers, strict=False)]

    def header(self) -> Iterator[str]:
        yield f"OPENQASM {self._version}.0;"
        if self._includes:
            yield f'include "{dialects.INCLUDE_OF[self._version]}";'
        for free in self._program.inputs:
            yield f"input {free.type} {self._own[free.name]};"
        yield from map(self._standard_definition, self._defined)
        for name, params, qubits, body in self._program.declarations:
            if body is None:
                yield f"opaque {_call(self._own[name], params, qubits)};"
            else:
                formals = formal_names("a", len(qubits), self._taken)
                statements = [self._statement(call, formals) for call in body]
                yield self._definition(_call(self._own[name], params, formals), statements)
        yield from filter(None, map(self._register, self._program.registers))

    def _own_name(self, name: str) -> str:
        if name == PHYSICAL:
            return self._unused("q") if self._version == 2 else name
        if self._version < self._program.version and not re.fullmatch(r"[a-z]\w*", name, re.ASCII):
            return self._unused("r_" + re.sub(r"\W", "_", name, flags=re.ASCII))
        return self._unused(name) if name in self._reserved else name

    def _unused(self, name: str) -> str:
        while name in self._taken or name in self._reserved:
            name += "_"
        self._taken.add(name)
        return name

    def _used_gates(self) -> list[str]:
        program = self._program
        called = called_operations(program.gates, len(program.operations))
        used = [program.operations[number] for number in called]
        used += [call.operation for gate in program.declarations for call in gate.body or ()]
        names = {operation.name for operation in used if not operation.declared}
        return [name for name in library.NUMBERS if name in names or name in _BASIC]

    def _needs_definition(self, name: str) -> bool:
        if name in _RENAMED[self._version]:
            return False
        taken = name in self._own.values()
        return taken or not self._includes or name not in dialects.UNDECLARED_IN[self._version]

    def _operation(self, operation: Operation) -> str:
        if operation.condition:
            return self._condition(operation.condition)
        if operation.role in (Role.ELSE, Role.END):
            return "" if self._version == 2 else "} else {" if operation.role == Role.ELSE else "}"
        if operation.declared:
            name = self._own[operation.name]
        elif operation.name == "delay":
            return f"delay[{operation.arguments[0]}]"
        else:
            name = self._standard.get(operation.name, operation.name)
        return _call(name, [self._expression(text) for text in operation.arguments], ())

    def _expression(self, text: str) -> str:
        if self._version == 2:
            return text

        def respell(word: re.Match[str]) -> str:
            return (_FUNCTIONS_IN_3 if word[2] else self._own).get(word[1], word[1]) + word[2]

        return re.sub(r"\b([^\W\d]\w*)(\(?)", respell, text).replace("^", "**")

    def _condition(self, condition: Condition) -> str:
        register, bit, value, negated = condition
        name = self._own[register.name]
        if self._version == 2:
            return f"if({name}=={as_equality(condition)}) "
        if bit is not None or register.scalar:
            name += "" if bit is None else f"[{bit}]"
            if value <= 1:
                return f"if ({'' if value ^ negated else '!'}{name}) {{"
        return f"if ({name} {'!=' if negated else '=='} {value}) {{"

    def _label(self, register: Register) -> tuple[str, str, bool]:
        name = self._own[register.name]
        if name == PHYSICAL or (register.scalar and self._version == 3):
            return name, "", register.scalar
        return f"{name}[", "]", False

    def _register(self, register: Register) -> str | None:
        name, size = self._own[register.name], f"[{register.size}]"
        if self._version == 2:
            return f"{'qreg' if register.quantum else 'creg'} {name}{size};"
        kind = ("qubit" if register.quantum else "bit") + ("" if register.scalar else size)
        return None if name == PHYSICAL else f"{kind} {name};"

    def _statement(self, call: Call, formals: Sequence[str]) -> str:
        return _call(self._operation(call.operation), (), [formals[qubit] for qubit in call.qubits])

    def _standard_definition(self, name: str) -> str:
        gate = library.GATES[library.NUMBERS[name]]
        params = [f"p{index}" for index in range(gate.params)]
        statements = []
        for step, factors in library.linear_form(gate.body, gate.params):
            angle = _linear_text(step.angle, factors, params)
            head = (_STEPS if self._includes else _BUILTIN_STEPS)[step.name].format(angle)
            statements.append(_call(head, (), [f"a{qubit}" for qubit in step.qubits]))
        qubits = [f"a{index}" for index in range(gate.qubits)]
        return self._definition(_call(self._defined[name], params, qubits), statements)

    def _definition(self, heading: str, statements: Sequence[str]) -> str:
        written = (s for s in statements if self._version == 3 or not s.startswith("gphase("))
        return f"gate {heading} {{ {''.join(f'{statement}; ' for statement in written)}}}"


def _linear_text(constant: float, factors: Sequence[float], params: Sequence[str]) -> str:
    """A zero is left out, because OpenQASM 3 cannot add an integer to an angle."""
    terms = "".join(f"{f:+}*{param}" for f, param in zip(factors, params, strict=True) if f)
    if terms and not constant:
        return terms.removeprefix("+")
    return angle_text(int(constant * TURN / 2)) + terms


def _call(name: str, arguments: Sequence[str], qubits: Sequence[str]) -> str:
    head = f"{name}({','.join(arguments)})" if arguments else name
    return f"{head} {','.join(qubits)}" if qubits else head
