"""The operations that hold the global phase of a Cirq circuit."""

import cmath
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import cirq
import sympy

from popqc.bridge.parameters import Angle
from popqc.bridge.sympy_parameters import from_half_turns, to_half_turns
from popqc.options import Options


def phase_operation(phase: Angle, qubits: list[cirq.Qid]) -> cirq.Operation:
    """Make one. Cirq can neither draw nor store a `GlobalPhaseGate` with symbols."""
    qubit = next((qubit for qubit in qubits if qubit.dimension == 2), None)
    if not cirq.is_parameterized(phase):
        return cirq.global_phase_operation(cmath.rect(1, phase))
    if qubit is None:  # Cirq fails to resolve `exp(iφ)` at some values.
        return cirq.global_phase_operation(sympy.cos(phase) + 1j * sympy.sin(phase))
    exponent = to_half_turns(phase)
    return cirq.PauliStringPhasor(
        cirq.PauliString(), [qubit], exponent_neg=exponent, exponent_pos=exponent
    )


def phase_of(gate: Any) -> Angle | None:
    """None unless the gate is nothing but a phase."""
    if isinstance(gate, cirq.PauliStringPhasorGate) and gate.exponent_neg == gate.exponent_pos:
        return from_half_turns(gate.exponent_pos)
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
