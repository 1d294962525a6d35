"""Writes a program as OpenQASM, in chunks that several threads print."""

from collections.abc import Callable, Iterator

import numpy as np

from popqc._core import RECORD, Kind
from popqc.circuit.library import NUMBERS
from popqc.circuit.operations import PHYSICAL
from popqc.circuit.program import Program, idle_qubits
from popqc.qasm.versions import written_as
from popqc.qasm.write._numerals import angle_text
from popqc.qasm.write._printer import Printer
from popqc.qasm.write.header import header
from popqc.qasm.write.naming import Names
from popqc.support.angles import signed
from popqc.support.workers import in_parallel

CHUNK = 1 << 15
"""Records that are printed at a time."""


def write(
    program: Program,
    version: int | None = None,
    jobs: int = 1,
    advance: Callable[[int, int], None] = lambda done, total: None,
    dialect: str | None = None,
) -> Iterator[bytes]:
    """`advance` is told how many of the chunks have been taken."""
    program.census(jobs)
    version, chosen = written_as(program, version, dialect)
    names = Names(program, version, chosen)
    labels = names.labels(quantum=True), names.labels(quantum=False)
    printer = Printer(version, names.operation_names(), *labels, has_blocks=names.in_full)
    yield "".join(f"{line}\n" for line in header(program, names)).encode()
    if names.in_full and (phase := signed(program.written_phase)):
        yield f"gphase({angle_text(phase)});\n".encode()
    if chosen.drops_idle_qubits and program.occupied:
        idle = idle_qubits(program)
        yield printer.print(np.array([(Kind.CALL, q, NUMBERS["id"]) for q in idle], RECORD))
    chunks = program.chunks(CHUNK)
    for done, text in enumerate(in_parallel(printer.print, chunks, jobs), 1):
        yield text
        advance(done, len(chunks))
    keeps_width = chosen.drops_idle_qubits and program.qubits - 1 in program.occupied
    if names.in_full and not keeps_width and _last_hardware_qubit_is_idle(program):
        yield f"barrier ${program.qubits - 1};\n".encode()


def _last_hardware_qubit_is_idle(program: Program) -> bool:
    """Hardware qubits are not declared, so readers take the width from the last one in use."""
    if not program.registers or program.registers[0].name != PHYSICAL:
        return False
    kind, wire, arg = (program.gates[field] for field in ("kind", "wire", "arg"))
    last = program.qubits - 1
    return not np.any((kind <= Kind.QUBIT) & (wire == last) | (kind == Kind.CX) & (arg == last))
