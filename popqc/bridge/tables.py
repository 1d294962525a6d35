"""Converts the circuits of a toolkit that is described by a table of its gates."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from popqc.bridge.conversion import C, Conversion
from popqc.bridge.encoder import Action, Reading
from popqc.bridge.parameters import Angle, Parameters
from popqc.circuit import library
from popqc.circuit.free.gates import PHASE
from popqc.errors import OptionError
from popqc.options import Options

_NEGLIGIBLE_PHASE = 1e-13
"""Rounding leaves such a phase, which is not worth an instruction."""
_SAME_GATE = {"u": "u3", "u1": "p", "cu1": "cp"}


def _unchanged(*angles: Angle) -> tuple[Angle, ...]:
    return angles


class Spelling(NamedTuple):
    """A gate of the toolkit that is one standard gate, up to a phase. Angles are in radians."""

    name: str
    key: Hashable
    """What the toolkit knows the gate by."""
    phase: Callable[..., Angle] | None = None
    """By which it exceeds the standard gate, from the angles of that."""
    read: Callable[..., tuple[Angle, ...]] | None = _unchanged
    """From its angles to those of the standard gate. None if it is only written."""
    write: Callable[..., tuple[Angle, ...]] = _unchanged


class Table:
    def __init__(
        self,
        toolkit: str,
        spellings: Sequence[Spelling],
        bodies: Mapping[Hashable, Callable[..., list[Action]]],
    ) -> None:
        """`bodies` has the gates that are only read, as actions on the qubits 0, 1 and so on."""
        self.toolkit, self.bodies = toolkit, bodies
        self.by_key = {spelling.key: spelling for spelling in spellings if spelling.read}
        self.by_name = {spelling.name: spelling for spelling in reversed(spellings)}
        """The first of each name."""


class TableConversion(Conversion[C]):
    """A standard gate with several spellings is written in the one that the input has first."""

    table: ClassVar[Table]

    def __init__(
        self, options: Options, parameters: Parameters, qubits: int, *, is_placed: bool
    ) -> None:
        self._seen: dict[str, Spelling] = {}
        super().__init__(options, parameters, qubits, is_placed=is_placed)

    @abstractmethod
    def _build(self, key: Any, angles: tuple[Angle, ...], qubits: tuple[int, ...]) -> Any:
        """The toolkit's instruction for a gate of the table."""

    @abstractmethod
    def _assemble(self, instructions: list[Any], phase: Angle | None) -> C:
        """A circuit like the input. None is for no phase."""

    def _look_up(self, key: Any, angles: Iterable[Angle]) -> list[Action] | None:
        """What a gate does to the qubits 0, 1 and so on. None if the table lacks it."""
        if body := self.table.bodies.get(key):
            return body(*angles)
        if (spelling := self.table.by_key.get(key)) is None or spelling.read is None:
            return None
        self._seen.setdefault(spelling.name, spelling)
        standard = spelling.read(*angles)
        operands = range(library.GATES[library.NUMBERS[spelling.name]].qubits)
        phases = [Action(PHASE, (), (spelling.phase(*standard),))] if spelling.phase else []
        return [Action(spelling.name, tuple(operands), standard), *phases]

    def _for_the_run(self, options: Options) -> Options:
        if basis := options.named_basis:
            if lacking := sorted(name for name in basis.gates if not self._spelling_of(name)):
                raise OptionError(
                    f"popqc cannot write {', '.join(lacking)} for {self.table.toolkit}; "
                    "choose another basis"
                )
            return options
        # `auto` would spell out each u3 beside a cz, although machines take these two as they are.
        names = self.program.standard_gates - options.kept
        wide = {name for name in names if library.GATES[library.NUMBERS[name]].qubits > 1}
        if "u3" in names and wide in ({"cx"}, {"cz"}):
            return replace(options, basis="u3" if "cx" in wide else "u3,cz")
        return options

    def _spelling_of(self, name: str) -> Spelling | None:
        name = _SAME_GATE.get(name, name)
        return self._seen.get(name) or self.table.by_name.get(name)

    def _spelled(self, action: Action) -> Any:
        """The toolkit's instruction for a standard gate, up to a phase."""
        spelling = self._spelling_of(action.name)
        assert spelling, "a table has every gate that it reads or that `auto` adds"
        return self._build(spelling.key, spelling.write(*action.angles), action.qubits)

    def _write(self, items: Iterable[Action | Reading]) -> C:
        instructions, phases = [], list[Angle]()
        for item in items:
            if isinstance(item, Reading):
                instructions.append(item.instruction)
            elif item.name == PHASE:
                phases += item.angles
            else:
                spelling = self._spelling_of(item.name)
                instructions.append(self._spelled(item))
                phases += [-spelling.phase(*item.angles)] if spelling and spelling.phase else []
        phase = self._parameters.total_phase(phases)
        counts = self._parameters.is_free(phase) or abs(phase) > _NEGLIGIBLE_PHASE
        return self._assemble(instructions, phase if counts else None)


def placed(actions: list[Action] | None, qubits: tuple[int, ...]) -> list[Action] | None:
    """From the qubits 0, 1 and so on to these."""
    return actions and [a._replace(qubits=tuple(qubits[q] for q in a.qubits)) for a in actions]
