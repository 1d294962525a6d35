"""The summary tells of pairs that a circuit in a machine's gates has gained."""

import pytest
from qasm_support import HEADER, command, optimize, program

LINE = program("sx q[1]; rz(pi/2) q[1];" + "cx q[0], q[1]; cx q[1], q[2];" * 2)


def test_the_summary_names_the_remedy():
    summary = command("run", "-", "--basis", "ibm", stdin=LINE).stderr
    assert "couples 1 pair of qubits that the input does not" in summary
    assert "--keep-connectivity" in summary


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (LINE, {}, 1),
        (LINE, {"basis": "ibm-cz"}, 1),
        (LINE, {"keep_connectivity": True}, 0),
        (LINE.replace("sx", "t"), {}, 0),
        (HEADER[3] + "input float a; qubit[2] q; rzz(a) q[0], q[1];", {"basis": "ibm"}, 0),
    ],
)
def test_new_pairs_are_counted(text, options, expected):
    assert optimize(text, **options).report.new_pairs == expected
