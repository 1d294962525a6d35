"""Free gates, from OpenQASM 3 and from Qiskit: equal for all values, with the global phase."""

import random

import openqasm3
import pytest
from qasm_support import HEADER, in_qiskit
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter
from qiskit.circuit.library import efficient_su2, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

import popqc
from popqc.circuit.bases import parse_basis
from popqc.circuit.free.gates import free_gates
from popqc.native import exploration, thorough
from popqc.pipeline.free import runs
from popqc.verify.finding import Verdict
from popqc.verify.programs import compare_programs

A, B = Parameter("a"), Parameter("b")
GATES = get_standard_gate_name_mapping()
FIXED = ["h", "cx", "cx", "x", "t", "s", "cz"]
FREE = ["rz", "rz", "p", "rx", "ry", "cp", "crz", "cry", "u", "cu"]
ONLY_IN_QISKIT = ["rzz", "rxx", "ryy", "rzx", "r", "xx_plus_yy"]


@pytest.fixture(autouse=True)
def _little_effort(monkeypatch):
    monkeypatch.setattr(exploration, "EFFORT_PER_GATE", 10_000)
    monkeypatch.setattr(thorough, "MOST_SWEEPS", 16)


@pytest.fixture(autouse=True)
def _every_angle_is_explained(monkeypatch):
    monkeypatch.setattr(runs, "Unexplained", ())


def sample(seed, names, angles=(A, B, -A, 2 * A + 0.3, A / 3 - B, 0.7)):
    rng, circuit = random.Random(seed), QuantumCircuit(3)
    for _ in range(25):
        gate = GATES[rng.choice(rng.choice([FIXED, names]))]
        params = [rng.choice(angles) for _ in gate.params]
        circuit.append(gate.base_class(*params), rng.sample(range(3), gate.num_qubits))
    return circuit


def assert_equal_when_bound(before, after):
    for values in ({"a": 0.4, "b": -1.9}, {"a": 8.1, "b": 17.3}):
        first, second = (
            c.assign_parameters({p: values[p.name] for p in c.parameters}) for c in (before, after)
        )
        assert Operator(first) == Operator(second)


BASES = ["auto", "nam", "u3", "ibm-cz", "ionq", "iqm", "quantinuum", "rigetti", "ibm-fractional"]


@pytest.mark.parametrize("basis", [*BASES, "p,h,ryy", "u2,cx", "ry,sx,rzx"])
def test_qiskit_circuits(basis):
    for seed in range(6):
        before = sample(seed, FREE + ONLY_IN_QISKIT, (A, B, -A, 2 * A + 0.3, A * B, A.sin(), 0.7))
        after = popqc.optimize(before, basis=basis, level=1 + seed % 3).circuit
        assert after.parameters == before.parameters
        assert_equal_when_bound(before, after)
        if basis != "auto":
            assert set(after.count_ops()) <= {*parse_basis(basis).gates, "xx_plus_yy"}


@pytest.mark.parametrize(
    "basis", ["auto", "nam", "ibm-ecr", "u3", "gpi,gpi2,ms", "prx,cz", "rx,rz,xy"]
)
def test_texts(basis):
    for seed in range(4):
        before = sample(seed, FREE)
        circuit = popqc.loads(qasm3.dumps(before))
        text = popqc.dumps(popqc.optimize(circuit, basis=basis, level=1 + seed % 3).circuit)
        assert_equal_when_bound(before, in_qiskit(text))
        finding = compare_programs(circuit._program, popqc.loads(text)._program, 1e-12, 60)
        assert finding.verdict == Verdict.EQUAL


def written(body, **options):
    circuit = popqc.loads(f"{HEADER[3]}input float a; input float b; qubit[2] q; bit c; {body}")
    return " ".join(
        popqc.dumps(popqc.optimize(circuit, **options).circuit).split("bit c;")[1].split()
    )


