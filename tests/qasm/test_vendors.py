"""Round trips through the real toolkits, on random circuits over their gates."""

import math
import random

import numpy as np
import pytest
from qasm_support import BUILT_IN_GATES, HEADER, assert_close, matrix
from qiskit.quantum_info import Operator
from vendor_support import MATRICES

import popqc
from popqc.verify.finding import Verdict
from popqc.verify.programs import compare_programs

QUBITS = 3
BASES = ["auto", "ionq", "rigetti", "u3", "ibm-ecr", "quantinuum"]
pytestmark = pytest.mark.filterwarnings("ignore")


def through_popqc(text, seed, **writing):
    result = popqc.optimize(popqc.loads(text), basis=BASES[seed % len(BASES)])
    return popqc.dumps(result.circuit, **writing)


def angle(rng):
    return rng.choice([rng.uniform(-4, 4), rng.randrange(-8, 8) * math.pi / 4])


def as_braket_reads(text):
    from braket.default_simulator.openqasm.interpreter import Interpreter
    from braket.default_simulator.state_vector_simulation import StateVectorSimulation

    instructions, columns = Interpreter().build_circuit(text).instructions, []
    for start in np.eye(2**QUBITS, dtype=complex):
        simulation = StateVectorSimulation(QUBITS, 0, 1)
        simulation._state_vector = start
        simulation.evolve(instructions)
        columns.append(simulation.state_vector)
    return np.array(columns).T


def test_braket():
    shapes = {
        (0, 1): "i h x y z s si t ti v vi",
        (1, 1): "phaseshift rx ry rz gpi gpi2",
        (0, 2): "cnot cy cz cv ecr swap iswap",
        (1, 2): "cphaseshift cphaseshift00 cphaseshift01 cphaseshift10 pswap xy xx yy zz",
        (0, 3): "ccnot cswap",
        (2, 1): "prx",
        (3, 1): "U",
        (3, 2): "ms",
    }
    for seed in range(6):
        rng, text = random.Random(seed), f"OPENQASM 3.0; qubit[{QUBITS}] q; gphase(0.3);"
        for (params, qubits), names in shapes.items():
            for name in names.split():
                angles = f"({','.join(str(angle(rng)) for _ in range(params))})" * (params > 0)
                operands = ",".join(f"q[{q}]" for q in rng.sample(range(QUBITS), qubits))
                text += f"{name}{angles} {operands};"
        assert np.allclose(as_braket_reads(through_popqc(text, seed)), as_braket_reads(text))


@pytest.mark.parametrize("version", ["2.0", "3.0"])
def test_cirq(version):
    import cirq
    from cirq.contrib.qasm_import import circuit_from_qasm

    qubits = [cirq.NamedQubit(f"q_{n}") for n in range(QUBITS)]
    powers = [cirq.X, cirq.Y, cirq.Z, cirq.H, cirq.CZ, cirq.CX, cirq.XX, cirq.ZZ, cirq.ISWAP]
    for seed in range(6):
        rng = random.Random(seed)
        gates = [gate ** (angle(rng) / math.pi) for gate in powers]
        gates += [cirq.CCX, cirq.CCZ, cirq.CSWAP, cirq.X**-0.5, cirq.FSimGate(1, 2), cirq.T]
        circuit = cirq.Circuit(gate(*rng.sample(qubits, gate.num_qubits())) for gate in gates)
        text = through_popqc(circuit.to_qasm(version=version), seed, dialect="cirq")
        assert Operator(circuit_from_qasm(text).unitary(qubits)).equiv(circuit.unitary(qubits))
    conditioned = popqc.loads(
        f"{HEADER[3]}qubit q; bit[2] c; c[1] = measure q; if (!c[1]) {{ x q; h q; }}"
    )
    assert popqc.dumps(conditioned, dialect="cirq").endswith("if(c[1]==0) x q;\nif(c[1]==0) h q;\n")


@pytest.mark.parametrize("version", [2, 3])
def test_cirq_reads_every_standard_gate(version):
    import cirq
    from cirq.contrib.qasm_import import circuit_from_qasm

    for name, qubits, params, *_ in BUILT_IN_GATES:
        gate = popqc.Gate(name, tuple(range(qubits)), (0.3, 0.5, 0.9, 1.3)[:params])
        circuit = popqc.Circuit(qubits, [gate])
        texts = (
            popqc.dumps(circuit, qasm=version, dialect="cirq"),
            popqc.dumps(popqc.optimize(circuit, basis="nam").circuit),
        )
        order = cirq.NamedQubit.range(qubits, prefix="q_")
        found, expected = (circuit_from_qasm(text).unitary(order) for text in texts)
        assert cirq.allclose_up_to_global_phase(found, expected), name


