"""Inputs beyond the limits are refused within a gigabyte of address space."""

import gzip
import os
import re
import resource
from pathlib import Path

import pytest
from qasm_support import HEADER, command, program

import popqc
from popqc.qasm.read import reader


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
SQUARING = f"gate g(s) a {{ rz(s{'+s' * 200}) a; }}"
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
    "other conditions": (program("if (c[0] ^ c[1]) {" * 100_000, 3), "nested too deep"),
    "definitions": (program(chain(1002)), "nested at most 1,000 deep"),
    "inverted definitions": (program(chain(999) + "inv @ g998 q[0];", 3), "nested too deep"),
    "modifiers": (program("inv @ " * 100_000 + "x q[0];", 3), "at most 200 modifiers"),
    "controls": (program("ctrl(99999) @ x q;", 3), "at most 128 controls"),
    "stacked controls": (program("ctrl(100) @ " * 9 + "x q;", 3), "at most 128 controls"),
    "terms": (program(f"input float w; {SQUARING} g(w{'+w' * 200}) q[0];", 3), "10,000 terms"),
    "name": (program(f"qreg {'a' * 1_000_000}[1];"), "4,096 characters"),
    "number": (program(f"rz({'1' * 1_000_000}) q[0];"), "4,096 characters"),
    "include cycle": (program('include "input.qasm";'), "includes itself"),
    "includes": (program('include "empty.inc";' * 1001), "at most 1,000 files"),
    "included pipe": (program('include "pipe";'), "not a regular file"),
}


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


@pytest.fixture
def refusal(tmp_path, monkeypatch):
    """A function that returns the message for a file, which gets one more gigabyte to be read."""
    monkeypatch.chdir(tmp_path)

    def refuse(content, keep=()):
        Path("input.qasm").write_bytes(content)
        in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (in_use + (1 << 30), hard))
        try:
            with pytest.raises(popqc.QasmError) as caught:
                popqc.load("input.qasm", keep=keep, jobs=2)
        finally:
            resource.setrlimit(resource.RLIMIT_AS, (soft, hard))
        assert len(str(caught.value)) < 500
        return str(caught.value)

    return refuse


@pytest.mark.parametrize("name", EXCESSES)
def test_an_excess_is_refused_with_its_place(name, refusal, tmp_path):
    text, cause = EXCESSES[name]
    (tmp_path / "empty.inc").touch()
    os.mkfifo(tmp_path / "pipe")
    assert re.match(rf"input\.qasm:\d+:\d+: .*({cause})", refusal(text.encode()))


@pytest.mark.parametrize("jobs", [1, 4])
def test_repeated_statements_and_pieces_count_towards_the_limit(jobs, monkeypatch):
    monkeypatch.setattr(reader, "SMALLEST_PIECE", 30 if jobs > 1 else 1 << 16)
    # g9 costs 1,023 calls, so the last statement alone is 17,500 short of the limit.
    body = doubling(9, "") + "qreg r[977500];" + "x q[0];" * 18_000 + "\ng9 r;"
    with pytest.raises(popqc.QasmError, match=r":16:1: .* more than 1,000,000,000 gates"):
        popqc.loads(program(body), jobs=jobs)


def test_a_longer_include_cycle(refusal, tmp_path):
    (tmp_path / "a.inc").write_text('include "b.inc";')
    (tmp_path / "b.inc").write_text('include "./a.inc";')
    assert "b.inc:1:9: 'a.inc' includes itself" in refusal(b'include "a.inc";')


def test_an_endless_comment_in_a_small_file(refusal):
    packed = gzip.compress(b"/*") + gzip.compress(b" " * (1 << 20)) * 2000
    assert "at most 64 MB" in refusal(packed)


def test_a_kept_definition_that_doubles(refusal):
    assert "terms" in refusal(program(doubling(60)).encode(), keep=["g60"])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (doubling(60) + "g60 q[0];", "input.qasm:66:1: with this the program expands"),
        ("qreg r[16000000];" + "h r;" * 9, "does not fit in the memory"),
    ],
    ids=["beyond the limits", "beyond the memory"],
)
def test_the_command_refuses_and_writes_nothing(body, message, tmp_path):
    (tmp_path / "input.qasm").write_text(program(body))
    done = command("run", "input.qasm", "-o", "output.qasm", cwd=tmp_path, preexec_fn=cap_memory)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert len(done.stderr) < 500
    assert not (tmp_path / "output.qasm").exists()


@pytest.mark.parametrize(
    "body",
    [chain(1000), brackets(100), doubling(60) + "x q[0];", "qreg r[16777213]; x r[16777212];"],
    ids=["definitions", "brackets", "unused doubling", "qubits"],
)
def test_inputs_at_the_limits_are_read(body):
    assert len(popqc.optimize(popqc.loads(program(body))).circuit) == 1
