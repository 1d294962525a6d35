"""A value that a vendor's reader computes otherwise gets a warning, and no other does."""

import pytest
from qasm_support import HEADER

import popqc


def warnings_of(body):
    return popqc.optimize(popqc.loads(f"{HEADER[3]}qubit q; {body}")).report.warnings


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('{ bit[2] d = "10"; if (d[0]) x q; }', "rightmost"),
        ('const bit[3] d = "100"; for bit b in d { if (b) x q; }', "rightmost"),
        ("uint[4] n = 0; n[0] = 1;", "rightmost"),
        ("uint k = 1; rz(-k*pi) q;", "wraps around"),
        ("uint a = 1; uint b = 2; bool v = a - b > 0;", "wraps around"),
        ("const bit b = 1; int n = b << 1;", "wraps around"),
        ("int n = 3037000500; n *= n;", "exceeds 64 bits"),
        ("uint[8] k = 300;", "wraps around"),
        ("array[uint[2], 2] a = {1, 2}; a[1] = 5;", "wraps around"),
        ("int n = -7; n /= 2;", "towards zero"),
        ("float f = mod(-7.0, 4.0);", "towards zero"),
        ('int n = int("10");', "highest bit"),
        ("int n = int(2.5);", "fraction"),
        ("angle[2] a = pi/4;", "ties to even"),
    ],
)
def test_a_difference_gets_one_warning(body, words):
    [warning] = warnings_of(body)
    assert words in warning


@pytest.mark.parametrize(
    "body",
    [
        '{ bit[3] d = "101"; if (d[0]) x q; }',
        "uint[8] k = 1; rz(-k*pi/3) q;",
        "uint k = 0; rz(-k*pi) q; for uint j in [0:k-1] x q;",
        "int n = -8; n /= 2;",
        'int n = int("01") + int(2.0);',
        "angle[8] a = 0.3; a += a; a /= 2;",
        "input uint k; rz(-k*pi) q;",
    ],
)
def test_agreement_gets_none(body):
    assert not warnings_of(body)
