"""The way of a `QuantumCircuit` into a run, and back."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from qiskit.circuit import CircuitInstruction, Operation, QuantumCircuit

from popqc.bridge.conversion import Conversion
from popqc.bridge.encoder import Action, Encoder, Reading
from popqc.bridge.fences import Fence, Fences
from popqc.bridge.qiskit import gates
from popqc.bridge.qiskit.bodies import has_bodies
from popqc.bridge.qiskit.parameters import QiskitParameters, is_free
from popqc.circuit import library
from popqc.circuit.free.gates import PHASE
from popqc.circuit.program import Stats
from popqc.circuit.public import Gate
from popqc.options import Options
from popqc.report import Report, Result

_TRANSLATING = Options(basis="nam")
"""With a named basis, every standard gate is read."""


class QiskitConversion(Conversion[QuantumCircuit]):
    def __init__(self, circuit: QuantumCircuit, options: Options) -> None:
        self._circuit, is_placed = circuit, circuit.layout is not None
        self._shell, self._free = circuit.copy_empty_like(), set(circuit.parameters)
        super().__init__(options, QiskitParameters(), circuit.num_qubits, is_placed=is_placed)

    def _read(self, options: Options) -> Iterable[Reading]:
        return _readings(self._circuit, options, range(self._circuit.num_qubits))

    @cached_property
    def _with_bodies(self) -> Encoder | None:
        """None without control flow."""
        has_flow = any(fence.instruction.is_control_flow() for fence in self._fences.values())
        return _flattened(self._circuit, self._asked) if has_flow else None

    def _all_fences(self) -> Iterable[Reading]:
        return self._with_bodies.fences.values() if self._with_bodies else super()._all_fences()

    def _describe(self, fence: Reading) -> Fence:
        operation, qubits = fence.instruction.operation, tuple(range(len(fence.qubits)))
        return Fence(operation.name, _actions(gates.without_label(operation), qubits, _TRANSLATING))

    def complete(self, result: Result[QuantumCircuit], fences: Fences) -> Report:
        """Each body of control flow counts once."""
        if given := self._with_bodies:
            program, report = given.program, result.report
            names = program.standard_gates - self._asked.kept
            lowered = report.lowered and program.stats_if_lowered(names)
            after = _as_written(_flattened(result.circuit, self._asked))
            report = replace(report, before=_as_written(given), lowered=lowered, after=after)
            result = replace(result, report=report)
        return super().complete(result, fences)

    def _for_the_run(self, options: Options) -> Options:
        """The run knows only the library's gates. The others that are kept have become fences."""
        if not options.kept:
            return options
        settled = {*gates.CLASSES, *_names_in(self._circuit)} - library.NUMBERS.keys()
        return replace(options, keep=set(options.kept) - settled)

    def _write(self, items: Iterable[Action | Reading]) -> QuantumCircuit:
        circuit, qubits = self._shell, self._shell.qubits
        for item in items:
            if isinstance(item, Reading):
                # Unlike `_append`, this copies what binding the parameters would change in place.
                circuit.append(_with_own_bodies(item.instruction))
            else:
                standard = gates.CLASSES[item.name](*item.angles)
                circuit._append(CircuitInstruction(standard, [qubits[q] for q in item.qubits]))
        own = circuit.global_phase
        if self._asked.drop_phase:
            own, phase = 0.0, self._final_phase([own])
        else:
            phase = self._final_phase()
        circuit.global_phase = self._parameters.plus(own, phase)
        circuit._op_start_times = None  # The input's schedule is not that of these gates.
        for cancelled in self._free.difference(circuit.parameters):  # The user will still bind it.
            circuit.global_phase += 0 * cancelled
        return circuit


def all_instructions(circuit: QuantumCircuit) -> Iterator[CircuitInstruction]:
    """With those in the bodies of control flow."""
    for instruction in circuit.data:
        yield instruction
        for body in instruction.operation.blocks if instruction.is_control_flow() else ():
            yield from all_instructions(body)


def kept_in(body: QuantumCircuit, kept: Collection[str]) -> set[str]:
    """Without the names of custom gates that only other parts of the circuit have."""
    return set(kept) & {*library.NUMBERS, *gates.CLASSES, *_names_in(body)} if kept else set()


def _names_in(circuit: QuantumCircuit) -> set[str]:
    return {instruction.name for instruction in all_instructions(circuit)}


def _with_own_bodies(fence: CircuitInstruction) -> CircuitInstruction:
    """Some versions of Qiskit share the bodies of control flow, and bind them in place."""
    return fence.replace(operation=fence.operation.copy()) if fence.is_control_flow() else fence


def stats_of(circuit: QuantumCircuit) -> Stats:
    """The size of the circuit as it stands. Each body of control flow counts once."""
    return _as_written(_flattened(circuit, Options()))


def _flattened(circuit: QuantumCircuit, options: Options) -> Encoder:
    """With the instructions of each body in the place of its control flow. Only for counting."""

    def readings(part: QuantumCircuit, places: Sequence[int], is_open: bool) -> Iterator[Reading]:
        for reading in _readings(part, options, places):
            instruction = reading.instruction
            if not instruction.is_control_flow():
                yield reading if is_open else reading._replace(actions=None)
                continue
            for body in instruction.operation.blocks:
                yield from readings(body, reading.qubits, is_open and has_bodies(instruction))

    width = circuit.num_qubits
    return Encoder(readings(circuit, range(width), True), width, QiskitParameters())


def _as_written(encoder: Encoder) -> Stats:
    return encoder.stats_if_unexpanded() or encoder.program.stats


def _readings(
    circuit: QuantumCircuit, options: Options, places: Sequence[int]
) -> Iterator[Reading]:
    """`places` has the number of each of the circuit's qubits."""
    place_of = dict(zip(circuit.qubits, places, strict=True))
    for instruction in circuit.data:
        operation, qubits = instruction.operation, tuple(place_of[q] for q in instruction.qubits)
        actions = _actions(operation, qubits, options)
        yield Reading(instruction, qubits, actions, gates.is_gate(operation))


def _actions(
    operation: Operation, qubits: tuple[int, ...], options: Options
) -> list[Action] | None:
    if (name := gates.standard_name(operation)) is None:
        return None
    flips, keep = gates.control_flips(operation, qubits), options.kept
    is_in_library = name in library.NUMBERS and not flips
    if is_in_library and operation.name not in keep:
        return [Action(name, qubits, tuple(operation.params))]
    angles = gates.angles(operation.params)
    if is_in_library and operation.name == name and angles is not None:
        return [Action(name, qubits, angles)]  # The run keeps it, under the same name.
    if name in keep or operation.name in keep:
        return None
    if angles is None and not (options.named_basis and any(map(is_free, operation.params))):
        return None
    gate = Gate(name, qubits, angles or tuple(operation.params))
    body, phase = gates.expand(gate, bool(options.keep_connectivity))
    return [*(Action(*gate) for gate in (*flips, *body, *flips)), Action(PHASE, (), (phase,))]
