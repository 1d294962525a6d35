"""popqc as a pass of Qiskit's transpiler."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target, TransformationPass, TranspilerError

from popqc.api import optimize
from popqc.bases import BASES
from popqc.engine.cost import Cost
from popqc.interop import gates, targets
from popqc.interop.conversion import stats_of
from popqc.options import Options

_ONE_CX = frozenset({"cx", "cy", "cz", "ch", "ecr"})
"""The gates on several qubits that lowering does not turn into several CX."""


class PopqcPass(TransformationPass):  # type: ignore[misc]
    """Optimize a circuit with `popqc.optimize`, whose keyword options this takes.

    target: What the result must run on. The input must be routed for it.

    With a `target` or a `basis`, an input that is already in it never gains two-qubit gates or
    becomes costlier: failing a better circuit, it comes back as it is.
    """

    def __init__(self, target: Target | None = None, **options: Any) -> None:
        super().__init__()
        self._parsed = Options.parse(**options)
        self._target, self._options = target, options

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        circuit = dag_to_circuit(dag, copy_operations=False)
        return circuit_to_dag(self._improve(circuit), copy_operations=False)

    def _improve(self, circuit: QuantumCircuit) -> QuantumCircuit:
        if self._target is not None:
            targets.check_routed(circuit, self._target)
            circuit = targets.conform(circuit, self._target)
            return self._best(circuit, list(self._attempts(circuit, self._target)))
        optimized = optimize(circuit, **self._options).circuit
        return self._best(circuit, [optimized]) if self._is_in_basis(circuit) else optimized

    def _attempts(self, circuit: QuantumCircuit, target: Target) -> Iterator[QuantumCircuit]:
        """A gate such as `rzz` may be cheaper whole than anything made of its lowering."""
        needed = targets.options_for(target)
        options = needed | self._options
        options["keep_connectivity"] |= needed["keep_connectivity"]
        wide = {gate.name for gate in circuit.data if _is_wide(gate.operation)}
        kept = set(self._parsed.keep)
        for keep in (kept,) if wide <= kept else (kept, kept | wide):
            options["keep"] = keep
            optimized = optimize(circuit, **options).circuit
            with suppress(TranspilerError):  # The target has no gates for this attempt.
                yield targets.conform(optimized, target)

    def _best(self, given: QuantumCircuit, attempts: list[QuantumCircuit]) -> QuantumCircuit:
        """The one with the fewest two-qubit gates among those no worse than `given`."""
        cost, circuits = Cost.parse(self._parsed.cost), [given, *attempts]
        scores = [(stats.cx, cost.of(stats), stats.gates) for stats in map(stats_of, circuits)]
        affordable = (score for score in scores if score[1] <= scores[0][1])
        return circuits[scores.index(min(affordable))]

    def _is_in_basis(self, circuit: QuantumCircuit) -> bool:
        if self._parsed.basis == "auto":
            return False
        standard = (gate.name for gate in circuit.data if gates.recognize(gate.operation, ()))
        return {*BASES[self._parsed.basis], *self._parsed.keep}.issuperset(standard)


def _is_wide(operation: Any) -> bool:
    gate = gates.recognize(operation, ())
    return gate is not None and operation.num_qubits > 1 and gate.name not in _ONE_CX
