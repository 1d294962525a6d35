"""No gate stays outside a named basis, or outside the counts, without a warning."""

import pytest
from qasm_support import HEADER, optimize, program
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter

import popqc

VERBATIM = "OPENQASM 3.0;\n#pragma braket verbatim\nbox { rx(0.3) $0; xy(1) $0, $1; cz $0, $1; }"


@pytest.mark.parametrize(
    ("text", "basis", "named"),
    [
        (program("opaque g a; g q;"), "ibm", "g (3)"),
        (HEADER[3] + "input float a; qubit q; rz(a) q;", "clifford+t", "rz (1)"),
        (HEADER[3] + "input int n; qubit[2] q; crz(n) q[0], q[1];", "clifford+t", "crz (1)"),
        (VERBATIM, "rx,rz,xy", "cz (1), rx (1)"),
    ],
)
def test_what_misses_the_basis_is_named(text, basis, named):
    warning = optimize(text, basis=basis).report.warnings[0]
    assert warning.endswith(f"outside the basis {basis}: {named}")


def test_so_is_a_free_gate_of_a_toolkit():
    circuit = QuantumCircuit(1)
    circuit.rz(Parameter("a"), 0)
    (warning,) = popqc.optimize(circuit, basis="clifford+t").report.warnings
    assert warning.endswith("clifford+t: rz (1)")


def test_a_kept_gate_is_named_only_if_it_hides_others():
    text = program("gate g a { t a; } g q[0]; ccx q[0], q[1], q[2];")
    (warning,) = optimize(text, keep=["g", "ccx"], basis="ibm").report.warnings
    assert warning.endswith("without any gates or rotations within: g (1)")


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("input float a; qubit q; phaseshift(a) q;", "--drop-phase leaves them out"),
        ("qubit[1] q;\n#pragma braket unitary([[0, 1], [1, 0]]) q[0]\n", "prx,cz: pragma (1)"),
    ],
)
def test_what_braket_writes_beside_the_gates_is_named(body, said):
    assert optimize(f"OPENQASM 3.0; {body}", basis="prx,cz").report.warnings[0].endswith(said)


def test_only_a_range_is_explained_and_also_for_an_integer_input():
    text = HEADER[3] + "input int n; qubit[2] q; rx(n) q[0]; rzz(n) q[0], q[1];"
    assert "rzz(0..pi/2)" in optimize(text, basis="ibm-fractional").report.warnings[0]
    assert optimize(text, basis="rigetti").report.warnings == ()


def test_a_free_gate_of_a_machine_that_was_expanded_is_named():
    text = "OPENQASM 3.0; input float w; qubit[2] q; xy(w) q[0], q[1];"
    assert "keep xy" in optimize(text).report.warnings[0]
    kept = popqc.optimize(popqc.loads(text, keep=["xy"]), keep=["xy"])
    assert kept.report.after.cx == 1
    assert not any("was expanded" in warning for warning in kept.report.warnings)
