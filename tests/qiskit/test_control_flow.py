"""What holds for a circuit holds for the bodies of its control flow too."""

import math

import pytest
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit import Gate, IfElseOp, Measure, Parameter
from qiskit.circuit import library as lib
from qiskit.quantum_info import Operator
from qiskit.transpiler import Target, TranspilerError

import popqc
from popqc import PopqcPass


def conditioned(*gates, around=()):
    circuit = QuantumCircuit(3, 1)
    for gate in around:
        circuit.append(gate, range(gate.num_qubits))
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        for gate in gates:
            circuit.append(gate, range(1, 1 + gate.num_qubits))
    return circuit


def body_of(circuit):
    return next(item.operation.blocks[0] for item in circuit.data if item.is_control_flow())


def target_of(**gates):
    target = Target(num_qubits=3)
    for name, gate in {"rz": lib.RZGate(Parameter("a")), "cz": lib.CZGate(), **gates}.items():
        target.add_instruction(gate, name=name)
    target.add_instruction(Measure())
    target.add_instruction(IfElseOp, name="if_else")
    return target


def custom_x(name):
    gate = Gate(name, 1, [])
    gate.definition = QuantumCircuit(1)
    gate.definition.x(0)
    return gate


def test_a_custom_gate_is_not_translated_by_its_name():
    with pytest.raises(TranspilerError, match="custom gate named 'h'"):
        PopqcPass(target_of(sx=lib.SXGate()))(conditioned(custom_x("h")))


def test_a_named_basis_applies_where_only_a_body_is_outside_of_it():
    after = PopqcPass(basis="ibm")(conditioned(lib.HGate()))
    assert body_of(after).count_ops() == {"rz": 2, "sx": 1}


def test_a_fixed_angle_is_honoured():
    before = conditioned(lib.RXGate(0.3))
    body = body_of(PopqcPass(target_of(rx=lib.RXGate(math.pi / 2)))(before))
    assert {item.params[0] for item in body.data if item.name == "rx"} == {math.pi / 2}
    assert Operator(body).equiv(Operator(body_of(before)))


def test_a_kept_gate_need_not_be_in_every_part():
    before = conditioned(custom_x("inner"), around=[custom_x("outer")])
    assert popqc.optimize(before, keep=["inner", "outer"]).circuit == before
    before = conditioned(lib.XGate(), around=[lib.CCXGate(ctrl_state=0)])
    assert transpile(before, optimization_method="popqc").size() == before.size()


def test_the_report_tells_of_an_answer_or_a_failure_in_a_body():
    before = conditioned(lib.HGate(), lib.HGate())
    assert popqc.optimize(before, oracle=lambda _: []).global_phase is None
    with pytest.raises(popqc.OracleError) as caught:
        popqc.optimize(before, oracle=lambda _: 1 / 0)
    assert caught.value.result.report.status == "oracle failed"


@pytest.mark.parametrize("basis", ["auto", "ibm"])
def test_bodies_count_as_the_blocks_of_openqasm_do(basis):
    before = conditioned(lib.XGate(), lib.TGate(), around=[lib.CCXGate()])
    with before.while_loop((0, 1)):
        with before.if_test((0, 1)) as otherwise:
            before.cx(2, 0)
        with otherwise:
            before.rz(0.3, 2)
        before.measure(0, 0)
    result = popqc.optimize(before, basis=basis)
    assert (result.report.before, result.report.warnings) == ((5, 2, 9, 3), ())
    for circuit, stats in (before, result.report.before), (result.circuit, result.report.after):
        assert stats.to_dict() == popqc.loads(qasm3.dumps(circuit)).stats().to_dict()
    assert result.report.lowered.gates == 19


def test_a_box_with_an_annotation_is_counted_and_named():
    class Calibrated(pytest.importorskip("qiskit.circuit.annotation").Annotation):
        namespace = "calibrated"

    before = QuantumCircuit(1)
    with before.box([Calibrated()]):
        before.t(0)
        before.sx(0)
    report = popqc.optimize(before, basis="ibm").report
    assert report.before == report.after == (2, 0, 1, 2)
    assert report.warnings == ("not translated, and so outside the basis ibm: t (1)",)


def test_the_report_has_the_moves_of_a_body():
    report = popqc.optimize(conditioned(lib.RZGate(0.01), lib.HGate()), tolerance=0.05).report
    assert report.angles_moved == pytest.approx(0.01)
