"""Inputs beyond the limits are refused by the command, within a gigabyte of address space."""

import gzip
import os
import re
import resource

import pytest
from qasm_support import HEADER, command, program

import popqc


def doubling(count, first="x a;", head="g{}", call="g{}"):
    """Definitions that each call the last one twice."""
    lines = [f"gate {head.format(0)} a {{ {first} }}\n"]
    for n in range(count):
        lines.append(f"gate {head.format(n + 1)} a {{ {f'{call.format(n)} a; ' * 2}}}\n")
    return "".join(lines)


def chain(count):
    links = (f"gate g{n + 1} a {{ g{n} a; }}\n" for n in range(count - 1))
    return "gate g0 a { x a; }\n" + "".join(links) + f"g{count - 1} q[0];"


def brackets(count):
    return f"rz({'(' * count}1{')' * count}) q[0];"


SYMBOLIC = doubling(60, "rz(s) a;", "g{}(s)", "g{}(s+s)")
EXCESSES = {
    "doubling": (program(doubling(60) + "g60 q[0];"), "1,000,000,000 gates"),
    "empty doubling": (program(doubling(60, "") + "g60 q[0];"), "1,000,000,000 gates"),
    "controlled doubling": (program(doubling(60) + "ctrl @ g60 q[0],q[1];", 3), "gates"),
    "symbolic doubling": (program(f"input float w; {SYMBOLIC} g60(w) q[0];", 3), "terms"),
    "broadcast": (program(doubling(20) + "qreg r[9999999]; g20 r;"), "1,000,000,000 gates"),
    "power": (program("pow(1e15) @ sx q[0];", 3), "1,000,000,000 gates"),
    "qubits": (HEADER[2] + "qreg q[99999999999];", "16,777,216 qubits"),
    "bits": (HEADER[2] + "creg c[99999999999];", "16,777,216 classical bits"),
    "hardware qubit": (HEADER[3] + "x $99999999999;", "below 16,777,216"),
    "brackets": (program("rz(" + "(" * 100_000), "nested at most"),
    "signs": (program("rz(" + "-" * 100_000 + "1) q[0];"), "nested at most"),
    "powers": (program("rz(" + "1^" * 100_000 + "1) q[0];"), "nested at most"),
    "braces": (program("gate g a " + "{" * 100_000), "expected a statement"),
    "conditions": (program("if (c[0]) {" * 100_000, 3), "nested at most 100 deep"),
    "definitions": (program(chain(1002)), "nested at most 1,000 deep"),
    "inverted definitions": (program(chain(999) + "inv @ g998 q[0];", 3), "nested too deep"),
    "modifiers": (program("inv @ " * 100_000 + "x q[0];", 3), "at most 200 modifiers"),
    "controls": (program("ctrl(99999) @ x q;", 3), "at most 128 controls"),
    "stacked controls": (program("ctrl(100) @ " * 9 + "x q;", 3), "at most 128 controls"),
    "terms": (program("gate g(s) a { rz(" + "s+" * 100_000 + "s) a; }"), "terms"),
    "name": (program(f"qreg {'a' * 1_000_000}[1];"), "4,096 characters"),
    "number": (program(f"rz({'1' * 1_000_000}) q[0];"), "4,096 characters"),
    "include cycle": (program('include "input.qasm";'), "includes itself"),
    "includes": (program('include "empty.inc";' * 1001), "at most 1,000 files"),
    "included pipe": (program('include "pipe";'), "not a regular file"),
}


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def refusal(folder, content, *options):
    (folder / "input.qasm").write_bytes(content)
    arguments = ("run", "input.qasm", "-o", "output.qasm", *options)
    done = command(*arguments, cwd=folder, preexec_fn=cap_memory)
    assert (done.returncode, done.stdout) == (2, "")
    assert len(done.stderr) < 500
    assert not (folder / "output.qasm").exists()
    return done.stderr


@pytest.mark.parametrize("name", EXCESSES)
def test_an_excess_is_refused_with_its_place(name, tmp_path):
    text, cause = EXCESSES[name]
    (tmp_path / "empty.inc").touch()
    os.mkfifo(tmp_path / "pipe")
    assert re.match(rf"input\.qasm:\d+:\d+: .*({cause})", refusal(tmp_path, text.encode()))


def test_a_longer_include_cycle(tmp_path):
    (tmp_path / "a.inc").write_text('include "b.inc";')
    (tmp_path / "b.inc").write_text('include "./a.inc";')
    assert "b.inc:1:9: 'a.inc' includes itself" in refusal(tmp_path, b'include "a.inc";')


def test_an_endless_comment_in_a_small_file(tmp_path):
    packed = gzip.compress(b"/*") + gzip.compress(b" " * (1 << 20)) * 2000
    assert "at most 64 MB" in refusal(tmp_path, packed)


def test_a_kept_definition_that_doubles(tmp_path):
    assert "terms" in refusal(tmp_path, program(doubling(60)).encode(), "--keep", "g60")


def test_a_circuit_within_the_limits_but_beyond_the_memory(tmp_path):
    text = program("qreg r[16000000];" + "h r;" * 9)
    assert "does not fit in the memory" in refusal(tmp_path, text.encode())


@pytest.mark.parametrize(
    "body",
    [chain(1000), brackets(100), doubling(60) + "x q[0];", "qreg r[16777213]; x r[16777212];"],
    ids=["definitions", "brackets", "unused doubling", "qubits"],
)
def test_inputs_at_the_limits_are_read(body):
    assert len(popqc.optimize(popqc.loads(program(body))).circuit) == 1
