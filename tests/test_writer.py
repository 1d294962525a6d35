"""The writer: angles, the two versions, names, and where the text goes."""

import gzip
import io
import lzma
import os
import random

import numpy as np
import pytest
from qasm_support import (
    HEADER,
    assert_close,
    in_qiskit,
    matrix,
    optimized,
    program,
    random_program,
    rewritten,
    statements,
)
from qiskit.quantum_info import Operator
from reference import records

import popqc
from popqc._core import Kind
from popqc.circuit.program import Program
from popqc.files import replacing
from popqc.qasm import writer
from popqc.records import TURN

SMALL = popqc.loads(program("h q[0]; rz(0.5) q[1];"))


@pytest.mark.parametrize("version", [2, 3])
def test_every_angle_reads_back_exactly(version):
    rng = random.Random(version)
    angles = [rng.getrandbits(rng.randint(1, 64)) for _ in range(1500)]
    angles += [(TURN * rng.randrange(n) + n // 2) // n for n in range(1, 20_000, 61)]
    angles += [(1 << shift) + offset for shift in range(64) for offset in (-1, 0, 1)]
    gates = records(*((Kind.RZ, 0, sign * angle % TURN) for angle in angles for sign in (1, -1)))
    text = popqc.dumps(popqc.Circuit._wrap(Program.bare(gates, 1, 12345)), qasm=version)
    again = popqc.loads(text)._program
    assert np.array_equal(again.gates, gates)
    assert version == 2 or again.phase == 12345


@pytest.mark.parametrize(
    ("given", "written"),
    [
        ("0", "0"),
        ("-pi", "-pi"),
        ("0.75*pi", "3*pi/4"),
        ("-pi/19", "-pi/19"),
        ("5*pi/2", "5*pi/2"),
        ("pi/2^40", "pi/1099511627776"),
        ("7e-06", "0.000007"),
        ("2", "2.0"),
        ("0.12345678901234568", "0.12345678901234568"),
    ],
)
def test_how_angles_are_spelled(given, written):
    assert statements(rewritten(program(f"rx({given}) q[0];"))) == [f"rx({written}) q[0];"]


@pytest.mark.parametrize("seed", range(5))
def test_write_then_read_is_the_identity(seed):
    circuit = popqc.loads(random_program(seed, 5, 200))
    assert popqc.loads(popqc.dumps(circuit)) == circuit


def test_conversion_keeps_the_matrix():
    text = random_program(0, 3, 20)
    modern = rewritten(text, qasm=3)
    assert_close(matrix(modern), matrix(text))
    assert Operator(matrix(rewritten(modern, qasm=2))).equiv(matrix(text))


def test_conversion_keeps_measurements_and_conditions():
    old = program("measure q[0] -> c[1];\nif(c==2) x q[1];\nreset q[0];\nbarrier q[0],q[2];\n")
    modern = rewritten(old, qasm=3)
    assert in_qiskit(modern).count_ops() == {"measure": 1, "if_else": 1, "reset": 1, "barrier": 1}
    assert rewritten(modern, qasm=2) == old


def test_a_barrier_in_a_conditioned_gate_is_valid_in_version_2():
    written = rewritten(program("gate g a { x a; barrier a; x a; } if(c==1) g q[0];"))
    assert statements(written) == ["if(c==1) x q[0];", "barrier q[0];", "if(c==1) x q[0];"]
    assert len(in_qiskit(written)) == 3


@pytest.mark.parametrize(
    ("version", "body", "obstacle"),
    [
        (2, "opaque o a;", "opaque gate 'o'"),
        (3, "input float w;", "free parameter 'w'"),
        (3, "delay[4ns] q;", "delay"),
        (3, "measure q;", "discarded"),
        (3, "if (c[0]) x q;", "whole register"),
        (3, "if (c != 1) x q;", "whole register"),
        (3, "if (c == 1) x q; else h q;", "else"),
        (3, "if (c == 1) { if (c == 2) x q; }", "within a condition"),
        (3, "if (c == 1) { c[0] = measure q[0]; x q; }", "after a measurement"),
    ],
)
def test_what_the_other_version_cannot_say_is_refused(version, body, obstacle):
    with pytest.raises(popqc.OptionError, match=obstacle):
        rewritten(program(body, version), qasm=5 - version)


def test_hardware_qubits_keep_their_numbers():
    written = optimized(HEADER[3] + "h $1; x $4; x $4;")
    assert statements(written) == ["h $1;", "barrier $4;"]
    assert "qreg q[5];\nh q[1];" in rewritten(written, qasm=2)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize(
    ("text", "keep"),
    [
        ("qreg h[1]; qreg cx[1]; qreg h_[1]; U(1,2,3) h[0]; CX h[0],cx[0];", []),
        (HEADER[2] + "qreg input[1]; qreg tau[1]; qreg input_[1]; ch input,tau;", []),
        (HEADER[3] + "qubit Q; qubit _a; qubit θ; qubit opaque_; qubit ln; ccx Q,θ,ln;", []),
        ("qreg q[1]; gate rz(s) a { U(s,0,0) a; } rz(1) q; U(0,0,2) q;", ["rz"]),
        (program("gate p0 a { h a; } gate g(s) a { rz(s) a; p0 a; } g(1) q[0];"), ["g", "p0"]),
        (program("gate a0 a { h a; } gate g a { t a; a0 a; } g q[0];"), ["g", "a0"]),
        (program("gate g(s) a,b { rzz(2*s) a,b; } g(1) q[0],q[1];"), ["g"]),
    ],
)
def test_names_never_clash(text, keep, version):
    result = popqc.optimize(popqc.loads(text, keep=keep), keep=keep, basis="nam")
    written = popqc.dumps(result.circuit, qasm=version)
    assert Operator(matrix(written)).equiv(matrix(text))
    assert popqc.loads(written).num_qubits == result.circuit.num_qubits


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("block", [1, 2, 7])
def test_blocks_and_threads_change_nothing(block, version, monkeypatch):
    body = "h q; gate g a,b { cx a,b; u3(1,2,3) a; } if(c==1) g q[0],q[1]; measure q[0] -> c[0];"
    circuit = popqc.loads(program(body + "x q[0]; barrier q; ccx q[0],q[1],q[2]; reset q;" * 9))
    whole = popqc.dumps(circuit, qasm=version, jobs=1)
    monkeypatch.setattr(writer, "BLOCK", block)
    assert popqc.dumps(circuit, qasm=version, jobs=3) == whole


@pytest.mark.parametrize(
    ("suffix", "unpack"), [("", bytes), (".gz", gzip.decompress), (".xz", lzma.decompress)]
)
def test_the_suffix_chooses_the_compression(suffix, unpack, tmp_path):
    first, second = tmp_path / f"a.qasm{suffix}", tmp_path / f"b.qasm{suffix}"
    popqc.dump(SMALL, first)
    popqc.dump(SMALL, str(second))
    assert unpack(first.read_bytes()).decode() == popqc.dumps(SMALL)
    assert first.read_bytes() == second.read_bytes()
    assert popqc.load(first) == SMALL


@pytest.mark.parametrize("kind", [io.StringIO, io.BytesIO])
def test_open_files_of_either_mode(kind):
    file = kind()
    popqc.dump(SMALL, file)
    file.seek(0)
    assert popqc.load(file) == SMALL


def test_an_unbuffered_file_that_takes_a_part_gets_everything():
    taken = bytearray()

    class Narrow(io.RawIOBase):
        def write(self, data):
            taken.extend(data[:5])
            return len(data[:5])

    popqc.dump(SMALL, Narrow())
    assert taken.decode() == popqc.dumps(SMALL)


def test_a_failure_leaves_the_old_file(tmp_path):
    path = tmp_path / "out.qasm"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert (os.listdir(tmp_path), path.read_text()) == (["out.qasm"], "old")


def test_a_link_is_followed_and_permissions_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    popqc.dump(SMALL, link)
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == (popqc.dumps(SMALL), 0o600)


def test_a_loop_of_links_is_an_os_error(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(OSError, match="symbolic links"):
        popqc.dump(SMALL, tmp_path / "loop")