def test_pytket_for_quantinuum():
    from pytket import Circuit, OpType
    from pytket.qasm import circuit_from_qasm_str, circuit_to_qasm_str

    gates = {"PhasedX": (2, 1), "Rz": (1, 1), "ZZPhase": (1, 2), "ZZMax": (0, 2), "TK2": (3, 2)}
    gates |= {"CS": (0, 2), "CSdg": (0, 2), "H": (0, 1), "CCX": (0, 3), "CU3": (3, 2)}
    for seed in range(6):
        rng, circuit = random.Random(seed), Circuit(QUBITS)
        for name, (params, qubits) in gates.items():
            angles = [angle(rng) / math.pi for _ in range(params)]
            circuit.add_gate(getattr(OpType, name), angles, rng.sample(range(QUBITS), qubits))
        text = through_popqc(circuit_to_qasm_str(circuit, header="hqslib1"), seed)
        assert 'include "hqslib1.inc";' in text
        assert Operator(circuit_from_qasm_str(text).get_unitary()).equiv(circuit.get_unitary())


def test_pennylane_into_qiskit():
    import pennylane as qml

    operations = [qml.Rot(1, 2, 3, 0), qml.IsingXY(0.3, [0, 1]), qml.GlobalPhase(0.3, wires=1)]
    operations += [qml.CRot(1, 2, 3, [1, 2]), qml.ECR([2, 0]), qml.adjoint(qml.SX(1))]
    tape = qml.tape.QuantumScript(operations)
    text = through_popqc(qml.to_openqasm(tape, measure_all=False), 0)
    assert Operator(matrix(text)).equiv(qml.matrix(tape, wire_order=[2, 1, 0]))


def test_a_dialect_is_kept_unless_another_or_another_version_is_asked_for():
    braket = popqc.loads("OPENQASM 3; qubit[2] v; cnot v[0],v[1];")
    assert popqc.dumps(braket).endswith("OPENQASM 3.0;\nqubit[2] v_;\ncnot v_[0],v_[1];\n")
    assert "cx v[0]" in popqc.dumps(braket, dialect="standard")
    assert "qelib1.inc" in popqc.dumps(braket, qasm=2)
    assert "stdgates.inc" in popqc.dumps(popqc.loads("OPENQASM 3; qubit q; sdg q;"))


@pytest.mark.parametrize(
    ("body", "writing", "cause"),
    [
        ("", {"dialect": "ibm"}, "must be one of"),
        ("", {"dialect": "braket", "qasm": 2}, "only OpenQASM 3"),
        ("barrier q;", {"dialect": "cirq"}, "cannot express 'barrier'"),
        ("while (c) x q;", {"dialect": "quantinuum"}, "cannot express this while"),
    ],
)
def test_what_cannot_be_written_is_refused(body, writing, cause):
    with pytest.raises(popqc.OptionError, match=cause):
        popqc.dumps(popqc.loads(f"{HEADER[3]}qubit q; bit c; {body}"), **writing)


def test_a_verbatim_box_keeps_the_vendors_gates():
    box = "gpi(0.1) $0;\n  ms(0.1,0.2,0.3) $0,$1;"
    text = f"OPENQASM 3; gpi(0.1) $0;\n#pragma braket verbatim\nbox {{ {box} }} gpi(0.1) $0;"
    circuit = popqc.optimize(popqc.loads(text)).circuit
    written = popqc.dumps(circuit)
    assert f"box {{\n  {box}\n}}" in written
    assert (written.count("gpi"), written.count("gate")) == (3, 0)
    programs = (popqc.loads(side)._program for side in (text, written))
    assert compare_programs(*programs, 1e-12, 60).verdict == Verdict.EQUAL


def test_a_vendors_gate_can_be_kept():
    text = "OPENQASM 3; qubit[2] q; ms(0.1,0.2,0.3) q[0],q[1];"
    kept = popqc.optimize(popqc.loads(text, keep="ms"), keep="ms").circuit
    assert popqc.dumps(kept) == text.replace("3;", "3.0;").replace("; ", ";\n") + "\n"
    texts = (popqc.dumps(circuit, dialect="standard") for circuit in (kept, popqc.loads(text)))
    assert np.allclose(*map(matrix, texts))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("qubit[4] q; cnot q[0],q[1]; i q[2];", ["i q[2];"]),
        ("x $1; x $1; cnot $0,$3; x $4; x $4;", ["i $1;", "i $4;"]),
    ],
)
def test_a_qubit_that_becomes_idle_stays_in_brakets_results(body, expected):
    lines = through_popqc(f"OPENQASM 3; {body}\n#pragma braket result state_vector", 0).split("\n")
    assert [line for line in lines if line.startswith(("i ", "barrier"))] == expected


def test_brakets_pragmas_follow_a_register_that_is_renamed():
    results = "#pragma braket result expectation x({0}[1])\n#pragma braket result sample x all\n"
    text = f"OPENQASM 3; qubit[2] x; cnot x[0],x[1];\n{results.format('x')}"
    assert through_popqc(text, 0).endswith(results.format("x_"))


