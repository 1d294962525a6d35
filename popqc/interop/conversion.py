"""The way of a `QuantumCircuit` into gate records, and of a run's result back into one."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from qiskit.circuit import CircuitInstruction, QuantumCircuit
from qiskit.circuit import Gate as QiskitGate

from popqc._core import GATE, Kind
from popqc.circuit import library
from popqc.circuit.operations import STANDARD, Operation, Register, Role
from popqc.circuit.program import Program, Stats
from popqc.circuit.public import Circuit, Gate, append_records
from popqc.interop import gates
from popqc.options import Options
from popqc.records import TURN, to_units
from popqc.report import Report, Result


class Conversion:
    """Run `program` with `options`, and give the result to `restore`."""

    def __init__(self, circuit: QuantumCircuit, options: Options) -> None:
        encoder = _Encoder(circuit, options.keep, directed=options.keep_connectivity)
        self.program = encoder.program()
        self._fences, self._shell = encoder.fences, circuit.copy_empty_like()
        self._unexpanded = _count_unexpanded(circuit, self.program) if encoder.expanded else None
        # The run knows only the library's gates. The others that are kept have become fences.
        settled = {*gates.CLASSES, *circuit.count_ops()} - library.NUMBERS.keys()
        self.options = replace(options, keep=set(options.keep) - settled)
        self._keep = sorted(options.keep)

    def restore(self, result: Result[Circuit]) -> Result[QuantumCircuit]:
        circuit, qubits = self._shell, self._shell.qubits
        for gate in result.circuit:
            if gate.name in self._fences:
                # Unlike `_append`, this copies what binding the parameters would change in place.
                circuit.append(self._fences[gate.name])
            else:
                operation = gates.CLASSES[gate.name](*gate.params)
                circuit._append(CircuitInstruction(operation, [qubits[q] for q in gate.qubits]))
        circuit._op_start_times = None  # The input's schedule is not that of these gates.
        if result.global_phase:
            circuit.global_phase += result.global_phase
        return Result(circuit, self._amend(result.report))

    def _amend(self, report: Report) -> Report:
        """Describe the circuits that the user sees, rather than the programs."""
        if self._unexpanded is not None:
            lowered = self.program.stats_if_lowered(self.program.standard_gates - set(self._keep))
            report = replace(report, before=self._unexpanded, lowered=lowered)
        return replace(
            report,
            qubits=self._shell.num_qubits,
            global_phase=None if report.global_phase is None else 0.0,
            options={**report.options, "keep": self._keep},
        )


def stats_of(circuit: QuantumCircuit) -> Stats:
    """The size of the circuit as it stands. The bodies of control flow are not counted."""
    encoder = _Encoder(circuit)
    program = encoder.program()
    return _count_unexpanded(circuit, program) if encoder.expanded else program.stats


def _count_unexpanded(circuit: QuantumCircuit, expanded: Program) -> Stats:
    whole = _Encoder(circuit, keep=circuit.count_ops()).program().stats
    return whole._replace(non_clifford=expanded.stats.non_clifford)


class _Encoder:
    """Fences keep their order, so their records need no classical bits or variables."""

    def __init__(
        self, circuit: QuantumCircuit, keep: Collection[str] = (), *, directed: bool = False
    ) -> None:
        self.fences: dict[str, CircuitInstruction] = {}
        """By the name of the operation that stands for each."""
        self.expanded = False
        """Some gate has become several."""
        self._keep, self._directed = keep, directed
        self._operations = list(STANDARD)
        self._records: list[tuple[int, int, int]] = []
        self._phase = 0
        self._qubits = circuit.num_qubits
        places = {qubit: place for place, qubit in enumerate(circuit.qubits)}
        for instruction in circuit.data:
            self._add(instruction, tuple(places[qubit] for qubit in instruction.qubits))

    def program(self) -> Program:
        """It has one more qubit than the circuit, for the operations that have none."""
        return Program(
            np.array(self._records, GATE),
            (Register("q", self._qubits + 1),),
            self._phase % TURN,
            operations=tuple(self._operations),
        )

    def _add(self, instruction: CircuitInstruction, qubits: tuple[int, ...]) -> None:
        operation = instruction.operation
        gate = gates.recognize(operation, qubits)
        if gate is None:
            return self._add_fence(instruction, qubits)
        flips = gates.control_flips(operation, qubits)
        if gate.name in library.NUMBERS and not flips:
            if operation.name != gate.name and operation.name in self._keep:
                return self._add_fence(instruction, qubits)
            return self._add_gates([gate])
        if gate.name in self._keep or operation.name in self._keep:
            return self._add_fence(instruction, qubits)
        body, phase = gates.expand(gate, self._directed)
        self._phase += to_units(phase)
        self.expanded = True
        return self._add_gates([*flips, *body, *flips])

    def _add_gates(self, standard: list[Gate]) -> None:
        for gate in standard:
            self._phase += append_records(gate, self._qubits, self._records)

    def _add_fence(self, instruction: CircuitInstruction, qubits: tuple[int, ...]) -> None:
        number = len(self._operations)
        is_gate = qubits and isinstance(instruction.operation, QiskitGate)
        self._operations.append(Operation(str(number), Role.GATE if is_gate else Role.DIRECTIVE))
        self.fences[str(number)] = instruction
        first, *others = qubits or (self._qubits,)
        self._records += [(Kind.CALL, first, number), *((Kind.QUBIT, q, 0) for q in others)]
