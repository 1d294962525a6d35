"""The init stage, against Qiskit's own matrices and its own results."""

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit import library as lib
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import (
    Operator,
    SparsePauliOp,
    Statevector,
    random_clifford,
    random_unitary,
)
from qiskit.transpiler import CouplingMap, TranspilerError, generate_preset_pass_manager
from qiskit_support import ENTANGLERS, LINE, alone, assert_runs_on, backend_with, pairs, sample

INIT = {"init_method": "popqc", "seed_transpiler": 1}


def evolution():
    """Its terms commute, so the product formula is exact."""
    terms = SparsePauliOp(["ZXXXY", "ZXXYX", "ZXYXX", "ZYYYX"], [0.1, 0.2, 0.3, 0.4])
    circuit = QuantumCircuit(5, global_phase=0.3)
    for time in 0.2, 0.7:
        circuit.append(lib.PauliEvolutionGate(terms, time), range(5))
    return circuit


def qft(qubits):
    return alone(lib.QFTGate(qubits))


def blocks():
    """It has swaps at the top, in a library block, in a custom gate and as a matrix."""
    custom = QuantumCircuit(2, global_phase=0.2)
    custom.cry(0.4, 0, 1)
    custom.swap(0, 1)
    circuit = evolution()
    circuit.swap(0, 3)
    circuit.append(lib.QFTGate(3), [4, 0, 2])
    circuit.append(custom.to_gate(), [1, 4])
    circuit.unitary(random_unitary(4, seed=1), [2, 3])
    circuit.unitary(Operator(lib.SwapGate()), [0, 1])
    return circuit


@pytest.mark.parametrize("level", range(3))
@pytest.mark.parametrize("optimization", [None, "popqc"])
def test_the_operator_survives_with_its_phase_and_layouts(level, optimization):
    backend, before = backend_with(ENTANGLERS[level], LINE), blocks()
    settings = {"optimization_level": level, "optimization_method": optimization}
    theirs = transpile(before, backend, optimization_level=level, seed_transpiler=1)
    ours = transpile(before, backend, **settings, **INIT)
    assert_runs_on(ours, backend.target)
    assert len(pairs(ours)) <= len(pairs(theirs)) - (level == 2)
    assert Operator.from_circuit(ours) == Operator.from_circuit(theirs)
    assert Operator.from_circuit(ours).equiv(before.decompose())


def test_level_3_is_deterministic():
    backend, before = backend_with("ecr", LINE[:2]), sample(2, 3, 2)
    first, second = (transpile(before, backend, optimization_level=3, **INIT) for _ in range(2))
    assert (first, first.layout) == (second, second.layout)
    assert Operator.from_circuit(first).equiv(before)


@pytest.mark.parametrize(
    "constraints",
    [
        {},
        {"basis_gates": ["rx", "ry", "rzz"]},
        {"coupling_map": CouplingMap.from_line(5)},
        {
            "basis_gates": ["u", "cx"],
            "coupling_map": CouplingMap(LINE),
            "initial_layout": [3, 1, 0, 4, 2],
        },
    ],
)
def test_it_gains_without_a_backend(constraints):
    ansatz, before = lib.real_amplitudes(5, entanglement="full", reps=1), QuantumCircuit(5)
    before.append(ansatz.assign_parameters(range(10)).to_gate(), range(5))
    ours = transpile(before, **constraints, **INIT)
    theirs = transpile(before, **constraints, seed_transpiler=1)
    assert Operator.from_circuit(ours).equiv(before)
    basis = constraints.get("basis_gates", ["u", "cx"])
    ours, theirs = (transpile(c, basis_gates=basis, routing_method="none") for c in (ours, theirs))
    assert len(pairs(ours)) < len(pairs(theirs))


def test_it_looks_into_cliffords_and_wide_custom_gates():
    clifford, before = random_clifford(4, seed=1), QuantumCircuit(4)
    before.append(clifford, range(4))
    before.append(clifford.adjoint().to_circuit().to_gate(), range(4))
    after = transpile(before, basis_gates=["rz", "sx", "cz"], **INIT)
    assert not pairs(after)
    assert Operator.from_circuit(after).equiv(before)


