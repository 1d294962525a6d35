"""The way of a `pytket.Circuit` into a run, and back."""

from collections.abc import Iterator
from typing import Any

from pytket import Circuit, OpType
from pytket.circuit import Command, Conditional, Op

from popqc.bridge import composites
from popqc.bridge.encoder import Action, Reading
from popqc.bridge.fences import Fence
from popqc.bridge.parameters import Angle
from popqc.bridge.sympy_parameters import SympyParameters, from_half_turns, to_half_turns
from popqc.bridge.tables import TableConversion, placed
from popqc.bridge.tket.gates import CONTROLLED, TABLE
from popqc.options import Options

_DIRECTIVES = ("Measure", "Reset", "Barrier", "Collapse")
"""By name, since older versions of pytket do not list all of their types."""
_REGISTERS_OF_MACHINES = ("node", "gridNode", "ringNode")
"""Those of a plain `Node`, a `SquareGrid` and a `RingArch`. A circuit's qubits lose their class."""


class TketConversion(TableConversion[Circuit]):
    table = TABLE

    def __init__(self, circuit: Circuit, options: Options) -> None:
        self._circuit, self._qubits = circuit, circuit.qubits
        is_placed = any(qubit.reg_name in _REGISTERS_OF_MACHINES for qubit in self._qubits)
        super().__init__(options, SympyParameters(), len(self._qubits), is_placed=is_placed)

    def _read(self, options: Options) -> Iterator[Reading]:
        places = {qubit: place for place, qubit in enumerate(self._qubits)}
        yield Reading(None, (), composites.phase(from_half_turns(self._circuit.phase)))
        for command in self._circuit.get_commands():
            qubits = tuple(places[qubit] for qubit in command.qubits)
            op = command.op
            is_conditioned = op.type == OpType.Conditional and bool(options.named_basis and qubits)
            inner = op.op if is_conditioned else op
            actions = None if command.opgroup else self._actions(inner, len(qubits))
            is_gate = _unconditioned(op).type.name not in _DIRECTIVES
            yield Reading(command, qubits, placed(actions, qubits), is_gate, is_conditioned)

    def _describe(self, fence: Reading) -> Fence:
        op, group = _unconditioned(fence.instruction.op), fence.instruction.opgroup
        name = f"{op.type.name} in the opgroup {group!r}" if group else op.type.name
        return Fence(name, self._actions(op, len(fence.qubits)))

    def _actions(self, op: Op, qubits: int) -> list[Action] | None:
        if op.type == OpType.PauliExpBox:
            string = "".join(pauli.name for pauli in op.get_paulis())
            return composites.pauli_rotation(string, from_half_turns(op.get_phase()))
        if not op.is_gate():
            return None
        angles = [*map(from_half_turns, op.params)]
        if op.type.name == "PhaseGadget":
            return composites.pauli_rotation("Z" * qubits, *angles)
        if target := CONTROLLED.get(op.type):
            return composites.controlled(self._look_up(target, angles), [1] * (qubits - 1))
        return self._look_up(op.type, angles)

    def _build(self, key: Any, angles: tuple[Angle, ...], qubits: tuple[int, ...]) -> Any:
        return key, [*map(to_half_turns, angles)], [self._qubits[qubit] for qubit in qubits]

    def _under_condition(self, action: Action, conditioned: Command) -> Command:
        wrapper, gate = conditioned.op, Circuit()
        kind, angles, qubits = self._spelled(action)
        for qubit in qubits:  # Only in a circuit does a gate such as `CnX` get its width.
            gate.add_qubit(qubit)
        [command] = gate.add_gate(kind, angles, qubits).get_commands()
        op = Conditional(command.op, wrapper.width, wrapper.value)
        return Command(op, [*conditioned.args[: wrapper.width], *qubits])

    def _assemble(self, instructions: list[Any], phase: Angle | None) -> Circuit:
        """Commands name a wire by its start. So the implicit swaps come last, and then discards."""
        empty = self._circuit.to_dict() | {"commands": [], "phase": "0", "discarded_qubits": []}
        unswapped = [[qubit, qubit] for qubit in empty["qubits"]]
        circuit = Circuit.from_dict(empty | {"implicit_permutation": unswapped})
        for instruction in instructions:
            if isinstance(instruction, Command):
                _add_command(circuit, instruction)
            else:
                circuit.add_gate(*instruction)
        if self._circuit.has_implicit_wireswaps:
            circuit.append(Circuit.from_dict(empty | {"created_qubits": []}))
        for qubit in self._circuit.discarded_qubits:
            circuit.qubit_discard(qubit)
        return circuit if phase is None else circuit.add_phase(to_half_turns(phase))


def _unconditioned(op: Op) -> Op:
    return _unconditioned(op.op) if op.type == OpType.Conditional else op


def _add_command(circuit: Circuit, command: Command) -> None:
    if command.op.type == OpType.Barrier:
        circuit.add_barrier(command.args, command.op.data)
    else:
        group = {"opgroup": command.opgroup} if command.opgroup else {}
        circuit.add_gate(command.op, command.args, **group)
