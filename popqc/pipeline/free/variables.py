"""Puts the gates whose angles depend on variables into a basis, each on its own.

A variable may have another value at the next gate, so these rotations merge with none.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from popqc._core import RECORD, Kind
from popqc.circuit import library
from popqc.circuit.bases import Basis
from popqc.circuit.free.gates import PHASE, FreeGate, gates_of_variables
from popqc.circuit.lowering.program import as_calls
from popqc.circuit.operations import STANDARD, Operation
from popqc.circuit.program import Program, nesting_depths, open_to_rewriting
from popqc.pipeline.free.carriers import has_carrier, untagged
from popqc.pipeline.free.tags import Tagged

_Record = tuple[int, int, int]


def with_variables_in(basis: Basis, program: Program, kept: Collection[str]) -> Program:
    """Rewrite each such gate as basic gates, and rotations that the basis has."""
    allowed = basis.parametric_gates
    stay = {PHASE, *allowed, *kept}
    foreign = {n: gate for n, gate in gates_of_variables(program).items() if gate.name not in stay}
    if not foreign:
        return program
    gates, in_block = program.gates, open_to_rewriting(program)
    is_foreign = (gates["kind"] == Kind.CALL) & np.isin(gates["arg"], list(foreign))
    starts = np.flatnonzero(is_foreign & (in_block | (nesting_depths(gates) == 0))).tolist()
    rewriter, records, done = _Rewriter(program, allowed), gates.tolist(), 0
    for start in starts:
        gate = foreign[records[start][2]]
        end = start + library.GATES[library.NUMBERS[gate.name]].qubits
        rewriter.records += records[done:start]
        rewriter.add(gate, [wire for _, wire, _ in records[start:end]], bool(in_block[start]))
        done = end
    new = np.array(rewriter.records + records[done:], RECORD)
    operations = (*program.operations, *rewriter.numbers)
    return replace(program.with_gates(new, rewriter.phase), operations=operations)


class _Rewriter:
    def __init__(self, program: Program, allowed: Collection[str]) -> None:
        self.records: list[_Record] = []
        self.phase = 0
        self.numbers: dict[Operation, int] = {}
        """The operations that are new."""
        self._first_number, self._allowed = len(program.operations), allowed
        self._rewritten: dict[FreeGate, Program] = {}

    def add(self, gate: FreeGate, qubits: list[int], in_block: bool) -> None:
        """Within a block all gates are calls, and no phase can be observed."""
        if gate not in self._rewritten:
            self._rewritten[gate] = self._alone(gate, len(qubits))
        alone = self._rewritten[gate]
        self.phase += 0 if in_block else alone.phase
        gates = as_calls(alone.gates, len(qubits)) if in_block else alone.gates
        for kind, wire, arg in gates.tolist():
            if kind in (Kind.CALL, Kind.MARK) and arg >= len(STANDARD):
                arg = self._number(alone.operations[arg])
            wire = qubits[wire] if kind <= Kind.QUBIT else wire
            self.records.append((kind, wire, qubits[arg] if kind == Kind.CX else arg))

    def _alone(self, gate: FreeGate, qubits: int) -> Program:
        """Rewrite it as a free gate that is all of a program."""
        call = [(Kind.CALL, 0, len(STANDARD)), *((Kind.QUBIT, q, 0) for q in range(1, qubits))]
        operations = (*STANDARD, Operation(gate.name, arguments=gate.angles))
        program = replace(Program.bare(np.array(call, RECORD), qubits), operations=operations)
        free, wide = {len(STANDARD): gate}, has_carrier(self._allowed, 2)
        tagged = Tagged(program, free, (), tolerance=0, directed=False, through_rzz=wide)
        return untagged(tagged.program, tagged, self._allowed)

    def _number(self, operation: Operation) -> int:
        """Its angles become text again, so that no later step takes them for free ones."""
        as_text = operation._replace(arguments=tuple(map(str, operation.arguments)))
        return self._first_number + self.numbers.setdefault(as_text, len(self.numbers))
