"""What a Qiskit `Target` allows, and how a circuit is brought within it."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from qiskit.circuit import CircuitInstruction, Gate, Operation, Parameter, QuantumCircuit
from qiskit.transpiler import PassManager, Target, TranspilerError
from qiskit.transpiler.passes import (
    CheckMap,
    GateDirection,
    GatesInBasis,
    Optimize1qGatesDecomposition,
)
from qiskit.transpiler.preset_passmanagers import generate_translation_passmanager

from popqc.bridge.qiskit import gates as qiskit_gates
from popqc.bridge.qiskit.circuits import all_instructions
from popqc.circuit import library
from popqc.circuit.bases import Basis, parse_basis
from popqc.errors import OptionError

_PROBES = [step * math.pi / 64 for step in sorted(range(-256, 257), key=abs)]
_BEYOND_BOUNDS = 8 * math.pi
_HALVINGS = 60  # They narrow that down to the rounding of an angle.
_ROUNDING = 1e-14


def basis_of(target: Target) -> Basis | None:
    """The target's standard gates with their angles, if they are universal.

    Gates that only some qubits or pairs have are left out, as long as the others suffice.
    """
    items = {name: item for name in sorted(target.operation_names) if (item := _item(target, name))}
    widths = {name: target.operation_from_name(name).num_qubits for name in items}
    places = {name: _count_places(target, name) for name in items}
    most = {widths[name]: places[name] for name in sorted(items, key=places.__getitem__)}
    common = [item for name, item in items.items() if places[name] == most[widths[name]]]
    if 2 not in most:
        common.append("cx")  # A circuit that fits the target has no use for it.
    for listed in (common, list(items.values())):
        with suppress(OptionError):
            return parse_basis(listed)
    return None


def _count_places(target: Target, name: str) -> float:
    places = target.qargs_for_operation_name(name)
    return math.inf if places is None else len(set(map(frozenset, places)))


def _item(target: Target, name: str) -> str | None:
    """How the list of a basis spells this operation. None if it has no place there."""
    operation = target.operation_from_name(name)
    standard = qiskit_gates.name_of_class(operation)
    if standard not in library.NUMBERS:
        return None
    params, is_bounded = operation.params, _is_bounded(target, name)
    if all(isinstance(param, Parameter) for param in params) and not is_bounded:
        return standard
    if len(params) > 1:
        return None
    if not is_bounded:
        fixed = qiskit_gates.angles(params)
        return f"{standard}({fixed[0]:.17f})" if fixed else None
    bounds = _bounds(lambda angle: target.supported_angle_bound(name, [angle]))
    return bounds and f"{standard}({bounds[0]:.17f}..{bounds[1]:.17f})"


def _is_bounded(target: Target, name: str) -> bool:
    """Older versions of Qiskit have no bounds."""
    return hasattr(target, "gate_has_angle_bounds") and target.gate_has_angle_bounds(name)


def _bounds(allows: Callable[[float], bool]) -> tuple[float, float] | None:
    """A target tells only whether it allows an angle, so its bounds are found by bisection."""
    inside = next(filter(allows, _PROBES), None)
    if inside is None:
        return None
    return _edge(allows, inside, -_BEYOND_BOUNDS), _edge(allows, inside, _BEYOND_BOUNDS)


def _edge(allows: Callable[[float], bool], inside: float, outside: float) -> float:
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if allows(middle) else (inside, middle)
    return inside


def _own_gates(target: Target) -> Iterator[tuple[str, Operation]]:
    """The standard gates to which the target gives a fixed angle or a name of its own."""
    for name in sorted(target.operation_names):
        operation = target.operation_from_name(name)
        if qiskit_gates.name_of_class(operation) and (
            name != qiskit_gates.usual_name(operation) or qiskit_gates.angles(operation.params)
        ):
            yield name, operation


def _is_instance(operation: Operation, offered: Operation) -> bool:
    """Tell whether it is the offered gate, with that gate's angles where those are fixed."""
    if getattr(operation, "base_class", None) is not offered.base_class:
        return False
    fixed, given = qiskit_gates.angles(offered.params), qiskit_gates.angles(operation.params)
    if not fixed or not given:
        return not fixed
    return all(abs(a - b) <= _ROUNDING for a, b in zip(fixed, given, strict=True))


def _with_operations(
    circuit: QuantumCircuit,
    replacement: Callable[[CircuitInstruction, tuple[int, ...]], Operation | None],
    places: Sequence[int] | None = None,
) -> QuantumCircuit:
    """Also in bodies. `replacement` gets a gate's qubits as the outermost circuit numbers them."""
    place_of = dict(zip(circuit.qubits, places or range(circuit.num_qubits), strict=True))
    result = circuit.copy_empty_like()
    for instruction in circuit.data:
        qubits = tuple(place_of[qubit] for qubit in instruction.qubits)
        if instruction.is_control_flow():
            flow = instruction.operation
            new = flow.replace_blocks(
                [_with_operations(body, replacement, qubits) for body in flow.blocks]
            )
        else:
            new = replacement(instruction, qubits)
        result._append(instruction if new is None else instruction.replace(operation=new))
    return result


