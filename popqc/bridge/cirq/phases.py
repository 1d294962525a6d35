"""The operations that hold the global phase of a Cirq circuit."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import cirq
import sympy

from popqc.bridge.parameters import Angle
from popqc.bridge.sympy_parameters import from_half_turns, to_half_turns
from popqc.options import Options

_POWERS = (cirq.XPowGate, cirq.YPowGate, cirq.ZPowGate)
_ROUNDING = 1e-14


def with_phase(operations: list[cirq.Operation], phase: Angle) -> list[cirq.Operation]:
    """Add a global phase to them.

    Cirq can neither draw nor store a `GlobalPhaseGate` with symbols. So that part goes into the
    global shifts of rotations by the same symbols, or else into two rotations that cancel.
    """
    terms = _terms_of(to_half_turns(phase))
    if cirq.is_parameterized(phase):
        operations = [_shifted(operation, terms) for operation in operations]
    constant = terms.pop(1)
    if terms:
        qubit = next((q for op in operations for q in op.qubits if q.dimension == 2), None)
        operations += _cancelling(sympy.Add(*(factor * t for t, factor in terms.items())), qubit)
    if abs(math.remainder(constant, 2)) > _ROUNDING:
        operations.append(cirq.global_phase_operation(cmath.rect(1, math.pi * constant)))
    return operations


def _terms_of(value: Angle) -> dict[Any, Any]:
    """Give each term with symbols its factor, and 1 the constant."""
    terms = sympy.expand_mul(value).as_coefficients_dict()
    free = {term: factor for term, factor in terms.items() if term.free_symbols}
    return free | {1: sum(float(term * terms[term]) for term in terms if term not in free)}


def _shifted(operation: cirq.Operation, terms: dict[Any, Any]) -> cirq.Operation:
    """If the phase has a multiple of the rotation's exponent, move that out of `terms` into it."""
    gate = operation.gate
    power = next((power for power in _POWERS if isinstance(gate, power)), None)
    is_plain = type(operation) is cirq.GateOperation and type(gate).__module__.startswith("cirq.")
    if not (power and is_plain and cirq.qid_shape(gate) == (2,) and cirq.is_parameterized(gate)):
        return operation
    own = _terms_of(gate.exponent)
    constant = own.pop(1)
    ratios = [float(terms.get(term, 0) / factor) for term, factor in own.items()]
    if not ratios or not ratios[0] or max(ratios) - min(ratios) > _ROUNDING:
        return operation
    for term in own:
        del terms[term]
    terms[1] -= ratios[0] * constant
    shifted = power(exponent=gate.exponent, global_shift=gate.global_shift + ratios[0])
    return shifted.on(*operation.qubits)


def _cancelling(half_turns: Angle, qubit: cirq.Qid | None) -> list[cirq.Operation]:
    """Make the operations for a phase with symbols."""
    if qubit is None:  # Cirq fails to resolve `exp(iφ)` at some values.
        phase = from_half_turns(half_turns)
        return [cirq.global_phase_operation(sympy.cos(phase) + 1j * sympy.sin(phase))]
    return [cirq.ZPowGate(exponent=half_turns, global_shift=1)(qubit), cirq.Z(qubit) ** -half_turns]


def phase_of(gate: Any) -> Angle | None:
    """None unless the gate is nothing but a phase."""
    if not isinstance(gate, cirq.GlobalPhaseGate):
        return None
    factor = gate.coefficient
    return sympy.arg(factor) if cirq.is_parameterized(gate) else cmath.phase(complex(factor))


def with_phase_rule(options: Options, circuit: cirq.AbstractCircuit) -> Options:
    """Set `drop_phase` if the circuit measures and has no phase, since devices refuse one."""
    is_refused = cirq.is_measurement(circuit) and all(phase_of(g) is None for g in _gates(circuit))
    return replace(options, drop_phase=True) if is_refused else options


def _gates(circuit: cirq.AbstractCircuit) -> Iterator[Any]:
    """With those of its subcircuits."""
    for operation in circuit.all_operations():
        inner = operation.untagged
        if isinstance(inner, cirq.CircuitOperation):
            yield from _gates(inner.circuit)
        else:
            yield inner.gate
