"""Qiskit's circuits, the transpiler pass and the stage plugin, against Qiskit's own matrices."""

import random
import subprocess
import sys

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Clbit, Gate, Parameter, QuantumRegister, Qubit
from qiskit.circuit import library as lib
from qiskit.circuit.classical import expr
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, Target, TranspilerError, generate_preset_pass_manager

import popqc
from popqc import PopqcPass

STANDARD = [
    gate
    for gate in lib.get_standard_gate_name_mapping().values()
    if isinstance(gate, Gate) and gate.num_qubits
]
LINE = [(0, 1), (2, 1), (2, 3), (4, 3)]
TREE = [((i - 1) // 2, i)[:: 1 if i % 3 else -1] for i in range(1, 27)] + [(15, 26), (22, 19)]
ENTANGLERS = ["cx", "cz", "ecr"]


def backend_with(entangler, edges):
    coupling = CouplingMap(edges)
    gates = ["id", "rz", "sx", "x", entangler]
    return GenericBackendV2(coupling.size(), gates, coupling_map=coupling, seed=1)


def sample(seed, qubits=5, depth=5):
    circuit = random_circuit(qubits, depth, max_operands=3, seed=seed)
    circuit.global_phase = seed / 7
    return circuit


def pairs(circuit):
    places = (tuple(circuit.find_bit(q).index for q in gate.qubits) for gate in circuit.data)
    return [pair for pair in places if len(pair) == 2]


def assert_runs_on(circuit, target):
    for gate in circuit.data:
        qubits = tuple(circuit.find_bit(q).index for q in gate.qubits)
        assert gate.name == "barrier" or target.instruction_supported(gate.name, qubits)


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


@pytest.mark.parametrize("gate", STANDARD, ids=lambda gate: gate.name)
def test_every_standard_gate_is_lowered_or_kept_exactly(gate):
    rng = random.Random(gate.name)
    circuit = alone(gate.base_class(*(rng.uniform(-15, 15) for _ in gate.params)))
    lowered = popqc.optimize(circuit, basis="nam", keep_connectivity=True)
    assert set(lowered.circuit.count_ops()) <= {"h", "x", "cx", "rz"}
    assert Operator(lowered.circuit) == Operator(circuit)
    assert (lowered.report.before.gates, lowered.report.qubits) == (1, gate.num_qubits)
    assert gate.num_qubits != 2 or set(pairs(lowered.circuit)) == {(0, 1)}
    kept = popqc.optimize(circuit, keep=[gate.name]).circuit
    assert kept.count_ops() == {gate.name: 1}
    assert Operator(kept) == Operator(circuit)


@pytest.mark.parametrize(
    "gate",
    [
        lib.CXGate(ctrl_state=0),
        lib.CCXGate(ctrl_state=1),
        lib.CSGate(ctrl_state=0),
        lib.CUGate(1, 2, 3, 4, ctrl_state=0),
        lib.CSwapGate(ctrl_state=0),
        lib.C3XGate(),
        lib.C4XGate(ctrl_state=6),
        lib.MCXGate(3, ctrl_state=3),
        lib.MCXGate(4),
    ],
    ids=lambda gate: gate.name,
)
def test_open_and_many_controls_are_lowered(gate):
    after = popqc.optimize(alone(gate), basis="nam").circuit
    assert set(after.count_ops()) <= {"h", "x", "cx", "rz"}
    assert Operator(after) == Operator(alone(gate))


@pytest.mark.parametrize("seed", range(24))
def test_the_pass_keeps_the_operator_and_its_phase(seed):
    before = sample(seed)
    basis = ["auto", "ibm", "ibm-cz", "u3"][seed % 4]
    assert Operator(PopqcPass(basis=basis, level=1 + seed % 2)(before)) == Operator(before)


def test_lookalikes_and_labelled_gates_are_fences():
    impostor = Gate("h", 1, [])
    impostor.definition = alone(lib.TGate())
    renamed = lib.HGate().to_mutable()
    renamed.name = "mine"
    for gate in impostor, renamed, lib.HGate(label="noisy"):
        circuit = alone(gate)
        circuit.append(gate, [0])
        after = popqc.optimize(circuit).circuit
        assert list(after.data) == list(circuit.data)
        assert after.data[0].operation is circuit.data[0].operation


@pytest.mark.parametrize(
    "options", [{}, {"order": "left"}, {"order": "right"}, {"cost": "depth"}, {"basis": "u3"}]
)
def test_fences_and_the_frame_of_the_circuit_survive(options):
    theta = Parameter("theta")
    circuit = QuantumCircuit(
        [Qubit(), Clbit()], QuantumRegister(2, "r"), name="n", metadata={"a": 1}, global_phase=theta
    )
    flag = circuit.add_var("flag", False)
    circuit.measure(2, 0)
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.x(0)
        circuit.x(0)
    circuit.store(flag, expr.lift(circuit.clbits[0]))
    circuit.append(lib.GlobalPhaseGate(0.5), [])
    circuit.rz(theta, 1)
    circuit.delay(4, 2)
    circuit.reset(0)
    circuit.append(Gate("opaque", 2, []), [2, 0])
    circuit.barrier()
    padded = circuit.copy_empty_like()
    for instruction in circuit.data:
        padded.h([0, 1, 2, 0, 1, 2])
        padded.append(instruction)
    after = popqc.optimize(padded, **options).circuit
    assert list(after.data) == list(circuit.data)
    assert after == circuit == PopqcPass(**options)(padded)
    assert (after.name, after.metadata, after.qubits) == ("n", {"a": 1}, circuit.qubits)


@pytest.mark.parametrize("seed", range(6))
def test_nothing_moves_through_a_fence(seed):
    rng, theta = random.Random(seed), Parameter("theta")
    circuit = QuantumCircuit(4, global_phase=theta / 3)
    for part in range(5):
        circuit.compose(sample(10 * seed + part, 4, 2), inplace=True)
        circuit.rxx(theta, *rng.sample(range(4), 2))
        circuit.append(sample(part, 2, 2).to_gate(), rng.sample(range(4), 2))
    after = popqc.optimize(circuit, omega=16).circuit
    assert Operator(after.assign_parameters([0.7])) == Operator(circuit.assign_parameters([0.7]))


def test_binding_the_result_leaves_the_input_alone():
    theta = Parameter("theta")
    circuit = QuantumCircuit(1, 1)
    circuit.append(Gate("custom", 1, [theta]), [0])
    circuit.append(lib.RXGate(theta), [0])
    with circuit.if_test((0, 1)):
        circuit.rx(theta, 0)
    popqc.optimize(circuit).circuit.assign_parameters([1], inplace=True)
    custom, rotation, branch = (instruction.operation for instruction in circuit.data)
    assert custom.params == rotation.params == branch.blocks[0].data[0].params == [theta]


def test_a_circuit_without_qubits():
    circuit = QuantumCircuit(global_phase=1)
    circuit.append(lib.GlobalPhaseGate(0.5), [])
    assert popqc.optimize(circuit).circuit == circuit


async def test_the_layout_survives_and_the_phase_is_in_the_circuit():
    routed = transpile(sample(1), backend_with("cx", LINE), optimization_level=0, seed_transpiler=1)
    result = await popqc.optimize_async(routed, keep_connectivity=True)
    assert result.global_phase == 0
    assert result.circuit.layout == routed.layout
    assert set(pairs(result.circuit)) <= set(LINE)
    assert Operator.from_circuit(result.circuit) == Operator(sample(1))


def test_a_schedule_does_not_outlive_its_gates():
    scheduled = transpile(sample(1), backend_with("cx", LINE), scheduling_method="alap")
    with pytest.raises(AttributeError):
        _ = popqc.optimize(scheduled).circuit.op_start_times


def test_an_outside_oracle_makes_the_phase_unknown():
    circuit = QuantumCircuit(1)
    circuit.h([0, 0])
    result = popqc.optimize(circuit, oracle=lambda _: [])
    assert (result.global_phase, result.circuit.size()) == (None, 0)


def test_a_failed_run_carries_a_quantum_circuit():
    def broken(_):
        raise RuntimeError

    with pytest.raises(popqc.OracleError) as caught:
        popqc.optimize(sample(2), oracle=broken, omega=4)
    assert Operator(caught.value.result.circuit) == Operator(sample(2))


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


@pytest.mark.parametrize("entangler", ENTANGLERS)
@pytest.mark.parametrize("level", range(4))
def test_the_plugin_keeps_the_routed_operator(entangler, level):
    backend, before = backend_with(entangler, LINE), sample(level, depth=3)
    after = transpile(
        before, backend, optimization_method="popqc", optimization_level=level, seed_transpiler=1
    )
    assert_runs_on(after, backend.target)
    assert Operator.from_circuit(after) == Operator(before)


@pytest.mark.parametrize("entangler", ENTANGLERS)
def test_the_plugin_is_no_worse_than_level_1_on_27_qubits(entangler):
    backend, circuit = backend_with(entangler, TREE), sample(3, 27, 2)
    circuit.measure_all()
    pipeline = generate_preset_pass_manager(1, backend, seed_transpiler=5)
    theirs = pipeline.run(circuit)
    for level in 1, 2:
        popqc_pipeline = generate_preset_pass_manager(level, backend, optimization_method="popqc")
        pipeline.optimization = popqc_pipeline.optimization
        ours = pipeline.run(circuit)
        assert_runs_on(ours, backend.target)
        assert ours.layout.final_index_layout() == theirs.layout.final_index_layout()
        assert len(pairs(ours)) <= len(pairs(theirs))


@pytest.mark.parametrize(
    "constraints",
    [
        {},
        {"basis_gates": ["u", "cx"]},
        {"basis_gates": ["rx", "ry", "rzz"]},
        {"coupling_map": CouplingMap.from_line(5)},
        {"basis_gates": ["rz", "sx", "cz"], "coupling_map": CouplingMap(LINE)},
    ],
)
@pytest.mark.parametrize("level", range(3))
def test_the_plugin_works_without_a_backend(constraints, level):
    settings = {"optimization_level": level, "seed_transpiler": 1, **constraints}
    theirs = transpile(sample(4), **settings)
    ours = transpile(sample(4), optimization_method="popqc", **settings)
    assert Operator.from_circuit(ours) == Operator(sample(4))
    assert ours.num_nonlocal_gates() <= theirs.num_nonlocal_gates()
    assert set(ours.count_ops()) <= set(constraints.get("basis_gates", ours.count_ops()))
    if "coupling_map" in constraints:
        assert set(pairs(ours)) <= set(constraints["coupling_map"].get_edges())


def test_a_lookalike_is_not_translated_by_its_name():
    impostor = Gate("h", 1, [])
    impostor.definition = alone(lib.TGate())
    with pytest.raises(TranspilerError, match="custom gate"):
        PopqcPass(backend_with("cx", LINE).target)(alone(impostor))


def test_the_pass_keeps_within_angle_bounds():
    target, before = Target(num_qubits=1), QuantumCircuit(1)
    target.add_instruction(lib.RZGate(Parameter("a")), {(0,): None}, angle_bounds=[(0, 1)])
    before.rz(0.75, [0, 0])
    assert PopqcPass(target)(before) == before


@pytest.mark.parametrize("entangler", ENTANGLERS)
def test_the_plugin_takes_parameters_and_control_flow(entangler):
    gates, theta = ["rz", "sx", "x", entangler], Parameter("theta")
    backend = GenericBackendV2(5, gates, coupling_map=LINE, control_flow=True, seed=1)
    circuit = QuantumCircuit(5, 1).compose(sample(5, depth=3))
    circuit.ry(theta, 0)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.h(1)
    after = transpile(circuit, backend, optimization_method="popqc", seed_transpiler=1)
    assert_runs_on(after, backend.target)
    assert (list(after.parameters), after.count_ops()["if_else"]) == ([theta], 1)


def test_the_plugin_keeps_to_clifford_and_t():
    basis, before = ["h", "s", "sdg", "t", "tdg", "cx"], QuantumCircuit(3)
    before.ccx(0, 1, 2)
    before.ccx(0, 2, 1)
    after = transpile(before, basis_gates=basis, optimization_method="popqc")
    assert set(after.count_ops()) <= set(basis)
    assert Operator(after) == Operator(before)


@pytest.mark.parametrize(
    "script",
    [
        "from popqc import *; optimize(Circuit(1)); assert 'qiskit' not in sys.modules",
        "import popqc.interop.plugin; assert {m for m in sys.modules if m.startswith('popqc.')}"
        " == {'popqc._version', 'popqc.interop', 'popqc.interop.plugin'}",
    ],
)
def test_imports_are_lazy(script):
    subprocess.run([sys.executable, "-c", f"import sys; {script}"], check=True)
