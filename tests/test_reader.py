"""The reader: the language, its faults, files as they are saved, and reading in pieces."""

import codecs
import gzip
import io
import lzma
import math
import random

import pytest
from qasm_support import CASES, HEADER, program, random_statements, rewritten, statements

import popqc
from popqc.qasm import reader, source


def read_back(body, version=2):
    return statements(rewritten(program(body, version)))


def fault(text, **options):
    with pytest.raises(popqc.QasmError) as caught:
        popqc.loads(text, **options)
    return caught.value


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1-2-0.5", -1.5),
        ("8/2/2", 2),
        ("-2^2+5", 1),
        ("2^-1", 0.5),
        ("2^3^0", 2),
        ("2**0.5", math.sqrt(2)),
        ("- -+1", 1),
        ("1.e0+.5+5E-1", 2),
        ("0" * 100 + "1." + "0" * 100, 1),
        ("1" + "0" * 60 + "e-60", 1),
        ("1e-400", 0),
        ("π/2", math.pi / 2),
        ("sin(1)*cos(2)+tan(.3)", math.sin(1) * math.cos(2) + math.tan(0.3)),
        ("ln(exp(1))/sqrt(4)", 0.5),
        ("asin(.5)+acos(.5)+atan(1)", 3 * math.pi / 4),
        ("1 /* ; */ + // ;\n 1", 2),
    ],
)
def test_expressions(expression, value):
    direct = f"rx({expression}) q[0];"
    through_parameter = f"gate g(one) a {{ rx(one*({expression})) a; }} g(1) q[0];"
    for gate in popqc.loads(program(direct + through_parameter)):
        assert gate.params == pytest.approx((value,), abs=1e-15)


@pytest.mark.parametrize(
    ("version", "body", "expected"),
    [
        (2, "qreg r[2]; cx q[0],r;", "cx q[0],r[0]; cx q[0],r[1];"),
        (2, "qreg none[0]; h none; barrier none;", ""),
        (2, "barrier;", "barrier q[0],q[1],q[2];"),
        (2, "gate h a { x a; } h q[0];", "x q[0];"),
        (2, "gate g(q) c { rx(q) c; } g(1) q[1];", "rx(1.0) q[1];"),
        (2, "gate f(s) a { rx(s/2) a; } gate g(s) a,b { f(s*s) b; } g(2) q[0],q[2];",
         "rx(2.0) q[2];"),
        (2, "gate g() a { } g() q;", ""),
        (2, "qreg r[2]; if (c == 3) x r;", "if(c==3) x r[0]; if(c==3) x r[1];"),
        (2, "opaque o(s) a; gate g(s) a { o(s+9) a; } g(1) q[0];", "o(10.0) q[0];"),
        (3, "qubit a; bit b; b = measure a; if (!b) x a;", "b = measure a; if (!b) {   x a; }"),
        (3, "measure q[0] -> c[1];", "c[1] = measure q[0];"),
        (3, "if (c[0] == false) {} else x q[0];", "if (!c[0]) { } else {   x q[0]; }"),
        (3, "delay[1.5us] q[0],q[2];", "delay[1.5us] q[0],q[2];"),
        (3, "phase(τ/4) q[0]; cphase(π) q[0],q[1];", "p(pi/2) q[0]; cp(pi) q[0],q[1];"),
        (3, "input angle w; gate g(s) a { h a; rz(-s/2) a; } g(w+1) q[0];",
         "h q[0]; rz((-(w+1.0))/2.0) q[0];"),
    ],
)  # fmt: skip
def test_statements(version, body, expected):
    assert " ".join(read_back(body, version)) == expected


