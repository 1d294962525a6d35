"""The way of any toolkit's circuit into a run, and of the run's result back."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Generic, NamedTuple, TypeVar

from popqc.bridge.encoder import Action, Encoder, Reading
from popqc.bridge.fences import Fence, Fences
from popqc.bridge.parameters import Angle, Parameters
from popqc.circuit.free.forms import Form
from popqc.circuit.free.gates import PHASE
from popqc.circuit.operations import Role
from popqc.circuit.program import Stats
from popqc.circuit.public import Circuit
from popqc.options import Options
from popqc.report import Report, Result
from popqc.support.angles import to_radians

C = TypeVar("C")


class Conversion(ABC, Generic[C]):
    """Run `program` with `options`, and give the result to `restore`."""

    def __init__(
        self, options: Options, parameters: Parameters, qubits: int, *, is_placed: bool
    ) -> None:
        """`is_placed` says that the qubits are those of a machine."""
        if options.keep_connectivity is None:
            options = replace(options, keep_connectivity=is_placed)
        self._asked, self._parameters, self._qubit_count = options, parameters, qubits
        self._dropped_phase = Form()
        self._encode(list(self._read(options)))

    def _encode(self, readings: list[Reading]) -> None:
        encoder = Encoder(readings, self._qubit_count, self._parameters)
        self._readings, self._fences = readings, encoder.fences
        self._phases: list[Angle | Form] = encoder.free_phases
        """Those beside the program, and once it is restored, also those within it."""
        self._conditions = encoder.conditions
        self._unexpanded = encoder.stats_if_unexpanded()
        self.program = encoder.program
        # Writing adds to the phase, so that is dropped only afterwards.
        self.options = self._for_the_run(replace(self._asked, drop_phase=False))

    @abstractmethod
    def _read(self, options: Options) -> Iterable[Reading]:
        """The instructions of the toolkit's circuit, in order."""

    @abstractmethod
    def _for_the_run(self, options: Options) -> Options:
        """The user's options, with what the toolkit has to say about them."""

    @abstractmethod
    def _write(self, items: Iterable[Action | Reading]) -> C:
        """Make a circuit like the input, of these gates and fences, and then `_final_phase`."""

    @abstractmethod
    def _describe(self, fence: Reading) -> Fence:
        """The name of a gate that is a fence, and what is known of it."""

    def _under_condition(self, action: Action, conditioned: Any) -> Any:
        """The toolkit's instruction for a gate, under the condition that the other one has."""
        raise NotImplementedError("only for a toolkit that reads gates as conditioned")

    def second_attempt(self, first: Report) -> "Attempt[C] | None":
        """Give another way to run the same circuit, if the first result calls for one."""
        return None

    def restore(self, result: Result[Circuit]) -> Result[C]:
        circuit = self._write(self._items(result))
        return Result(circuit, self._amend(result.report))

    def _final_phase(self, more: Iterable[Angle] = ()) -> Form:
        """Add up the phase that the circuit is to hold. One that is dropped goes to the report."""
        total = self._parameters.total_phase([*self._phases, *more])
        if not self._asked.drop_phase:
            return total
        self._dropped_phase = total
        return Form()

    def fences(self) -> Fences:
        """Call it after `restore`, since reading them takes note of spellings and parameters."""
        gates = (fence for fence in self._all_fences() if fence.qubits and fence.is_gate)
        return Fences(map(self._describe, gates), self._parameters, self._asked)

    def _all_fences(self) -> Iterable[Reading]:
        return self._fences.values()

    def complete(self, result: Result[C], fences: Fences) -> Report:
        """The report of a restored result, whose counts take in what the run could not see."""
        hidden, report = fences.non_clifford(), result.report

        def more(stats: Stats) -> Stats:
            return Stats(**stats.to_dict() | {"non_clifford": stats.non_clifford + hidden})

        lowered = report.lowered and more(report.lowered)
        return replace(
            report, before=more(report.before), lowered=lowered, after=more(report.after)
        )

    def _items(self, result: Result[Circuit]) -> Iterator[Action | Reading]:
        condition = None
        for gate, operation in result.circuit._instructions():
            if operation.role in (Role.BLOCK, Role.END):
                condition = self._conditions.get(gate.name)
            elif fence := self._fences.get(gate.name):
                yield fence
            elif gate.name == PHASE:
                self._phases += operation.arguments if condition is None else ()
            else:
                angles = gate.params or map(self._parameters.angle_of, operation.arguments)
                action = Action(gate.name, gate.qubits, tuple(angles))
                if condition is None:
                    yield action
                else:
                    yield Reading(self._under_condition(action, condition.instruction), gate.qubits)
        self._phases.append(result.global_phase or 0.0)

    def _amend(self, report: Report) -> Report:
        """Describe the circuits that the user sees, rather than the programs."""
        kept, dropped = self._asked.kept, self._dropped_phase
        if self._unexpanded is not None:
            lowered = self.program.stats_if_lowered(self.program.standard_gates - kept)
            report = replace(report, before=self._unexpanded, lowered=lowered)
        return replace(
            report,
            qubits=self._qubit_count,
            global_phase=None if report.global_phase is None else to_radians(dropped.constant),
            free_phase_dropped=bool(dropped.terms),
            options={**report.options, "keep": sorted(kept), "drop_phase": self._asked.drop_phase},
        )


class Attempt(NamedTuple, Generic[C]):
    conversion: Conversion[C]
    is_required: bool
    """If not, its result is taken only if it has fewer two-qubit gates than the first."""
