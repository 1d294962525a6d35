"""The way of any toolkit's circuit into a run, and of the run's result back."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Generic, TypeVar

from popqc.bridge.encoder import Action, Encoder, Reading
from popqc.bridge.fences import Fence, Fences
from popqc.bridge.parameters import Parameters
from popqc.circuit.free.gates import PHASE
from popqc.circuit.operations import Role
from popqc.circuit.program import Stats
from popqc.circuit.public import Circuit
from popqc.options import Options
from popqc.report import Report, Result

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
        encoder = Encoder(self._read(options), qubits, parameters)
        self._fences, self._free_phases = encoder.fences, encoder.free_phases
        self._conditions = encoder.conditions
        self._unexpanded = encoder.stats_if_unexpanded()
        self.program = encoder.program
        self.options = self._for_the_run(options)

    @abstractmethod
    def _read(self, options: Options) -> Iterable[Reading]:
        """The instructions of the toolkit's circuit, in order."""

    @abstractmethod
    def _for_the_run(self, options: Options) -> Options:
        """The user's options, with what the toolkit has to say about them."""

    @abstractmethod
    def _write(self, items: Iterable[Action | Reading]) -> C:
        """A circuit like the input, of these gates, phases and fences."""

    @abstractmethod
    def _describe(self, fence: Reading) -> Fence:
        """The name of a gate that is a fence, and what is known of it."""

    def _under_condition(self, action: Action, conditioned: Any) -> Any:
        """The toolkit's instruction for a gate, under the condition that the other one has."""
        raise NotImplementedError("only for a toolkit that reads gates as conditioned")

    def restore(self, result: Result[Circuit]) -> Result[C]:
        return Result(self._write(self._items(result)), self._amend(result.report))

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
            else:
                angles = gate.params or map(self._parameters.angle_of, operation.arguments)
                action = Action(gate.name, gate.qubits, tuple(angles))
                if condition is None:
                    yield action
                elif action.name != PHASE:
                    yield Reading(self._under_condition(action, condition.instruction), gate.qubits)
        for phase in self._free_phases:
            yield Action(PHASE, (), (phase,))
        if result.global_phase:
            yield Action(PHASE, (), (result.global_phase,))

    def _amend(self, report: Report) -> Report:
        """Describe the circuits that the user sees, rather than the programs."""
        kept = self._asked.kept
        if self._unexpanded is not None:
            lowered = self.program.stats_if_lowered(self.program.standard_gates - kept)
            report = replace(report, before=self._unexpanded, lowered=lowered)
        return replace(
            report,
            qubits=self._qubit_count,
            global_phase=None if report.global_phase is None else 0.0,
            options={**report.options, "keep": sorted(kept)},
        )