@pytest.mark.parametrize(
    ("version", "body", "column", "cause"),
    [
        (2, "H q[0];", 1, "write 'h'"),
        (2, "cxx q[0],q[1];", 1, "did you mean"),
        (2, "rz(0,5) q[0];", 1, "write it 0.5"),
        (2, "rz(PI) q[0];", 4, "lower case"),
        (2, "rz(2pi) q[0];", 5, "'*'"),
        (2, "rz(\u22121) q[0];", 4, "typographic minus"),
        (2, "h\u00a0q[0];", 1, "no-break space"),
        (2, "rz(1/0) q[0];", 4, "no finite"),
        (2, "gate g(s) a { rz(ln(s)) a; } g(-1) q[0];", 30, "no finite"),
        (2, "h q[3];", 3, "out of range"),
        (2, "h q[18446744073709551616];", 3, "out of range"),
        (2, "h c[0];", 3, "classical register"),
        (2, "cx q,q[1];", 1, "same qubit twice"),
        (2, "measure q[0] -> c;", 1, "measuring 1 qubit takes 1 bit, 2 given"),
        (2, "qreg r[2]; if(c==1) measure r -> c;", 21, "ambiguous"),
        (2, "gate g a { g a; }", 12, "no definition"),
        (2, "gate g a { h q[0]; }", 14, "not a qubit of this gate"),
        (2, "gate g a { reset a; }", 12, "cannot stand here"),
        (2, "gate g a { barrier; }", 12, "must name its qubits"),
        (2, "gate g a,a { }", 10, "named twice"),
        (2, "gate g a { h a;", 16, "the end of the file"),
        (2, "/* π */ h q[0]; /* open", 17, "never closed"),
        (2, "\x1b[32mh q[0];", 1, "without colours"),
        (2, "/***/ /*/ */ /* **/ oops;", 21, "no definition"),
        (2, "# note", 1, "starts with '//'"),
        (2, "qubit a;", 1, "needs 'OPENQASM 3;'"),
        (2, "OPENQASM 2.0;", 1, "cannot stand here"),
        (3, "for int i in [0:2] { h q[i]; }", 1, "'for' is not supported"),
        (3, "while (c == 0) { }", 1, "'while' is not supported"),
        (3, "h q[0:1];", 6, "slices"),
        (3, "h q[{0,1}];", 5, "index sets"),
        (3, "h q[-1];", 5, "negative indices"),
        (3, "c[0] = 1;", 1, "classical assignment"),
        (3, "rz(1/2) q[0];", 5, "dividing integers"),
        (3, "rz(2^2) q[0];", 5, "'**'"),
        (3, "h $0;", 3, "not both"),
        (3, "if (c[0] && c[1]) x q[0];", 10, "found '&&'"),
        (3, "input int n;", 7, "only float and angle"),
    ],
)
def test_faults_name_their_place_and_cause(version, body, column, cause):
    error = fault(program(body, version))
    assert cause in error.cause
    assert (error.line, error.column) == (5, column)


def test_a_message_shows_the_line_and_obeys_no_input():
    assert str(fault(program("h q[0]; {0}\x1b[2J"))).splitlines() == [
        "<string>:5:9: expected a statement, found '{'",
        "  h q[0]; {0}\\x1b[2J",
        "          ^",
    ]


@pytest.mark.parametrize("text", ["", "  \n", "// nothing", "\ufeff"])
def test_an_empty_file_is_refused(text):
    assert "no program" in fault(text).cause


