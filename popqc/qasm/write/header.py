"""The lines before the first instruction: the version, inputs, definitions and registers."""

import re
from collections import deque
from collections.abc import Iterator, Sequence

from popqc.circuit import library
from popqc.circuit.operations import PHYSICAL, Declaration, Register
from popqc.circuit.program import Program, Variable
from popqc.qasm.write._numerals import angle_text
from popqc.qasm.write.naming import Names, call_text
from popqc.support.angles import TURN

_PRAGMAS = ("pragma", "#")
# How each part of a lowering is written: with the standard file, and without it.
_PARTS = {"h": "h", "x": "x", "cx": "cx", "p": "u1({})", "phase": "gphase({})"}
_BUILTIN_PARTS = _PARTS | {"h": "U(pi/2,0,pi)", "x": "U(pi,0,pi)", "cx": "CX", "p": "U(0,0,{})"}
_BUILTIN_PARTS_OF = {2: _BUILTIN_PARTS, 3: _BUILTIN_PARTS | {"cx": "cx"}}
_CX_IN_3 = ["U(pi/2,0,pi) a1", "ctrl @ U(0,0,pi) a0,a1", "U(pi/2,0,pi) a1"]
"""Readers agree on a controlled `U` only where its first angle is 0."""
_RXX_BY_P2 = ["cx a0,a1", "rx(p2) a0", "cx a0,a1"]
_BODIES = {
    "cu3": ["cu(p0,p1,p2,0.0) a0,a1"],
    **{name: ["rz(-p1) a0", "rx(p0) a0", "rz(p1) a0"] for name in ("r", "prx")},
    "gpi": ["rz(-p0) a0", "x a0", "rz(p0) a0"],
    "gpi2": ["rz(-p0) a0", "rx(pi/2) a0", "rz(p0) a0"],
    "ms": ["rz(-p0) a0", "rz(-p1) a1", *_RXX_BY_P2, "rz(p0) a0", "rz(p1) a1"],
    "xy": ["cx a0,a1", "h a0", "crz(-p0) a1,a0", "h a0", "cx a0,a1"],
    "ecr": ["s a0", "rx(pi/2) a1", "cx a0,a1", "x a0"],
    "ryy": ["cy a0,a1", "ry(p0) a0", "cy a0,a1"],
    "rzx": ["cz a0,a1", "rx(p0) a1", "cz a0,a1"],
    "rxx": ["cx a0,a1", "rx(p0) a0", "cx a0,a1"],
    "rzz": ["cx a0,a1", "rz(p0) a1", "cx a0,a1"],
}
"""In gates of the standard files. Their lowerings have a phase, which version 2 would lose, or
halve a parameter, which in version 3 is an angle and may have wrapped."""


def header(program: Program, names: Names) -> Iterator[str]:
    yield f"OPENQASM {names.version}.0;"
    if names.include:
        yield f'include "{names.include}";'
    yield from (names.handed_on(text) for text in program.variables if text.startswith(_PRAGMAS))
    yield from _in_order(list(_declarations(program, names)), program)


def _declarations(program: Program, names: Names) -> Iterator[tuple[str, str]]:
    """Each line, after the name of the input or the output that it declares, if any."""
    for free in program.inputs:
        size = "" if names.in_full or "[" in free.type else "[64]"  # Cirq demands one.
        yield free.name, f"input {free.type}{size} {names.own[free.name]};"
    for name in names.defined:
        yield "", _standard_definition(name, names)
    for declaration in program.declarations:
        if declaration.name not in names.built_in:
            yield "", _own_declaration(declaration, names)
    for register in program.registers:
        if names.own[register.name] != PHYSICAL:
            yield "" if register.quantum else register.name, _register(register, names)
    for text in program.variables:
        if not text.startswith(_PRAGMAS):
            variable = Variable.declared_by(text)
            name = variable.name if variable and variable.kind != "stretch" else ""
            yield name, names.handed_on(text)


def _in_order(lines: list[tuple[str, str]], program: Program) -> Iterator[str]:
    """An input waits for the inputs that were declared before it, and an output for the outputs.

    Variables that popqc has made come last. Waiting moves a line behind nothing that needs it,
    as declarations name no outputs, and only those inputs that came earlier.
    """
    if not program.variables:
        yield from (line for _, line in lines)
        return
    inputs, due = program.input_types, (deque[str](), deque[str]())
    declared = dict.fromkeys(name for name, _ in lines if name)
    for name in dict.fromkeys([*program.declared_order, *declared]):
        if name in declared:
            due[name in inputs].append(name)
    waiting: dict[str, str] = {}
    for name, line in lines:
        if not name:
            yield line
            continue
        waiting[name], queue = line, due[name in inputs]
        while queue and queue[0] in waiting:
            yield waiting.pop(queue.popleft())


def _register(register: Register, names: Names) -> str:
    name = names.own[register.name]
    if names.version == 2:
        return f"{'qreg' if register.quantum else 'creg'} {name}[{register.size}];"
    kind = "qubit" if register.quantum else "output bit" if register.output else "bit"
    return f"{kind} {name};" if register.scalar else f"{kind}[{register.size}] {name};"


def _own_declaration(declaration: Declaration, names: Names) -> str:
    name, params, qubits, body, _ = declaration
    if body is None:
        return f"opaque {call_text(names.own[name], params, qubits)};"
    formals = names.formal_qubits(len(qubits))
    statements = [
        call_text(names.operation(call.operation), (), [formals[qubit] for qubit in call.qubits])
        for call in body
    ]
    return _definition(call_text(names.own[name], params, formals), statements, names)


def _standard_definition(name: str, names: Names) -> str:
    gate = library.GATES[library.NUMBERS[name]]
    params = [f"p{index}" for index in range(gate.params)]
    qubits = [f"a{index}" for index in range(gate.qubits)]
    heading = call_text(names.defined[name], params, qubits)
    if names.include and name in _BODIES:
        return _definition(heading, _BODIES[name], names)
    if name == "cx" and names.version == 3:
        return _definition(heading, _CX_IN_3, names)
    templates = _PARTS if names.has_basic_gates else _BUILTIN_PARTS_OF[names.version]
    statements = []
    for part, factors in library.linear_form(gate.body, gate.params):
        head = templates[part.name].format(_linear_text(part.angle, factors, params))
        head = re.sub(r"^\w+", lambda gate: names.in_definitions(gate[0]), head)
        statements.append(call_text(head, (), [qubits[qubit] for qubit in part.qubits]))
    return _definition(heading, statements, names)


def _definition(heading: str, statements: Sequence[str], names: Names) -> str:
    written = (s for s in statements if names.in_full or not s.startswith("gphase("))
    return f"gate {heading} {{ {''.join(f'{statement}; ' for statement in written)}}}"


def _linear_text(constant: float, factors: Sequence[float], params: Sequence[str]) -> str:
    """The text of constant * π + the sum of factor * param."""
    terms = "".join(f"{f:+}*{param}" for f, param in zip(factors, params, strict=True) if f)
    if terms and not constant:
        return terms.removeprefix("+")
    return angle_text(int(constant * TURN / 2)) + terms
