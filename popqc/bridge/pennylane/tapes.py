"""The way of a PennyLane tape into a run, and back."""

import warnings
from collections.abc import Collection, Iterator
from typing import Any

import pennylane as qml
from pennylane.allocation import Allocate, Deallocate
from pennylane.operation import Operator
from pennylane.ops import Adjoint, Conditional, Controlled, MidMeasure
from pennylane.tape import QuantumScript

from popqc.bridge import composites
from popqc.bridge.encoder import Action, Reading
from popqc.bridge.fences import Fence
from popqc.bridge.parameters import Angle
from popqc.bridge.pennylane.gates import TABLE
from popqc.bridge.pennylane.parameters import TensorParameters, is_trainable
from popqc.bridge.pennylane.wires import in_order_of, uses_wires, wires_of, work_wires
from popqc.bridge.tables import TableConversion, placed
from popqc.options import Options

_DIRECTIVES = (qml.Barrier, qml.Snapshot, MidMeasure, Allocate, Deallocate)


class TapeConversion(TableConversion[QuantumScript]):
    """Use it on the thread that traces the tensors, and where operators are not being recorded."""

    table = TABLE

    def __init__(self, tape: QuantumScript, options: Options) -> None:
        self._tape, self._wires = tape, wires_of(tape.operations)
        self._has_marks = _has_marks(tape)
        marked = [tape.par_info[i] for i in tape.trainable_params] if self._has_marks else []
        self._marked = {(id(about["op"]), about["p_idx"]) for about in marked}
        self._tensors = TensorParameters()
        super().__init__(options, self._tensors, len(self._wires), is_placed=False)

    def _read(self, options: Options) -> Iterator[Reading]:
        places = {wire: place for place, wire in enumerate(self._wires)}
        unused = set(self._wires)
        for place, operator in enumerate(self._tape.operations):
            is_conditioned = bool(options.named_basis) and _is_conditioned_gate(operator)
            inner = operator.base if is_conditioned else operator
            if not self._has_marked_number(operator) and (actions := self._actions(inner)):
                qubits = tuple(places[wire] for wire in operator.wires)
                yield Reading(operator, qubits, placed(actions, qubits), True, is_conditioned)
            elif type(operator) is not qml.Identity:  # `_assemble` keeps the wires of those.
                covered = self._covered(
                    operator, unused, is_preparation=place < self._tape.num_preps
                )
                qubits = tuple(places[wire] for wire in covered)
                yield Reading(operator, qubits, is_gate=_is_gate(operator))
            if uses_wires(operator):
                unused.difference_update(operator.wires)

    def _describe(self, fence: Reading) -> Fence:
        operator = fence.instruction
        inner = operator.base if isinstance(operator, Conditional) else operator
        return Fence(operator.name, self._actions(inner))

    def _covered(
        self, fence: Operator, unused: Collection[Any], *, is_preparation: bool
    ) -> list[Any]:
        """The wires on which no gate may pass it. A decomposition may need its work wires clean."""
        if is_preparation or not fence.wires or isinstance(fence, qml.Snapshot):
            return self._wires
        others = [wire for wire in work_wires(fence) if wire in self._wires]
        if isinstance(fence, Allocate):  # So that the order of the wires can be restored.
            others = [wire for wire in self._wires if wire in unused]
        return list(dict.fromkeys([*fence.wires, *others]))

    def _has_marked_number(self, operator: Operator) -> bool:
        """A plain number that is trainable would not carry its derivative into a sum."""
        return any(
            (id(operator), index) in self._marked and not is_trainable(angle)
            for index, angle in enumerate(operator.data)
        )

    def _actions(self, operator: Operator) -> list[Action] | None:
        kind = type(operator)
        if _has_id(operator) or not kind.__module__.startswith("pennylane."):
            return None
        if any(qml.math.ndim(angle) for angle in operator.data):  # A batch, or a matrix.
            return None
        angles = map(self._tensors.read, operator.data)
        if kind is qml.PauliRot:
            return composites.pauli_rotation(operator.hyperparameters["pauli_word"], *angles)
        if kind is qml.MultiRZ:
            return composites.pauli_rotation("Z" * len(operator.wires), *angles)
        if (actions := self._look_up(kind, angles)) is not None:
            return actions
        if isinstance(operator, Adjoint) and (actions := self._actions(operator.base)):
            return composites.inverse(actions)
        if isinstance(operator, Controlled) and not operator.work_wires:
            return composites.controlled(self._actions(operator.base), operator.control_values)
        return None

    def _build(self, key: Any, angles: tuple[Angle, ...], qubits: tuple[int, ...]) -> Operator:
        if isinstance(key, tuple):
            wrapper, inner = key
            return wrapper(self._build(inner, angles, qubits))
        return key(
            *map(self._tensors.write, angles), wires=[self._wires[qubit] for qubit in qubits]
        )

    def _under_condition(self, action: Action, conditioned: Conditional) -> Operator:
        return Conditional(conditioned.meas_val, self._spelled(action))

    def _assemble(self, instructions: list[Operator], phase: Angle | None) -> QuantumScript:
        instructions = in_order_of(self._tape.operations, instructions, self._tape.num_preps)
        terms = [] if phase is None else [self._tensors.write(-phase)]
        # A framework gives no gradient for a tensor on which the result does not depend.
        if terms := terms + [0 * tensor for tensor in self._tensors.cancelled()]:
            instructions.append(qml.GlobalPhase(sum(terms[1:], terms[0])))
        tape = self._tape.copy(operations=instructions, measurements=self._tape.measurements)
        if self._has_marks:
            tape.trainable_params = [
                index for index, about in enumerate(tape.par_info) if self._is_trainable(**about)
            ]
        return tape

    def _is_trainable(self, op: Operator, p_idx: int, **_: object) -> bool:
        return (id(op), p_idx) in self._marked or bool(qml.math.requires_grad(op.data[p_idx]))


def _is_conditioned_gate(operator: Operator) -> bool:
    return type(operator) is Conditional and bool(operator.wires) and not _has_id(operator)


def _is_gate(operator: Operator) -> bool:
    if isinstance(operator, Conditional):
        return _is_gate(operator.base)
    return not isinstance(operator, _DIRECTIVES)


def _has_marks(tape: QuantumScript) -> bool:
    """Tell whether `trainable_params` has been set. If not, it lists even a parameter added now."""
    longer = tape.copy()
    longer.operations.append(qml.GlobalPhase(0.0))
    return len(longer.trainable_params) < len(longer.par_info)


def _has_id(operator: Operator) -> bool:
    with warnings.catch_warnings():  # It is deprecated, and merely asking for it warns.
        warnings.simplefilter("ignore", qml.exceptions.PennyLaneDeprecationWarning)
        return getattr(operator, "id", None) is not None
