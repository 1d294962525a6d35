"""popqc on virtual qubits, ahead of Qiskit's own init stage.

Fewer gates on more distant pairs can route worse. So popqc makes a few candidates, and each gets a
trial: Qiskit's stages from init to optimization, with the settings and the seed of the real ones.
The input is a candidate too. The cost is one run of popqc and one of Qiskit for each.
"""

import logging
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from itertools import product
from typing import NamedTuple

from qiskit.circuit import CONTROL_FLOW_OP_NAMES, get_control_flow_name_mapping
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.exceptions import QiskitError
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import (
    PassManager,
    PassManagerConfig,
    StagedPassManager,
    Target,
    TransformationPass,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import ElidePermutations, HighLevelSynthesis, UnitarySynthesis

from popqc.api import optimize_in_a_pass
from popqc.bridge.qiskit.circuits import stats_of
from popqc.circuit.bases import CLIFFORD_T, NAM
from popqc.circuit.cost import Cost
from popqc.circuit.program import Stats
from popqc.errors import OptionError
from popqc.options import Options
from popqc.qiskit import targets
from popqc.qiskit.choice import best_index

_MERGING_LEVEL = 2
"""From this level on, Qiskit elides permutations and resynthesizes blocks on two qubits.

Below it, Qiskit approximates no standard gate.
"""
_FAILURES = (QiskitError, KeyError)
"""The second is Qiskit's word for a bounded angle that it has no rule to wrap."""
_SETTINGS = (
    "coupling_map",
    "initial_layout",
    "layout_method",
    "routing_method",
    "translation_method",
    "approximation_degree",
    "unitary_synthesis_method",
    "unitary_synthesis_plugin_config",
    "hls_config",
    "qubits_initially_zero",
)


def qiskit_pipeline(
    config: PassManagerConfig, target: Target, level: int, seed: int | None = None
) -> StagedPassManager:
    """The preset pipeline for the configuration, with Qiskit's own init and optimization stages."""
    settings = {name: getattr(config, name) for name in _SETTINGS}
    return generate_preset_pass_manager(level, target=target, seed_transpiler=seed, **settings)


class _Candidate(NamedTuple):
    dag: DAGCircuit
    properties: PropertySet
    """They hold the permutation that has been elided from it."""

    def after(self, passes: PassManager) -> "_Candidate":
        """`PassManager.run` would turn an elided permutation into a layout."""
        state = PassManagerState(WorkflowStatus(), PropertySet(self.properties))
        dag, state = passes.to_flow_controller().execute(deepcopy(self.dag), state)
        return _Candidate(dag, state.property_set)


class BeforeRouting(TransformationPass):  # type: ignore[misc]
    """Replace the circuit with the candidate that is cheapest once Qiskit has compiled it."""

    def __init__(self, config: PassManagerConfig, target: Target, level: int) -> None:
        """`level` is Qiskit's."""
        super().__init__()
        self._config, self._target, self._level = config, target, level
        self._basis = targets.basis_of(target) or NAM
        self._cost = "gates" if self._basis == CLIFFORD_T else "hardware"

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if self._level >= _MERGING_LEVEL and _is_lossy(self._config, self._target):
            logging.getLogger("popqc").warning(
                "popqc's init stage is skipped, as it could add to the error of "
                f"approximation_degree={self._config.approximation_degree}"
            )
            return dag
        given, trial = _Candidate(dag, self.property_set), self._trial()
        try:
            candidates, sizes = [given], [_size_after(trial, given)]
            opened = given.after(self._opening())
        except _FAILURES:  # If it is a fault of the input, the real stages report it.
            return dag
        for candidate in self._optimized(opened):
            with suppress(*_FAILURES):  # It may need routing where none is allowed.
                sizes.append(_size_after(trial, candidate))
                candidates.append(candidate)
        best = candidates[best_index(sizes, Cost.parse(self._cost))]
        self.property_set.update(best.properties)
        return best.dag

    def _trial(self) -> StagedPassManager:
        config, target = self._config, self._target
        if not target.operation_names:  # A block or a swap would count as one gate.
            target = Target.from_configuration(
                ["u", "cx", "measure", "reset", "delay", *CONTROL_FLOW_OP_NAMES],
                coupling_map=config.coupling_map,
                custom_name_mapping=get_control_flow_name_mapping(),
            )
        trial = qiskit_pipeline(config, target, self._level, seed=config.seed_transpiler or 0)
        if config.optimization_method == "popqc" and self._level < _MERGING_LEVEL:
            # popqc's stage merges swaps into their neighbours at any level.
            trial.optimization = qiskit_pipeline(config, target, _MERGING_LEVEL).optimization
        trial.scheduling = None
        return trial

    def _opening(self) -> PassManager:
        """Down to standard gates and the target's own. Merging blocks would hide Cliffords."""
        config = self._config
        passes = [
            UnitarySynthesis(
                ["u", "cx"],
                method=config.unitary_synthesis_method,
                plugin_config=config.unitary_synthesis_plugin_config,
            ),
            HighLevelSynthesis(
                hls_config=config.hls_config,
                equivalence_library=SessionEquivalenceLibrary,
                basis_gates=[*get_standard_gate_name_mapping(), *self._target.operation_names],
                qubits_initially_zero=config.qubits_initially_zero,
            ),
        ]
        if self._level >= _MERGING_LEVEL and config.routing_method != "none":
            passes.append(ElidePermutations())
        return PassManager(passes)

    def _optimized(self, opened: _Candidate) -> Iterator[_Candidate]:
        circuit, seen = dag_to_circuit(opened.dag), []
        for level, keep_connectivity in self._efforts():
            with suppress(OptionError):  # The basis cannot spell the circuit's angles.
                options = Options(
                    level=level,
                    basis=self._basis.name,
                    cost=self._cost,
                    keep_connectivity=keep_connectivity,
                )
                result = optimize_in_a_pass(circuit, options, warns_of_basis=False).circuit
                if result not in seen:
                    seen.append(result)
                    yield _Candidate(circuit_to_dag(result), opened.properties)

    def _efforts(self) -> list[tuple[int, bool]]:
        """popqc's level, and whether it couples only the pairs that the input does."""
        highest = max(self._level, 1)
        if self._config.coupling_map is None:
            return [(highest, False)]
        networks = product(range(2, highest + 1), (True, False))
        return [(1, True), *networks]  # Level 1 hardly ever couples new pairs.


def _is_lossy(config: PassManagerConfig, target: Target) -> bool:
    """Tell whether Qiskit may approximate. Without a degree, it goes by the target's error rates.

    Its allowance is for each gate or block, so the total error depends on how a circuit is written.
    The smallest candidate may then be the one that lost most, and no trial can measure that.
    """
    if config.approximation_degree is not None:
        return bool(config.approximation_degree < 1)
    return any(about and about.error for name in target for about in target[name].values())


def _size_after(trial: PassManager, candidate: _Candidate) -> Stats:
    return stats_of(dag_to_circuit(candidate.after(trial).dag, copy_operations=False))
