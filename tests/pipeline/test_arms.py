import re

import pytest
from qasm_support import HEADER, command, matrix
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

import popqc

HEAD = f"{HEADER[3]}qubit[3] q; bit c;\n"


@pytest.mark.parametrize("options", [{}, {"basis": "ibm-cz"}, {"level": 1, "cost": "mixed"}])
def test_each_arm_stays_equal_to_itself(options):
    arms = []
    for seed in range(5):
        circuit = random_circuit(3, 4, max_operands=2, seed=seed)
        basic = popqc.optimize(circuit, basis="nam", oracle=list, time_limit=0).circuit
        arms.append(qasm3.dumps(basic).partition("qubit[3] q;")[2])
    given = popqc.loads(HEAD + "".join(f"if (c) {{{arm}}}" for arm in arms))
    result = popqc.optimize(given, **options)
    found = popqc.dumps(result.circuit).split("if (c) {")[1:]
    for arm, new in zip(arms, found, strict=True):
        assert Operator(matrix(HEAD + arm)).equiv(matrix(HEAD + new.replace("}", "")))
    assert result.report.after.cx <= given.stats().cx
    assert "basis" in options or result.report.after.gates < given.stats().gates


def test_arms_in_many_chunks_come_back_to_their_places(monkeypatch):
    monkeypatch.setattr("popqc.pipeline.arms.CHUNK", 8)
    arms = ["t q[0]; h q[1]; h q[1];", "x q[2];", "h q[0]; cx q[0],q[1];", "s q[2]; sdg q[2];"]
    shorter = ["t q[0];", *arms[1:3], ""]
    given, expected = (
        popqc.loads(HEAD + "".join(f"if (c) {{{arm}}} reset q[0];" for arm in own * 9))
        for own in (arms, shorter)
    )
    found = popqc.optimize(given, basis="clifford+t").circuit
    assert popqc.dumps(found) == popqc.dumps(expected)


def test_an_arm_that_would_grow_keeps_its_gates():
    arm = "if (c) {\n  ccx q[0],q[1],q[2];\n  h q[0];\n}\n"
    assert popqc.dumps(popqc.optimize(popqc.loads(HEAD + arm)).circuit).endswith(arm)


def test_the_bodies_of_qiskit_are_optimized():
    circuit = QuantumCircuit(2, 1)
    with circuit.for_loop(range(3)) as turn, circuit.if_test((0, 1)):
        circuit.rz(turn, 0)
        circuit.cx(0, 1)
        circuit.rz(turn, 0)
    with circuit.while_loop((0, 1)):
        circuit.h([1, 1])
        circuit.measure(0, 0)
    after = popqc.optimize(circuit).circuit
    loop, repeated = (instruction.operation.blocks[0] for instruction in after.data)
    arm = loop.data[0].operation.blocks[0]
    assert (arm.count_ops(), repeated.count_ops()) == ({"rz": 1, "cx": 1}, {"measure": 1})
    assert after.parameters == circuit.parameters
    assert circuit.data[1].operation.blocks[0].size() == 3


@pytest.mark.parametrize("stop", [{"time_limit": 0}, {"oracle": lambda _: 1 / 0}])
def test_a_stopped_run_still_spells_the_free_gates_of_its_arms(stop):
    body = "input float a; qubit[2] q; bit c; h q[0]; t q[0]; if (c) { ry(a) q[1]; }"
    try:
        result = popqc.optimize(popqc.loads(HEADER[3] + body), basis="ibm", **stop)
    except popqc.OracleError as failure:
        result = failure.result
    assert result.report.status == ("oracle failed" if "oracle" in stop else "time limit")
    assert re.findall(r"(\w+)\(-?a\b", popqc.dumps(result.circuit)) == ["rz"]


def test_without_blocks_the_gates_before_a_measurement_are_spelled_there():
    body = "input float a; qubit[2] q; bit c; if (!c) { ry(a) q[0]; c = measure q[1]; }"
    text = command("run", "-", "--dialect", "cirq", "--basis", "ibm", stdin=HEADER[3] + body).stdout
    assert "ry(" not in text
    assert text.endswith("measure q[1];\n")
