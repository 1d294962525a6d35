"""Writes a program as OpenQASM, in blocks that several threads print."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from popqc._core import Kind
from popqc.circuit.operations import PHYSICAL
from popqc.circuit.program import Program
from popqc.qasm._numerals import angle_text
from popqc.qasm._printer import Printer
from popqc.qasm.spelling import Spelling
from popqc.qasm.versions import check_expressible
from popqc.records import Gates, signed

BLOCK = 1 << 15
"""Records that are printed at a time."""


def write(program: Program, version: int | None = None, jobs: int = 1) -> Iterator[bytes]:
    version = program.version if version is None else version
    check_expressible(program, version)
    spelling = Spelling(program, version)
    labels = spelling.labels(quantum=True), spelling.labels(quantum=False)
    printer = Printer(version, spelling.operation_names(), *labels)
    yield "".join(f"{line}\n" for line in spelling.header()).encode()
    if version == 3 and (phase := signed(program.written_phase)):
        yield f"gphase({angle_text(phase)});\n".encode()
    if jobs == 1 or len(program.gates) <= BLOCK:
        yield from map(printer.print, _blocks(program.gates))
    else:
        yield from _print_in_parallel(printer, program.gates, jobs)
    if version == 3 and _last_hardware_qubit_is_idle(program):
        yield f"barrier ${program.qubits - 1};\n".encode()


def _blocks(gates: Gates) -> Iterator[Gates]:
    """Cut only in front of basic gates, which never stand within an instruction or a block."""
    start = 0
    while start < len(gates):
        end = start + BLOCK
        while end < len(gates) and gates["kind"][end] >= Kind.CALL:
            ahead = gates["kind"][end : end + BLOCK] < Kind.CALL
            end += int(ahead.argmax()) or BLOCK
        yield gates[start:end]
        start = end


def _print_in_parallel(printer: Printer, gates: Gates, jobs: int) -> Iterator[bytes]:
    under_way: deque[Future[bytes]] = deque()
    with ThreadPoolExecutor(jobs) as threads:
        for block in _blocks(gates):
            under_way.append(threads.submit(printer.print, block))
            if len(under_way) > 2 * jobs:
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()


def _last_hardware_qubit_is_idle(program: Program) -> bool:
    """Hardware qubits are not declared, so readers take the width from the last one in use."""
    if not program.registers or program.registers[0].name != PHYSICAL:
        return False
    kind, wire, arg = (program.gates[field] for field in ("kind", "wire", "arg"))
    last = program.qubits - 1
    return not np.any((kind <= Kind.QUBIT) & (wire == last) | (kind == Kind.CX) & (arg == last))
