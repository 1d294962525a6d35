"""Which of Qiskit's operations are standard gates, and how those map to popqc's library."""

import math
from collections.abc import Iterator
from typing import Any

from qiskit.circuit import ControlledGate, Instruction, Operation
from qiskit.circuit import Gate as QiskitGate
from qiskit.circuit.library import C3XGate, C4XGate, MCXGate, get_standard_gate_name_mapping

from popqc.bridge.parameters import Angle
from popqc.bridge.qiskit import vendor_gates
from popqc.bridge.qiskit.parameters import is_free
from popqc.circuit import library
from popqc.circuit.public import Gate

_RENAMED = {"c3sx": "c3sqrtx", "rcccx": "rc3x"}
_X_BY_CONTROLS = {1: "cx", 2: "ccx", 3: "c3x", 4: "c4x"}
_STANDARD = {
    _RENAMED.get(name, name): gate
    for name, gate in get_standard_gate_name_mapping().items()
    if gate.num_qubits and name not in ("delay", "measure", "reset")
} | {"c3x": C3XGate(), "c4x": C4XGate(), **vendor_gates.INSTANCES}

CLASSES = {name: gate.base_class for name, gate in _STANDARD.items()}
"""By popqc's name for the gate, or by Qiskit's if the library lacks it."""

_NAMES = {gate_class: name for name, gate_class in CLASSES.items()}


def recognize(operation: Operation, qubits: tuple[int, ...]) -> Gate | None:
    """The standard gate that this is, but for open controls. None unless its angles are bound."""
    if (name := standard_name(operation)) is None or (bound := angles(operation.params)) is None:
        return None
    return Gate(name, qubits, bound)


def standard_name(operation: Operation) -> str | None:
    """None if it must stay as it is.

    The class decides, as a name can be anything. A label or a changed name is an identity that
    noise models and backends look for, so a gate that has one stays.
    """
    gate_class = getattr(operation, "base_class", None)
    is_mcx = gate_class is MCXGate
    name = _X_BY_CONTROLS.get(operation.num_ctrl_qubits) if is_mcx else _NAMES.get(gate_class)
    if name is None or operation.label not in (None, _STANDARD[name].label):
        return None
    usual = "mcx" if is_mcx else _STANDARD[name].name
    if operation.name != (f"{usual}_o{operation.ctrl_state}" if _is_open(operation) else usual):
        return None
    return name


def without_label(operation: Operation) -> Operation:
    if getattr(operation, "label", None) is None:
        return operation
    plain = operation.to_mutable()
    plain.label = None
    return plain


def is_gate(operation: Operation) -> bool:
    """Tell whether it is a gate or stands for gates, as a Clifford or an initialization does."""
    if isinstance(operation, QiskitGate) or not isinstance(operation, Instruction):
        return True
    return operation.definition is not None


def name_of_class(operation: Operation) -> str | None:
    """popqc's name for a standard gate with closed controls, whatever its own name and angles."""
    return None if _is_open(operation) else _NAMES.get(getattr(operation, "base_class", None))


def usual_name(operation: Operation) -> str:
    """Qiskit's name for a gate that has a `name_of_class`."""
    return str(_STANDARD[_NAMES[operation.base_class]].name)


def is_lookalike(operation: Operation) -> bool:
    """Tell whether it has the name of a standard gate without being that gate."""
    standard = None if operation.name in library.VENDOR_GATES else CLASSES.get(operation.name)
    return standard is not None and getattr(operation, "base_class", None) is not standard


def _is_open(operation: Operation) -> bool:
    """Tell whether one of its controls acts on |0>."""
    return (
        isinstance(operation, ControlledGate)
        and operation.ctrl_state != 2**operation.num_ctrl_qubits - 1
    )


def control_flips(operation: Operation, qubits: tuple[int, ...]) -> list[Gate]:
    """The gates that, before and after the gate with closed controls, give this one."""
    if not _is_open(operation):
        return []
    controls = enumerate(qubits[: operation.num_ctrl_qubits])
    return [Gate("x", (qubit,)) for bit, qubit in controls if not operation.ctrl_state >> bit & 1]


def expand(gate: Gate, directed: bool) -> tuple[list[Gate], Angle]:
    """Return a standard gate as gates of the library, and the global phase that they lack.

    With `directed`, every CX points from the gate's first qubit to its second.
    """
    if gate.name in library.NUMBERS:
        return [gate], 0.0
    definition = CLASSES[gate.name](*gate.params).definition
    gates, phase = [], _plain(definition.global_phase)
    for instruction in definition.data:
        qubits = tuple(gate.qubits[definition.find_bit(q).index] for q in instruction.qubits)
        name = _NAMES[instruction.operation.base_class]
        part = Gate(name, qubits, tuple(map(_plain, instruction.params)))
        parts, lacking = expand(part, directed)
        gates += parts
        phase += lacking
    return list(_turned(gates, gate.qubits)) if directed else gates, phase


def _plain(angle: Angle) -> Angle:
    return angle if is_free(angle) else float(angle)


def _turned(gates: list[Gate], pair: tuple[int, ...]) -> Iterator[Gate]:
    hadamards = [Gate("h", (qubit,)) for qubit in pair]
    for gate in gates:
        if gate == Gate("cx", pair[::-1]):
            yield from (*hadamards, Gate("cx", pair), *hadamards)
        else:
            yield gate


def angles(params: list[Any]) -> tuple[float, ...] | None:
    """None unless all are bound."""
    if any(map(is_free, params)):
        return None
    try:
        values = tuple(map(float, params))
    except TypeError:  # Not real.
        return None
    return values if all(map(math.isfinite, values)) else None
