"""What one version of OpenQASM can say and the other cannot."""

import numpy as np

from popqc._core import Kind, Marker
from popqc.circuit import operations
from popqc.circuit.operations import Condition
from popqc.circuit.program import Program
from popqc.errors import OptionError


def check_expressible(program: Program, version: int) -> None:
    if version not in (2, 3):
        raise OptionError(f"the OpenQASM version must be 2 or 3, not {version!r}")
    if version == program.version:
        return
    if obstacle := (_beyond_version_2 if version == 2 else _beyond_version_3)(program):
        raise OptionError(f"OpenQASM {version} cannot express {obstacle}")


def as_equality(condition: Condition) -> int | None:
    """The value for which `register == value` is the same test, if there is one."""
    if condition.register.size == 1 and condition.value <= 1:
        return condition.value ^ condition.negated
    return None if condition.negated or condition.bit is not None else condition.value


def _beyond_version_3(program: Program) -> str | None:
    opaque = (gate.name for gate in program.declarations if gate.body is None)
    return next((f"the opaque gate '{name}'" for name in opaque), None)


def _beyond_version_2(program: Program) -> str | None:
    if program.inputs:
        return f"the free parameter '{program.inputs[0].name}'"
    for operation in program.operations:
        if operation.name == "delay":
            return "'delay'"
        if operation.condition and as_equality(operation.condition) is None:
            return "a condition other than that a whole register equals a number"
    kinds, args = program.gates["kind"], program.gates["arg"]
    measurements = np.flatnonzero((kinds == Kind.CALL) & (args == operations.MEASURE))
    if len(measurements) > np.count_nonzero(kinds == Kind.BIT):
        return "a measurement whose result is discarded"
    marks = np.flatnonzero(kinds == Kind.MARK)
    if np.any(program.gates["wire"][marks[1::2]] != Marker.CLOSE):
        return "'else', or a condition within a condition"
    for start, end in zip(marks[::2], marks[1::2], strict=True):
        if Kind.BIT in kinds[start : end - 1]:
            return "a block that goes on after a measurement"
    return None
