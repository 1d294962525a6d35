"""What one version or dialect of OpenQASM can say and another cannot."""

import re

import numpy as np

from popqc._core import Kind, Marker
from popqc.circuit import operations
from popqc.circuit.operations import Condition
from popqc.circuit.program import Program
from popqc.errors import OptionError
from popqc.qasm.vendors import Dialect, choose

_CAST = re.compile(r"\bangle[\[(]")


def written_as(program: Program, version: int | None, dialect: str | None) -> tuple[int, Dialect]:
    """Raises `OptionError` if the program cannot be written so."""
    version, chosen = choose(version, dialect, program.version, program.dialect)
    if version != program.version:
        obstacle = _beyond_version_2(program) if version == 2 else _beyond_version_3(program)
        if obstacle:
            raise OptionError(f"OpenQASM {version} cannot express {obstacle}")
    if chosen.is_flat and (obstacle := _beyond_flat_dialects(program)):
        raise OptionError(f"the dialect {chosen.name} cannot express {obstacle}")
    return version, chosen


def as_equality(condition: Condition) -> int | None:
    """The value for which `register == value` is the same test, if there is one."""
    if condition.register.size == 1 and condition.value <= 1:
        return 1 - condition.value if condition.negated else condition.value
    return None if condition.negated or condition.bit is not None else condition.value


def _beyond_version_3(program: Program) -> str | None:
    opaque = (gate.name for gate in program.declarations if gate.body is None)
    return next((f"the opaque gate '{name}'" for name in opaque), None)


def _beyond_version_2(program: Program) -> str | None:
    if program.inputs:
        return f"the free parameter '{program.inputs[0].name}'"
    if any(op.condition and as_equality(op.condition) is None for op in program.operations):
        return "a condition other than that a whole register equals a number"
    return _beyond_single_statements(program)


def _beyond_flat_dialects(program: Program) -> str | None:
    for register, bit, value, negated in filter(None, (op.condition for op in program.operations)):
        if negated and (value > 1 or (bit is None and register.size > 1)):
            return "a test of a register for inequality"
    if operations.BARRIER in program.census().called:
        return "'barrier'"
    return _beyond_single_statements(program)


def _beyond_single_statements(program: Program) -> str | None:
    """For a language in which a condition stands in front of each statement."""
    if program.variables:
        return f"'{program.variables[0]}'"
    has_angles = any(free.type.startswith("angle") for free in program.inputs)
    for operation in program.operations:
        if operation.text is not None:
            return f"this {operation.name}: {operation.text}"
        if has_angles and any(_CAST.search(str(given)) for given in operation.arguments):
            return f"the cast in an angle of '{operation.name}'"
        if operation.name == "delay" and not operation.declared:
            return "'delay'"
    kinds, args = program.gates["kind"], program.gates["arg"]
    measurements = np.flatnonzero((kinds == Kind.CALL) & (args == operations.MEASURE))
    if len(measurements) > np.count_nonzero(kinds == Kind.BIT):
        return "a measurement whose result is discarded"
    # With neither `else` nor nesting, the marks open and close in turn.
    marks = np.flatnonzero((kinds == Kind.MARK) & (program.gates["wire"] != Marker.STATEMENT))
    if np.any(program.gates["wire"][marks[1::2]] != Marker.CLOSE):
        return "'else', or a condition within a condition"
    bits = np.flatnonzero(kinds == Kind.BIT)
    conditioned_bits = bits[np.searchsorted(marks, bits) % 2 == 1]
    if np.any(kinds[conditioned_bits + 1] != Kind.MARK):
        return "a block that goes on after a measurement"
    return None
