"""What a Qiskit `Target` allows, and how a circuit is brought within it."""

from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.transpiler import PassManager, Target, TranspilerError
from qiskit.transpiler.passes import CheckMap, GatesInBasis, Optimize1qGatesDecomposition
from qiskit.transpiler.preset_passmanagers import generate_translation_passmanager

from popqc.interop import gates


def options_for(target: Target) -> dict[str, Any]:
    """The options of `optimize` whose result is nearest to what the target runs."""
    names = set(target.operation_names)
    basis = "auto"
    if {"rz", "sx"} <= names:
        basis = "ibm-cz" if "cz" in names and "cx" not in names else "ibm"
    return {"basis": basis, "keep_connectivity": target.build_coupling_map() is not None}


def conform(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """Return the circuit in the target's gates and directions: itself, if it is in them.

    A target without operations allows them all. Raises `TranspilerError` if it cannot be done.
    """
    if not target.operation_names or _is_supported(circuit, target):
        return circuit
    for instruction in circuit.data:
        if gates.is_lookalike(instruction.operation):  # Qiskit's translation goes by the name.
            raise TranspilerError(f"cannot translate a custom gate named {instruction.name!r}")
    translation = generate_translation_passmanager(
        target,
        list(target.operation_names),
        coupling_map=target.build_coupling_map(),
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


def check_routed(circuit: QuantumCircuit, target: Target) -> None:
    if target.num_qubits is not None and 0 < target.num_qubits < circuit.num_qubits:
        raise TranspilerError("the circuit has more qubits than the target")
    if not _analyze(CheckMap(target), circuit, "is_swap_mapped"):
        raise TranspilerError("the circuit does not fit the target's coupling map; route it first")


def _is_supported(circuit: QuantumCircuit, target: Target) -> bool:
    return _analyze(GatesInBasis(target=target), circuit, "all_gates_in_basis")


def _analyze(analysis: Any, circuit: QuantumCircuit, verdict: str) -> bool:
    manager = PassManager([analysis])
    manager.run(circuit)
    return bool(manager.property_set[verdict])