def test_it_is_qiskits_result_where_nothing_is_gained():
    backend, before = backend_with("cz", LINE), QuantumCircuit(5)
    for a, b in (0, 4), (1, 4), (2, 4), (3, 4), (0, 1):
        before.append(lib.RZZGate(Parameter(f"t{a}{b}"), label="a fence"), [a, b])
    assert transpile(before, backend, **INIT) == transpile(before, backend, seed_transpiler=1)


def test_without_routing_it_keeps_to_the_pairs_and_permutes_nothing():
    routed = transpile(blocks(), coupling_map=CouplingMap.from_line(5), seed_transpiler=1)
    before = QuantumCircuit(5).compose(routed)
    backend = backend_with("cx", LINE)
    after = transpile(before, backend, routing_method="none", layout_method="trivial", **INIT)
    assert_runs_on(after, backend.target)
    assert Operator(after).equiv(before)


@pytest.mark.parametrize("is_zero", [True, False])
def test_idle_qubits_are_clean_only_if_they_start_at_zero(is_zero):
    before = QuantumCircuit(7)
    before.h(range(4))
    before.mcx([0, 1, 2, 3], 4)
    after = transpile(before, basis_gates=["u", "cx"], qubits_initially_zero=is_zero, **INIT)
    assert Statevector(after).equiv(Statevector(before))
    assert is_zero or Operator(after).equiv(before)


def test_parameters_measurements_and_control_flow_survive():
    backend = GenericBackendV2(5, coupling_map=LINE, control_flow=True, seed=1)
    theta, phi = Parameter("theta"), Parameter("phi")
    before = evolution()
    before.global_phase = phi
    before.append(lib.PauliEvolutionGate(SparsePauliOp("XY"), theta), [0, 3])
    after = transpile(before, backend, **INIT)
    values = {theta: 0.4, phi: 1.1}
    bound = Operator.from_circuit(after.assign_parameters(values))
    assert bound == Operator(before.assign_parameters(values).decompose())

    before.measure_all()
    with before.if_test((0, 1)):
        before.ccx(1, 2, 4)
    ours = transpile(before, backend, **INIT)
    assert_runs_on(ours, backend.target)
    assert len(pairs(ours)) < len(pairs(transpile(before, backend, seed_transpiler=1)))
    assert (ours.count_ops()["measure"], ours.count_ops()["if_else"]) == (5, 1)
    assert set(ours.parameters) == {theta, phi}


def test_it_keeps_to_clifford_and_t():
    basis, before = ["h", "s", "sdg", "t", "tdg", "cx"], QuantumCircuit(3)
    before.ccx(0, 1, 2)
    before.ccx(0, 2, 1)
    after = transpile(before, basis_gates=basis, **INIT)
    assert set(after.count_ops()) <= set(basis)
    assert Operator.from_circuit(after).equiv(before)


def test_what_qiskit_cannot_open_is_left_to_it():
    before = QuantumCircuit(2)
    before.append(Gate("opaque", 2, []), [0, 1])
    assert transpile(before, optimization_level=1, **INIT) == before
    with pytest.raises(TranspilerError, match="opaque"):
        transpile(before, basis_gates=["u", "cx"], optimization_level=1, **INIT)


def test_one_pipeline_serves_several_circuits():
    pipeline = generate_preset_pass_manager(2, backend_with("cz", LINE), **INIT)
    for before in blocks(), evolution():
        assert Operator.from_circuit(pipeline.run(before)).equiv(before.decompose())


@pytest.mark.parametrize("degree", [0.9, 0.99, 0.999, None])
def test_it_approximates_no_more_than_qiskit_alone(degree, caplog):
    backend, before = GenericBackendV2(10, coupling_map=CouplingMap.from_line(10), seed=1), qft(10)
    theirs = transpile(before, backend, approximation_degree=degree, seed_transpiler=1)
    assert transpile(before, backend, approximation_degree=degree, **INIT) == theirs
    assert f"could add to the error of approximation_degree={degree}" in caplog.text


@pytest.mark.parametrize(("level", "degree"), [(1, 0.9), (2, None)])
def test_it_runs_where_a_degree_approximates_nothing(level, degree):
    settings = {"optimization_level": level, "approximation_degree": degree}
    before = qft(4).compose(qft(4).decompose().inverse())
    after = transpile(before, basis_gates=["u", "cx"], **settings, **INIT)
    assert len(pairs(after)) < len(pairs(transpile(before, basis_gates=["u", "cx"], **settings)))
    assert Operator.from_circuit(after).equiv(before)
