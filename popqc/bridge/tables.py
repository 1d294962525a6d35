"""Converts the circuits of a toolkit that is described by a table of its gates."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from popqc.bridge.conversion import Attempt, C, Conversion
from popqc.bridge.encoder import Action, Reading
from popqc.bridge.parameters import Angle, Parameters
from popqc.circuit import library
from popqc.circuit.bases import ENTANGLERS, choose
from popqc.circuit.free.gates import PHASE
from popqc.errors import OptionError
from popqc.options import Options
from popqc.report import Report
from popqc.support.angles import to_radians

_NEGLIGIBLE_PHASE = 1e-13
"""Rounding leaves such a phase, which is not worth an instruction."""
_SAME_GATE = {"u": "u3", "u1": "p", "cu1": "cp", "prx": "r"}
_OF_MACHINES = frozenset({"u3", "r", "rx", "ry", "rz", "sx", "x", "cz", "rzz", "iswap"})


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


class FixedAngle(NamedTuple):
    """A gate of the toolkit that is a standard gate at one angle."""

    name: str
    key: Hashable
    angle: float


class Table:
    def __init__(
        self,
        toolkit: str,
        spellings: Sequence[Spelling],
        bodies: Mapping[Hashable, Callable[..., list[Action]]],
        native: Collection[Hashable],
        fixed: Sequence[FixedAngle] = (),
    ) -> None:
        """`bodies` has the gates that are only read, as actions on the qubits 0, 1 and so on.

        Those that are `native` are the two-qubit gates of machines.
        """
        self.toolkit, self.bodies, self.native = toolkit, bodies, native
        self.fixed = {gate.key: gate for gate in fixed}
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
        self._seen_fixed: dict[str, FixedAngle] = {}
        self._has_native_body = False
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
            self._has_native_body |= key in self.table.native
            return body(*angles)
        if fixed := self.table.fixed.get(key):
            self._seen_fixed[fixed.name] = fixed
            return [Action(fixed.name, _operands(fixed.name), (fixed.angle,))]
        if (spelling := self.table.by_key.get(key)) is None or spelling.read is None:
            return None
        self._seen.setdefault(spelling.name, spelling)
        standard = spelling.read(*angles)
        phases = [Action(PHASE, (), (spelling.phase(*standard),))] if spelling.phase else []
        return [Action(spelling.name, _operands(spelling.name), standard), *phases]

    def _for_the_run(self, options: Options) -> Options:
        if basis := options.named_basis:
            if lacking := sorted(name for name in basis.gates if not self._spelling_of(name)):
                raise OptionError(
                    f"popqc cannot write {', '.join(lacking)} for {self.table.toolkit}; "
                    "choose another basis"
                )
            return options
        listed = self._own_basis(self.program.standard_gates - options.kept)
        return replace(options, basis=listed) if listed else options

    def _own_basis(self, names: frozenset[str]) -> str | None:
        """List the gates of a machine for which `auto` would choose others."""
        wide = {name for name in names if len(_operands(name)) > 1}
        fixed = {n: f"{n}({g.angle!r})" for n, g in self._seen_fixed.items() if n not in self._seen}
        if "u3" in names and wide == {"cx"}:
            return "u3"
        if "u3" in names and wide <= ENTANGLERS.keys() and (len(wide) == 1 or wide == {"cz", "cp"}):
            listed = ["u3", *sorted(wide)]
        elif fixed and (usual := choose(names, self.program.gates)).gates & fixed.keys():
            listed = [
                name if name in fixed else usual.item_of(name) for name in sorted(usual.gates)
            ]
        else:
            return None
        return ",".join(fixed.get(item, item) for item in listed)

    def second_attempt(self, first: Report) -> Attempt[C] | None:
        """Keep the two-qubit gates whole that popqc expands, if expanding has done harm.

        It has if it added two-qubit gates, or left any in a circuit that was in a machine's gates.
        """
        if self._asked.named_basis or not any(map(_is_pair, self._readings)):
            return None
        whole = copy(self)
        whole._encode([r._replace(actions=None) if _is_pair(r) else r for r in self._readings])
        is_native = self._has_native_body and whole.program.standard_gates <= _OF_MACHINES
        if not first.after.cx:  # They have all cancelled, but a machine needs its one-qubit gate.
            in_u3 = copy(self)
            in_u3.options = replace(self.options, basis="u3")
            needs_u3 = is_native and "u3" in whole.program.standard_gates
            return Attempt(in_u3, is_required=True) if needs_u3 else None
        has_grown = first.after.cx > whole.program.stats.cx
        return Attempt(whole, is_required=is_native) if is_native or has_grown else None

    def _spelling_of(self, name: str) -> Spelling | None:
        name = _SAME_GATE.get(name, name)
        return self._seen.get(name) or self.table.by_name.get(name)

    def _spelled(self, action: Action) -> Any:
        """The toolkit's instruction for a standard gate, up to a phase."""
        if (fixed := self._seen_fixed.get(action.name)) and action.angles == (fixed.angle,):
            return self._build(fixed.key, (), action.qubits)
        spelling = self._spelling_of(action.name)
        assert spelling, "a table has every gate that it reads or that `auto` adds"
        return self._build(spelling.key, spelling.write(*action.angles), action.qubits)

    def _write(self, items: Iterable[Action | Reading]) -> C:
        instructions, phases = [], list[Angle]()
        for item in items:
            if isinstance(item, Reading):
                instructions.append(item.instruction)
            else:
                spelling = self._spelling_of(item.name)
                instructions.append(self._spelled(item))
                phases += [-spelling.phase(*item.angles)] if spelling and spelling.phase else []
        phase = self._final_phase(phases)
        counts = phase.terms or abs(to_radians(phase.constant)) > _NEGLIGIBLE_PHASE
        return self._assemble(instructions, self._parameters.angle_of(phase) if counts else None)


def _operands(name: str) -> tuple[int, ...]:
    return tuple(range(library.GATES[library.NUMBERS[name]].qubits))


def _is_pair(reading: Reading) -> bool:
    """Tell whether it is a two-qubit gate that popqc takes as several gates."""
    return len(reading.qubits) == 2 and reading.is_expanded


def placed(actions: list[Action] | None, qubits: tuple[int, ...]) -> list[Action] | None:
    """From the qubits 0, 1 and so on to these."""
    return actions and [a._replace(qubits=tuple(qubits[q] for q in a.qubits)) for a in actions]
