"""A coverage-guided fuzz target, which `make fuzz` builds with sanitizers and runs.

Any bytes are either refused with a position, or are read. What is read must be written as text
that reads back the same, and must come out of the optimizer as an equal circuit.
"""

import re
import sys
import zlib
from contextlib import suppress

import atheris
import numpy as np

with atheris.instrument_imports(include=["popqc.qasm"]):
    import popqc
    from popqc.bases import BASES
    from popqc.circuit import library
    from popqc.qasm import reader, source

# Such programs are valid, but take a checked build minutes.
HUGE = re.compile(rb"(reg\s+\w+\s*\[|bit\s*\[|\$|ctrl\s*\(|pow\s*\()[^\])\n,]*(\d{3}|[*e(])")
OTHER_FILE = re.compile(r"include(?!\s*\"(qelib1|stdgates)\.inc\")")
MOST_INSTRUCTIONS = 2000
MOST_SIMULATED_QUBITS = 6
BASIC = {"h": np.array([[1, 1], [1, -1]]) / 2**0.5, "x": np.array([[0, 1], [1, 0]])}


def read(text: bytes, block: int, jobs: int, keep: list[str]) -> popqc.Circuit | tuple[int, int]:
    source.BLOCK, reader.SMALLEST_PIECE = block, 32
    try:
        return popqc.loads(text, jobs=jobs, keep=keep)
    except popqc.QasmError as error:
        assert str(error).replace("\n", "").isprintable()
        return error.line, error.column


def check_round_trip(circuit: popqc.Circuit, keep: list[str]) -> None:
    for version in (2, 3):
        with suppress(popqc.OptionError):
            again = popqc.loads(popqc.dumps(circuit, qasm=version), keep=keep, jobs=1)
            written = popqc.dumps(again)
            assert keep or popqc.dumps(popqc.loads(written, jobs=1)) == written


def final_state(circuit: popqc.Circuit) -> np.ndarray:
    """What standard gates make of a fixed random state."""
    state = np.random.default_rng(0).normal(size=2**circuit.num_qubits).astype(complex)
    rows = np.arange(len(state))
    for gate in circuit:
        body = library.GATES[library.NUMBERS[gate.name]].body(*np.divide(gate.params, np.pi))
        for name, places, angle in body:
            wires = [gate.qubits[place] for place in places]
            if name == "cx":
                state = state[rows ^ (rows >> wires[0] & 1) << wires[1]]
            elif name == "p":
                state[rows >> wires[0] & 1 == 1] *= np.exp(1j * np.pi * angle)
            elif name in BASIC:
                state = (BASIC[name] @ state.reshape(-1, 2, 1 << wires[0])).ravel()
    return state / np.linalg.norm(state)


def check_optimized(circuit: popqc.Circuit, basis: str, keep: list[str]) -> None:
    with suppress(popqc.OptionError):
        result = popqc.optimize(circuit, jobs=1, basis=basis).circuit
        check_round_trip(result, keep)
        plain = not circuit._program.declarations and not circuit._program.inputs
        known = all(gate.name in library.NUMBERS for gate in circuit)
        if plain and known and circuit.num_qubits <= MOST_SIMULATED_QUBITS:
            assert abs(abs(np.vdot(final_state(circuit), final_state(result))) - 1) < 1e-8


def test_one_input(text: bytes) -> None:
    ascii_text = text.replace(b"\0", b"")
    if HUGE.search(ascii_text) or OTHER_FILE.search(ascii_text.decode("latin-1")):
        return
    choice = zlib.crc32(text)
    keep = [name.decode() for name in re.findall(rb"gate (\w+)", text)[: choice >> 16 & 1]]
    in_pieces = read(text, 16 + choice % 256, 1 + (choice >> 8) % 3, keep)
    # Only a long text is read through the cache of repeated statements.
    is_plain = text.isascii() and b"\0" not in text
    circuit = read(text + b" " * 17_000 * is_plain, 1 << 16, 1, keep)
    if isinstance(circuit, tuple):
        assert isinstance(in_pieces, tuple)
        return
    assert circuit == in_pieces
    if len(circuit) <= MOST_INSTRUCTIONS:
        check_round_trip(circuit, keep)
        check_optimized(circuit, ["auto", *BASES][(choice >> 20) % (1 + len(BASES))], keep)


if __name__ == "__main__":
    atheris.Setup(sys.argv, test_one_input)
    atheris.Fuzz()
