"""popqc as a pass of Qiskit's transpiler."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target, TransformationPass, TranspilerError

from popqc.api import optimize_in_a_pass
from popqc.bridge.advice import options_from
from popqc.bridge.qiskit import gates as qiskit_gates
from popqc.bridge.qiskit.circuits import stats_of
from popqc.circuit.bases import NAM, StrayAngleError
from popqc.circuit.cost import Cost
from popqc.errors import OptionError
from popqc.options import Options
from popqc.qiskit import targets
from popqc.qiskit.choice import best_index

_ONE_CX = frozenset({"cx", "cy", "cz", "ch", "ecr"})
"""The gates on several qubits that lowering does not turn into several CX."""


class PopqcPass(TransformationPass):  # type: ignore[misc]
    """Optimize a circuit with `popqc.optimize`, whose keyword options this takes.

    target: What the result must run on: a `Target`, or a backend. The input must be routed for it.

    With a `target` or a `basis`, an input that is already in it never gains two-qubit gates or
    becomes costlier: failing a better circuit, it comes back as it is.
    """

    def __init__(self, target: Target | BackendV2 | None = None, **options: Any) -> None:
        super().__init__()
        if isinstance(target, BackendV2):
            target = target.target
        if not isinstance(target, Target | None):
            raise TypeError(
                f"the target must be a Target or a backend, not {type(target).__name__}; "
                "options are given by keyword, as in PopqcPass(basis='ibm')"
            )
        self._parsed = options_from(options)
        self._target, self._options = target, options
        self._has_layout = False

    def __call__(self, circuit: QuantumCircuit, property_set: Any = None) -> QuantumCircuit:
        """A pass sees only the gates, so it has to be told that the circuit has a layout."""
        self._has_layout = circuit.layout is not None
        try:
            return super().__call__(circuit, property_set)
        finally:
            self._has_layout = False

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        circuit = dag_to_circuit(dag, copy_operations=False)
        return circuit_to_dag(self._improve(circuit), copy_operations=False)

    def _improve(self, circuit: QuantumCircuit) -> QuantumCircuit:
        if self._target is not None:
            return self._improve_for(circuit, self._target)
        options = dict(self._options)
        if self._parsed.keep_connectivity is None:
            options["keep_connectivity"] = self._has_layout or bool(self.property_set["layout"])
        result = optimize_in_a_pass(circuit, Options(**options))
        is_in_basis = self._parsed.named_basis and result.report.lowered is None
        return self._best([circuit, result.circuit]) if is_in_basis else result.circuit

    def _improve_for(self, circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
        targets.check_routed(circuit, target)
        try:
            circuit = targets.conform(circuit, target)
        except TranspilerError:  # Qiskit cannot translate to fixed angles, but popqc can.
            with suppress(TranspilerError, OptionError):
                if attempts := list(self._attempts(targets.directed(circuit, target), target)):
                    return self._best(attempts)
            raise
        return self._best([circuit, *self._attempts(circuit, target)])

    def _attempts(self, circuit: QuantumCircuit, target: Target) -> Iterator[QuantumCircuit]:
        """A gate such as `ccx` may be cheaper whole than anything made of its lowering."""
        basis = targets.basis_of(target)
        circuit = targets.with_usual_names(circuit, target)
        options: dict[str, Any] = {"basis": basis.name if basis else "auto"} | self._options
        is_coupled = target.build_coupling_map() is not None
        options["keep_connectivity"] = is_coupled or self._parsed.keep_connectivity
        regained = {offer.name for offer in basis.entanglers} if basis else set()
        wide = {gate.name for gate in circuit.data if _is_wide(gate.operation)} - regained
        kept = set(self._parsed.kept)
        for keep in (kept,) if wide <= kept else (kept, kept | wide):
            options["keep"] = keep
            # The target has no gates for this attempt, or its common ones lack an angle.
            with suppress(TranspilerError, StrayAngleError):
                result = optimize_in_a_pass(circuit, Options(**options), warns_of_basis=False)
                yield targets.conform(result.circuit, target)

    def _best(self, circuits: list[QuantumCircuit]) -> QuantumCircuit:
        """It is no worse than the first, and no longer unless the user has named a cost."""
        basis = self._parsed.named_basis
        if basis is None and self._target is not None:
            basis = targets.basis_of(self._target)
        cost = Cost.parse(self._parsed.cost_in(basis or NAM))
        sizes = [stats_of(circuit) for circuit in circuits]
        return circuits[best_index(sizes, cost, never_longer=self._parsed.named_cost is None)]


def _is_wide(operation: Any) -> bool:
    name = qiskit_gates.standard_name(operation)
    return name is not None and operation.num_qubits > 1 and name not in _ONE_CX
