"""A `barrier` or `delay` without operands covers all qubits of the whole program."""

import pytest
from qasm_support import HEADER, rewritten, statements

import popqc
from popqc.qasm.read import reader


@pytest.mark.parametrize(
    ("version", "body", "expected"),
    [
        (3, "h $0; barrier; x $1;", "h $0; barrier $0,$1; x $1;"),
        (3, "delay[4ns]; barrier; x $1;", "delay[4ns] $0,$1; barrier $0,$1; x $1;"),
        (3, "bit b; if (b) barrier; x $1;", "if (b) {   barrier $0,$1; } x $1;"),
        (3, "barrier; qubit a;", "barrier a;"),
        (3, "barrier; delay[4ns];", ""),
        (2, "qreg a[1]; barrier; barrier a; qreg b[2];", "barrier a[0],b[0],b[1]; barrier a[0];"),
    ],
)
def test_later_qubits_are_covered(version, body, expected):
    assert " ".join(statements(rewritten(HEADER[version] + body))) == expected


def test_in_an_included_file(tmp_path):
    (tmp_path / "first.inc").write_text("qreg a[1]; barrier;")
    (tmp_path / "main.qasm").write_text('include "first.inc"; qreg b[1];')
    assert list(popqc.load(tmp_path / "main.qasm")) == [popqc.Gate("barrier", (0, 1))]


@pytest.mark.parametrize("jobs", [1, 4])
@pytest.mark.parametrize("first", [0, 3000])
def test_in_pieces_and_in_repeated_statements(first, jobs, monkeypatch):
    monkeypatch.setattr(reader, "SMALLEST_PIECE", 30 if jobs > 1 else 1 << 16)
    text = HEADER[3] + "h $0;" * first + "".join(f"x ${n // 500}; barrier;" for n in range(1500))
    named = text.replace("barrier", "barrier $0,$1,$2")
    assert popqc.loads(text, jobs=jobs) == popqc.loads(named)


@pytest.mark.parametrize("widening", ["qubit[16000000] q;", "x $15999999;"])
def test_the_limit_on_gates_counts_the_qubits_that_come_later(widening):
    with pytest.raises(popqc.QasmError, match=r"on all 16,000,000 qubits.*more than 1,000,000,000"):
        popqc.loads(HEADER[3] + "barrier;" * 63 + widening)


@pytest.mark.parametrize("order", ["left", "right"])
@pytest.mark.parametrize("gates", ["h $0; cx $0,$1;", "qubit[2] q; h q[0]; cx q[0],q[1];"])
def test_no_gate_passes_an_end_that_stands_before_the_first_qubit(order, gates):
    circuit = popqc.loads(f"{HEADER[3]}input bool stop; if (stop) end; {gates}")
    text = popqc.dumps(popqc.optimize(circuit, order=order).circuit)
    assert text.index("end;") < text.index("\nh ") < text.index("\ncx ")


def test_an_end_stays_in_a_program_without_qubits():
    text = rewritten(f"{HEADER[3]}bit b; barrier; if (b) end; b = 1;")
    assert " ".join(text.split()).endswith("if (b) { end; } b = 1;")
