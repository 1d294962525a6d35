"""The transpiler pass, against Qiskit's own matrices."""

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit import library as lib
from qiskit.quantum_info import Operator
from qiskit.transpiler import (
    Target,
    TranspilerError,
)
from qiskit_support import (
    ENTANGLERS,
    LINE,
    QISKIT,
    alone,
    assert_runs_on,
    backend_with,
    pairs,
    sample,
)

import popqc
from popqc import PopqcPass


@pytest.mark.parametrize("seed", range(24))
def test_the_pass_keeps_the_operator_and_its_phase(seed):
    before = sample(seed)
    basis = ["auto", "ibm", "ibm-cz", "u3"][seed % 4]
    assert Operator(PopqcPass(basis=basis, level=1 + seed % 2)(before)) == Operator(before)


def test_bad_options_and_unrouted_input_are_refused():
    with pytest.raises(popqc.OptionError):
        PopqcPass(level=9)
    with pytest.raises(popqc.OptionError, match="cannot keep"):
        popqc.optimize(sample(0), keep=["nonesuch"])
    far = QuantumCircuit(5)
    far.cx(0, 4)
    with pytest.raises(TranspilerError, match="route"):
        PopqcPass(backend_with("cx", LINE).target)(far)


@pytest.mark.parametrize("entangler", ENTANGLERS)
def test_the_pass_obeys_a_target_and_is_no_worse(entangler):
    backend = backend_with(entangler, LINE)
    for seed in range(2):
        before = transpile(
            sample(seed, depth=3), backend, optimization_level=0, seed_transpiler=seed
        )
        after = PopqcPass(backend.target)(before)
        assert_runs_on(after, backend.target)
        assert len(pairs(after)) <= len(pairs(before))
        assert after.size() < before.size()
        assert Operator(after) == Operator(before)


@pytest.mark.parametrize("entangler", ENTANGLERS)
def test_the_pass_translates_foreign_gates_and_directions(entangler):
    target, before = backend_with(entangler, LINE).target, QuantumCircuit(5)
    before.h(0)
    before.cx(1, 0)
    before.iswap(1, 2)
    after = PopqcPass(target)(before)
    assert_runs_on(after, target)
    assert Operator(after) == Operator(before)


def test_a_lookalike_is_not_translated_by_its_name():
    impostor = Gate("h", 1, [])
    impostor.definition = alone(lib.TGate())
    with pytest.raises(TranspilerError, match="custom gate"):
        PopqcPass(backend_with("cx", LINE).target)(alone(impostor))


@pytest.mark.skipif(QISKIT < (2, 2), reason="a target has no bounds on angles")
def test_the_pass_keeps_within_angle_bounds():
    target, before = Target(num_qubits=1), QuantumCircuit(1)
    target.add_instruction(lib.RZGate(Parameter("a")), {(0,): None}, angle_bounds=[(0, 1)])
    before.rz(0.75, [0, 0])
    assert PopqcPass(target)(before) == before


def test_the_pass_does_not_approximate_a_matrix_up_to_the_error_rates():
    before = QuantumCircuit(5)
    before.unitary(Operator(lib.RZZGate(0.02)), [0, 1])
    assert Operator(PopqcPass(backend_with("cx", LINE).target)(before)).equiv(before)


def test_a_backend_stands_for_its_target():
    backend = backend_with("ecr", LINE)
    before = transpile(sample(0, depth=3), backend, optimization_level=0, seed_transpiler=1)
    assert PopqcPass(backend)(before) == PopqcPass(backend.target)(before) != before
    with pytest.raises(TypeError, match="a Target or a backend, not str"):
        PopqcPass("ibm")