SAMPLE = program("// café; x q[0];\nrz(pi/2) q[0];\nif(c==1) x q[1];\n")
SAVED = {
    "utf-8-sig": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be-mark": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no-final-newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip-members": lambda text: b"".join(gzip.compress(t.encode()) for t in text.partition("rz")),
    "xz": lambda text: lzma.compress(text.encode()),
    "gzip-utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}


class Trickle(io.BytesIO):
    def read(self, size=-1):
        return super().read(1)


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_files_as_they_are_saved(save, monkeypatch):
    expected = popqc.loads(SAMPLE)
    assert popqc.loads(save(SAMPLE)) == expected
    monkeypatch.setattr(source, "BLOCK", 7)
    assert popqc.load(Trickle(save(SAMPLE))) == expected
    error = fault(save(SAMPLE + "h q[0]; oops q[0];"))
    assert (error.line, error.column) == (8, 9)


@pytest.mark.parametrize("form", ["gzip", "xz", "utf-16"])
def test_a_damaged_file_is_refused(form):
    saved = SAVED[form](SAMPLE)
    assert "damaged or cut short" in fault(saved[:-5]).cause
    if form != "utf-16":
        assert "damaged or cut short" in fault(saved[:40] + b"oops" + saved[44:]).cause


def test_the_version_is_inferred_without_its_line():
    assert rewritten("qreg q[1]; h q;").startswith("OPENQASM 2.0;")
    assert rewritten("qubit q; h q;").startswith("OPENQASM 3.0;")
    assert rewritten('include "stdgates.inc"; h $0;').startswith("OPENQASM 3.0;")


def test_includes_are_found_beside_the_including_file(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/outer.inc").write_text('include "inner.inc"; gate g a { f a; h a; }')
    (tmp_path / "lib/inner.inc").write_text("gate f a { x a; }", encoding="utf-16")
    (tmp_path / "main.qasm").write_text(program('include "lib/outer.inc"; g q[1];'))
    assert statements(popqc.dumps(popqc.load(tmp_path / "main.qasm"))) == ["x q[1];", "h q[1];"]
    (tmp_path / "lib/inner.inc").write_text("\n\noops;")
    with pytest.raises(popqc.QasmError, match=r"inner\.inc:3:1"):
        popqc.load(tmp_path / "main.qasm")


@pytest.mark.parametrize(
    ("name", "cause"), [("absent.inc", "No such file"), (".", "not a regular")]
)
def test_an_include_that_cannot_be_read(name, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cause in fault(program(f'include "{name}";')).cause


def awkward_program(seed, version, length):
    """Repeated statements, among comments that look like statements and names that change."""
    rng = random.Random(seed)
    common = [*random_statements(seed, 3, 12), "reset q;", "measure q[0] -> c[1];\r\n"]
    rare = [
        "// x q[0]; h q[1];\n",
        "/* ; x q[0]; \n h q[1]; ; */",
        "/*" + "t q[2];" * 30 + "*/",
        "h // ; \n q[0];",
        "cx q[0], /* q[1]; */ q[2];",
        "barrier;",
        "if(c==1) rz(0.5) q[0];",
        "o(0.25) q[1];",
    ]
    if version == 3:
        rare += ["if (c[0]) { x q[0]; } /* ; */ else { h q[0]; }", "inv @ s q;", "gphase(0.5);"]
    lines = [rng.choice(rare if rng.random() < 0.06 else common) for _ in range(length)]
    lines.insert(length // 2, "qreg late[1]; gate sx a { t a; } sx q[0];")
    return program("opaque o(s) a; sx q[0];" + "".join(lines), version)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_blocks_pieces_and_the_cache_change_nothing(seed, version, monkeypatch):
    text = awkward_program(seed, version, 1200)
    assert len(text) > 17_000
    whole = popqc.dumps(popqc.loads(text, jobs=1), qasm=version)
    monkeypatch.setattr(reader, "SMALLEST_PIECE", 40 + seed)
    for block, jobs in ((1 + seed, 1), (300, 3), (1 << 20, 5)):
        monkeypatch.setattr(source, "BLOCK", block)
        assert popqc.dumps(popqc.loads(text, jobs=jobs)) == whole
        error = fault(text + "\n  h q[0]; oops;" + text, jobs=jobs)
        assert (error.line, error.column) == (text.count("\n") + 2, 11)


def test_a_repeated_statement_follows_a_new_definition():
    calls = "sx q[0];\n" * 2000
    assert (
        read_back(calls + "gate sx a { t a; }" + calls) == ["sx q[0];"] * 2000 + ["t q[0];"] * 2000
    )


def test_pieces_count_hardware_qubits(monkeypatch):
    text = HEADER[3] + "".join(f"x ${n};" * 40 + "barrier;" * (n % 3 == 0) for n in range(20))
    whole = popqc.loads(text, jobs=1)
    monkeypatch.setattr(reader, "SMALLEST_PIECE", 30)
    assert whole.num_qubits == 20
    assert popqc.loads(text, jobs=4) == whole


def mutated(text, rng):
    text = bytearray(text)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(text)), rng.randrange(len(text))
        choices = [b"", rng.randbytes(1), text[other : other + 9], rng.sample(b"(){}[];,/*$@-", 1)]
        text[at : at + rng.randint(0, 3)] = rng.choice(choices)
    return bytes(text)


@pytest.mark.parametrize("path", sorted(CASES.glob("ok*")), ids=lambda path: path.stem)
def test_mutated_text_is_read_or_refused(path):
    rng, original = random.Random(path.name), path.read_bytes()
    for _ in range(40):
        text = mutated(original, rng)
        try:
            written = rewritten(text)
        except popqc.QasmError as error:
            assert 1 <= error.line <= len(text.splitlines()) + 1
            assert str(error).replace("\n", "").isprintable()
        else:
            assert popqc.loads(written).num_qubits == popqc.loads(text).num_qubits
