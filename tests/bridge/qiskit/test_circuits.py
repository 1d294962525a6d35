"""Qiskit's circuits on their way in and out, against Qiskit's own matrices."""

import random

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Clbit, Gate, Parameter, QuantumRegister, Qubit
from qiskit.circuit import library as lib
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator
from qiskit.transpiler import (
    CouplingMap,
    PassManager,
    generate_preset_pass_manager,
)
from qiskit_support import (
    LINE,
    STANDARD,
    alone,
    backend_with,
    pairs,
    sample,
)

import popqc
from popqc import PopqcPass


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


@pytest.mark.parametrize(
    "make",
    [
        lib.XXPlusYYGate,
        lambda a, b: lib.XXMinusYYGate(a * b, 0.4),
        lambda a, b: lib.CRZGate(a - b, ctrl_state=0),
        lambda a, b: lib.CUGate(a, 1, b, a, ctrl_state=0),
    ],
)
def test_a_named_basis_applies_to_any_standard_gate_with_parameters(make):
    circuit = alone(make(Parameter("a"), Parameter("b")))
    assert popqc.optimize(circuit).circuit == circuit
    result = popqc.optimize(circuit, basis="ibm-cz", keep_connectivity=True)
    assert set(result.circuit.count_ops()) <= {"rz", "sx", "x", "cz"}
    assert (result.report.before.gates, result.report.warnings) == (1, ())
    first, second = (Operator(c.assign_parameters([0.7, -2.1])) for c in (circuit, result.circuit))
    assert first == second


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
        circuit.reset(0)
    circuit.store(flag, expr.lift(circuit.clbits[0]))
    circuit.append(lib.GlobalPhaseGate(0.5), [])
    circuit.append(lib.RZGate(theta, label="kept"), [1])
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


def test_a_circuit_with_a_layout_keeps_its_connectivity():
    circuit = QuantumCircuit(3)
    circuit.cx([0, 1, 0, 1], [1, 2, 1, 2])
    line = {"coupling_map": CouplingMap.from_line(3), "initial_layout": [0, 1, 2]}
    pipeline = generate_preset_pass_manager(0, **line)
    routed = pipeline.run(circuit)
    pipeline.optimization = PassManager([PopqcPass()])
    for after in popqc.optimize(routed).circuit, PopqcPass()(routed), pipeline.run(circuit):
        assert set(pairs(after)) == {(0, 1), (1, 2)}
    assert pairs(popqc.optimize(routed, keep_connectivity=False).circuit) == [(0, 2)]
    assert pairs(PopqcPass(keep_connectivity=False)(routed)) == [(0, 2)]
    assert pairs(PopqcPass()(circuit)) == [(0, 2)]


def test_a_parameter_that_has_no_effect_can_still_be_bound():
    gamma, beta, alpha = map(Parameter, ("gamma", "beta", "alpha"))
    circuit = QuantumCircuit(2, global_phase=0 * alpha)
    circuit.rz(gamma * 0, 0)
    circuit.cu(1, beta - beta, 2, 3, 0, 1)
    circuit.y(1)
    for after in popqc.optimize(circuit, basis="nam").circuit, PopqcPass()(circuit):
        assert after.parameters == circuit.parameters
        values = dict.fromkeys(circuit.parameters, 0.3)
        assert Operator(after.assign_parameters(values)) == Operator(
            circuit.assign_parameters(values)
        )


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