@pytest.mark.parametrize(
    ("body", "options", "expected"),
    [
        ("rx(a) q[0]; rx(b) q[0];", {}, "rx(a+b) q[0];"),
        ("ry(a) q[0]; ry(a) q[0];", {}, "ry(2*a) q[0];"),
        ("rz(a) q[0]; x q[0]; rz(a) q[0];", {}, "x q[0];"),
        ("p(a) q[0]; x q[0]; p(a) q[0];", {}, "gphase(a); x q[0];"),
        ("crz(a) q[0],q[1];", {}, "crz(a) q[0],q[1];"),
        ("crz(a) q[0],q[1];", {"basis": "clifford+t"}, "crz(a) q[0],q[1];"),
        ("crz(a) q[0],q[1]; crz(-a) q[0],q[1];", {}, ""),
        ("rz(a) q[0]; rz(b) q[0];", {"keep": "rz"}, "rz(a) q[0]; rz(b) q[0];"),
        ("cx q[0],q[1]; rz(a) q[1]; cx q[0],q[1];", {"basis": "quantinuum"}, "rzz(a) q[0],q[1];"),
        ("if (c) { rz(a) q[0]; rz(b) q[0]; }", {}, "if (c) { rz(a+b) q[0]; }"),
        ("if (c) p(a) q[0];", {"basis": "ibm"}, "if (c) { rz(a) q[0]; }"),
    ],
)
def test_what_is_written(body, options, expected):
    assert written(body, **options) == expected


def test_a_parameter_that_cancels_can_still_be_bound():
    circuit = QuantumCircuit(1)
    circuit.rz(A, 0)
    circuit.rz(-A, 0)
    after = popqc.optimize(circuit).circuit
    assert (after.size(), after.assign_parameters({A: 1.0}).num_parameters) == (0, 0)


def test_verify_tells_a_factor_from_another():
    first, second = (
        popqc.loads(f"{HEADER[3]}input float a; qubit q; rz({n}*a) q;") for n in (2, 3)
    )
    assert compare_programs(first._program, second._program, 1e-12, 60).verdict == Verdict.UNDECIDED


def calls_in(body, basis):
    text = f"{HEADER[3]}input float a; input float b; qubit[2] q; {body}"
    result = popqc.optimize(popqc.loads(text), basis=basis)
    return [gate.name for gate in result.circuit if gate.qubits], result.report


@pytest.mark.parametrize(
    ("body", "basis", "expected"),
    [
        ("rx(a) q[0];", "ibm", ["rz", "sx", "rz", "sx", "rz"]),
        ("rzz(a) q[0], q[1];", "quantinuum", ["rzz"]),
        ("rxx(a) q[0], q[1];", "ionq", ["rxx"]),
        ("rxx(a) q[0], q[1];", "gpi,gpi2,ms", ["ms"]),
        ("r(a, b) q[0];", "prx,cz", ["prx"]),
    ],
)
def test_a_free_gate_takes_few_gates(body, basis, expected):
    assert calls_in(body, basis)[0] == expected


def test_a_free_angle_that_a_range_cannot_hold_is_explained():
    names, report = calls_in("rzz(a) q[0], q[1];", "ibm-fractional")
    assert names.count("cz") == 2
    assert "rzz(0..pi/2), and a free angle may leave that" in report.warnings[0]


def test_a_phase_of_a_thousand_parameters():
    ansatz = efficient_su2(50, reps=10)
    after = popqc.optimize(ansatz, basis="u3").circuit
    assert after.parameters == ansatz.parameters
    assert len(after.global_phase.parameters) == 550


def test_a_long_sum_is_written_so_that_it_can_be_read():
    names = [f"a{number}" for number in range(4000)]
    body = "".join(f"input float {name}; rz({name}) q;" for name in names)
    text = popqc.dumps(popqc.optimize(popqc.loads(f"{HEADER[3]}qubit q; {body}")).circuit)
    openqasm3.parse(text[text.index("qubit") :])
    (gate,) = free_gates(popqc.loads(text)._program).values()
    assert gate.angles[0].terms == tuple((name, 1) for name in sorted(names))