def test_cirq_reads_parameters_and_hardware_qubits():
    from cirq.contrib.qasm_import import circuit_from_qasm

    circuit = popqc.loads(f"{HEADER[3]}input float a; rz(a) $1;")
    assert len(circuit_from_qasm(popqc.dumps(circuit, dialect="cirq"))) == 1


def test_pytket_reads_every_standard_gate():
    from pytket.qasm import circuit_from_qasm_str

    for name, qubits, params, *_ in BUILT_IN_GATES:
        gate = popqc.Gate(name, tuple(range(qubits)), (0.3, 0.5, 0.9, 1.3)[:params])
        circuit = popqc.Circuit(qubits, [gate])
        found = circuit_from_qasm_str(popqc.dumps(circuit, dialect="quantinuum")).get_unitary()
        expected = matrix(popqc.dumps(popqc.optimize(circuit, basis="nam").circuit))
        assert Operator(found).reverse_qargs().equiv(expected), name


def read_matrix(text):
    """With the first qubit as the high bit."""
    return (
        Operator(matrix(popqc.dumps(popqc.loads(text), qasm=3, dialect="standard")))
        .reverse_qargs()
        .data
    )


def test_the_third_angle_of_ms_is_a_quarter_turn_by_default():
    text = "OPENQASM 3.0; qubit[2] q; ms(0.1, 0.2) q[0], q[1]; ms(0.3, 0.4, 0.5) q[0], q[1];"
    expected = MATRICES["ms"](0.3, 0.4, 0.5) @ MATRICES["ms"](0.1, 0.2, np.pi / 2)
    assert_close(read_matrix(text), expected)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("gpi(0.3) q[0]", np.kron(MATRICES["gpi"](0.3), np.eye(2))),
        ("gpi2(0.3) q[0]", np.kron(MATRICES["gpi2"](0.3), np.eye(2))),
        ("prx(0.3, 0.4) q[0]", np.kron(MATRICES["prx"](0.3, 0.4), np.eye(2))),
        ("ms(0.1, 0.2, 0.3) q[0], q[1]", MATRICES["ms"](0.1, 0.2, 0.3)),
        ("fswap q[0], q[1]", np.diag([1, 1, 1, -1])[[0, 2, 1, 3]]),
        ("csxdg q[0], q[1]; csx q[0], q[1]", np.eye(4)),
    ],
)
def test_the_gates_that_qibo_does_not_define(call, expected):
    assert_close(read_matrix(f"{HEADER[2]}qreg q[2]; {call};"), expected)


def test_the_scheduling_of_quantinuum_is_a_fence_that_pytket_reads_back():
    body = "x q[0];\nsleep(3.0) q[0];\nx q[0];\norder2 q[0],q[1];\nx q[0];\n"
    text = f'OPENQASM 2.0;\ninclude "hqslib1_dev.inc";\nqreg q[2];\n{body}'
    result = popqc.optimize(popqc.loads(text))
    assert (popqc.dumps(result.circuit), result.report.after.gates) == (text, 3)
    assert "opaque sleep" in popqc.dumps(result.circuit, dialect="standard")


@pytest.mark.parametrize(
    ("body", "is_for_braket"),
    [
        ("h q[0]; rx(0.3) q[1]; cz q[0], q[1];", True),
        ("for int i in [0:1] { h q[i]; } ctrl @ x q[0], q[1];", True),
        ("h q[0]; cx q[0], q[1];", False),
        ("gate h a { U(pi/2, 0, pi) a; } h q[0];", False),
        ('include "stdgates.inc"; h q[0];', False),
    ],
)
def test_a_file_that_only_braket_could_read_is_written_for_it(body, is_for_braket):
    text = popqc.dumps(popqc.loads(f"OPENQASM 3.0; qubit[2] q; {body}"))
    assert ("include" not in text) == is_for_braket


def test_the_functions_of_the_qdk_are_fences_that_it_reads_back():
    qdk = pytest.importorskip("qdk.openqasm")
    body = """include "qdk.inc"; qubit[2] q; output bit[2] c;
        x q[0]; int lost = mresetz_checked(q[0]); x q[0];
        if (lost == 1) { h q[1]; postselectz(0, q[1]); x q[1]; x q[1]; } c = measure q;"""
    result = popqc.optimize(popqc.loads(HEADER[3] + body))
    text = popqc.dumps(result.circuit)
    assert result.report.after.gates == 3
    assert qdk.run(text, shots=5) == qdk.run(HEADER[3] + body, shots=5)
    assert popqc.loads(text).stats() == result.report.after


@pytest.mark.parametrize("name", ["x", "h", "s"])
def test_an_input_of_braket_keeps_the_name_of_a_gate_that_is_not_written(name):
    text = f"OPENQASM 3.0;\ninput float {name};\nqubit[2] q;\nrx({name}) q[0];\ncnot q[0],q[1];\n"
    assert popqc.dumps(popqc.optimize(popqc.loads(text)).circuit) == text