def _named(operation: Operation, name: str) -> Operation:
    """In a circuit, a standard gate always has its usual name, so another takes a custom gate."""
    if name == qiskit_gates.usual_name(operation):
        return operation
    gate = Gate(name, operation.num_qubits, operation.params)
    gate.definition = QuantumCircuit(operation.num_qubits)
    gate.definition.append(operation, gate.definition.qubits)
    return gate


def with_usual_names(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """Put standard gates in the place of those that the target runs under names of its own."""
    own = {n: gate for n, gate in _own_gates(target) if n != qiskit_gates.usual_name(gate)}

    def usual(gate: CircuitInstruction, _: object) -> Operation | None:
        offered = own.get(gate.name)
        if offered is None or gate.label or len(gate.params) != len(offered.params):
            return None
        standard = offered.base_class(*gate.params)
        definition = getattr(gate.operation, "definition", None)
        is_same = definition is None or definition == _named(standard, gate.name).definition
        return standard if is_same and qiskit_gates.recognize(standard, ()) else None

    return _with_operations(circuit, usual) if own else circuit


def _with_own_gates(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """Undo `with_usual_names`, and make fixed angles the target's to the last digit."""
    own = list(_own_gates(target))

    def targets_own(gate: CircuitInstruction, qubits: tuple[int, ...]) -> Operation | None:
        if not gate.is_standard_gate() or gate.label:
            return None
        for name, offered in own:
            if _is_instance(gate.operation, offered) and target.instruction_supported(name, qubits):
                is_fixed = qiskit_gates.angles(offered.params)
                return _named(offered if is_fixed else gate.operation, name)
        return None

    return _with_operations(circuit, targets_own) if own else circuit


def conform(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """Return the circuit in the target's gates and directions: itself, if it is in them.

    A target without operations allows them all. Raises `TranspilerError` if it cannot be done.
    """
    if not target.operation_names or _is_supported(circuit, target):
        return circuit
    renamed = _with_own_gates(circuit, target)
    if renamed is not circuit and _is_supported(renamed, target):
        return renamed
    for instruction in all_instructions(circuit):
        # Qiskit's translation goes by the name.
        if qiskit_gates.is_lookalike(instruction.operation):
            raise TranspilerError(f"cannot translate a custom gate named {instruction.name!r}")
    translation = generate_translation_passmanager(
        target,
        list(target.operation_names),
        coupling_map=target.build_coupling_map(),
        approximation_degree=1.0,  # By default it approximates up to the target's error rates.
        qubits_initially_zero=False,
    )
    translation.append(Optimize1qGatesDecomposition(target=target))
    try:
        translated = translation.run(circuit)
    except KeyError as error:  # Qiskit's word for a bounded angle that it has no rule to wrap.
        raise TranspilerError(f"an angle is outside the target's bounds: {error}") from error
    if not _is_supported(translated, target):
        raise TranspilerError("the circuit cannot be put into the target's gates")
    return translated


def directed(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """Turn two-qubit gates the way that the target's pairs point, in any one-qubit gates."""
    coupling = target.build_coupling_map()
    return circuit if coupling is None else PassManager([GateDirection(coupling)]).run(circuit)


def check_routed(circuit: QuantumCircuit, target: Target) -> None:
    if target.num_qubits is not None and 0 < target.num_qubits < circuit.num_qubits:
        raise TranspilerError("the circuit has more qubits than the target")
    if not _analyze(CheckMap(target), circuit, "is_swap_mapped"):
        raise TranspilerError("the circuit does not fit the target's coupling map; route it first")


def _is_supported(circuit: QuantumCircuit, target: Target) -> bool:
    """Qiskit's own analysis looks at names and qubits alone."""
    if not _analyze(GatesInBasis(target=target), circuit, "all_gates_in_basis"):
        return False
    limited = {name for name, _ in _own_gates(target)}
    limited |= {name for name in target.operation_names if _is_bounded(target, name)}
    return not limited or all(
        target.instruction_supported(gate.name, parameters=gate.params)
        for gate in all_instructions(circuit)
        if gate.name in limited
    )


def _analyze(analysis: Any, circuit: QuantumCircuit, verdict: str) -> bool:
    manager = PassManager([analysis])
    manager.run(circuit)
    return bool(manager.property_set[verdict])
