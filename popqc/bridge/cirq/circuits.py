"""The way of a `cirq.Circuit` into a run, and back."""

from collections.abc import Iterator
from typing import Any

import cirq

from popqc.bridge import composites
from popqc.bridge.cirq.gates import ARGUMENTS, ROTATIONS, TABLE
from popqc.bridge.cirq.phases import phase_of, with_phase, with_phase_rule
from popqc.bridge.encoder import Action, Reading
from popqc.bridge.fences import Fence
from popqc.bridge.parameters import Angle
from popqc.bridge.sympy_parameters import SympyParameters, from_half_turns, to_half_turns
from popqc.bridge.tables import TableConversion, placed
from popqc.options import Options


class CirqConversion(TableConversion[cirq.AbstractCircuit]):
    table = TABLE

    def __init__(self, circuit: cirq.AbstractCircuit, options: Options) -> None:
        self._circuit, self._qubits = circuit, sorted(circuit.all_qubits())
        is_placed = any(isinstance(qubit, cirq.GridQubit | cirq.GridQid) for qubit in self._qubits)
        options = with_phase_rule(options, circuit)
        super().__init__(options, SympyParameters(), len(self._qubits), is_placed=is_placed)

    def _read(self, options: Options) -> Iterator[Reading]:
        places = {qubit: place for place, qubit in enumerate(self._qubits)}
        for operation in self._circuit.all_operations():
            qubits = tuple(places[qubit] for qubit in operation.qubits)
            inner = _unconditioned(operation) if options.named_basis and qubits else operation
            if not _has_tags(inner) and (actions := self._actions_of(inner)) is not None:
                is_conditioned = inner is not operation
                yield Reading(operation, qubits, placed(actions, qubits), True, is_conditioned)
            else:
                yield Reading(operation, qubits, is_gate=_is_gate(_bare(operation)))

    def _describe(self, fence: Reading) -> Fence:
        operation = _bare(fence.instruction)
        name = type(operation.gate or operation).__name__.lstrip("_")
        name = f"tagged {name}" if _has_tags(_unconditioned(fence.instruction)) else name
        return Fence(name, self._within(operation), isinstance(operation, cirq.CircuitOperation))

    def _within(self, operation: cirq.Operation) -> list[Action] | None:
        """For a subcircuit, its gates, if each of them is one standard gate."""
        if not isinstance(operation, cirq.CircuitOperation):
            return self._actions_of(operation)
        actions = []
        for inner in filter(_is_gate, map(_bare, operation.circuit.all_operations())):
            found = self._within(inner)
            if found is None or (inner.gate and sum(bool(a.qubits) for a in found) > 1):
                return None
            actions += found
        return actions

    def _actions_of(self, operation: cirq.Operation) -> list[Action] | None:
        return self._actions(operation.gate) if set(cirq.qid_shape(operation)) <= {2} else None

    def _actions(self, gate: Any) -> list[Action] | None:
        if not type(gate).__module__.startswith("cirq."):  # A subclass may do, or mean, anything.
            return None
        if isinstance(gate, cirq.IdentityGate):
            return []
        if (phase := phase_of(gate)) is not None:
            is_fence = cirq.is_parameterized(gate) and not self._asked.drop_phase
            return None if is_fence else composites.phase(phase)
        if isinstance(gate, cirq.ControlledGate):
            values, *others = gate.control_values.expand()
            return None if others else composites.controlled(self._actions(gate.sub_gate), values)
        if isinstance(gate, cirq.FSimGate):
            return self._look_up(cirq.FSimGate, (gate.theta, gate.phi))
        is_rotation = type(gate) in ROTATIONS.values()
        if not is_rotation and isinstance(gate, cirq.EigenGate | cirq.CSwapGate):
            return self._look_up(gate, ()) or self._power(gate)
        return self._power(gate)

    def _power(self, gate: Any) -> list[Action] | None:
        known = (key for key in type(gate).__mro__ if key in TABLE.by_key or key in TABLE.bodies)
        if (key := next(known, None)) is None:
            return None
        names = ARGUMENTS.get(key, ("exponent",))
        actions = self._look_up(key, (from_half_turns(getattr(gate, name)) for name in names))
        shift = 0 if key in ROTATIONS.values() else getattr(gate, "global_shift", 0)
        if actions and shift:
            actions += composites.phase(from_half_turns(shift * gate.exponent))
        return actions

    def _build(self, key: Any, angles: tuple[Angle, ...], qubits: tuple[int, ...]) -> Any:
        return _gate(key, angles).on(*(self._qubits[qubit] for qubit in qubits))

    def _under_condition(self, action: Action, conditioned: Any) -> Any:
        return self._spelled(action).with_classical_controls(*conditioned.classical_controls)

    def _assemble(self, instructions: list[Any], phase: Angle | None) -> cirq.AbstractCircuit:
        """A circuit has only the qubits that its operations name, so idle ones get an identity."""
        busy = {qubit for operation in instructions for qubit in operation.qubits}
        instructions += [cirq.I(qubit) for qubit in self._qubits if qubit not in busy]
        if phase is not None:
            instructions = with_phase(instructions, phase)
        circuit = cirq.Circuit(instructions, tags=self._circuit.tags)
        return circuit.freeze() if isinstance(self._circuit, cirq.FrozenCircuit) else circuit


def _unconditioned(operation: cirq.Operation) -> cirq.Operation:
    """Without its classical controls, unless a tag would be lost with them."""
    if not isinstance(operation, cirq.ClassicallyControlledOperation):
        return operation
    inner = operation.without_classical_controls()
    is_whole = operation == type(operation)(inner, [*operation.classical_controls])
    return inner if is_whole else operation


def _bare(operation: cirq.Operation) -> cirq.Operation:
    """Without tags and classical controls."""
    return operation.without_classical_controls().untagged


def _has_tags(operation: Any) -> bool:
    inner = getattr(operation, "sub_operation", None)
    return bool(operation.tags) or (inner is not None and _has_tags(inner))


def _gate(key: Any, angles: tuple[Angle, ...]) -> Any:
    if isinstance(key, cirq.Gate):
        return key
    if isinstance(key, tuple):
        wrapper, inner = key
        return wrapper(_gate(inner, angles))
    if key in ROTATIONS.values():
        return key(rads=angles[0])
    names = ARGUMENTS.get(key, ("exponent",))
    return key(**dict(zip(names, map(to_half_turns, angles), strict=True)))


def _is_gate(operation: cirq.Operation) -> bool:
    if isinstance(operation, cirq.CircuitOperation):  # Even if it also measures.
        return True
    is_directive = isinstance(operation.gate, cirq.ResetChannel | cirq.WaitGate)
    return not (is_directive or cirq.is_measurement(operation))
