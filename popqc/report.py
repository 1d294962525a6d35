"""What a run returns, and the format in which its report is stored."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias, TypeVar

from popqc._version import __version__
from popqc.circuit.program import Stats
from popqc.circuit.public import Circuit

if TYPE_CHECKING:  # `typing` has defaults only from Python 3.13.
    import typing_extensions

    _C = typing_extensions.TypeVar("_C", default=Circuit, covariant=True)
else:
    _C = TypeVar("_C", covariant=True)

FORMAT_VERSION = 1

Status: TypeAlias = Literal["converged", "incomplete", "time limit", "interrupted", "oracle failed"]


@dataclass
class Round:
    oracle: str
    fingers: int
    """At the start of the round. In a round of tiles, the number of tiles."""
    selected: int
    improved: int = 0
    gates: int = 0
    """At the end of the round."""
    seconds: float = 0.0
    oracle_seconds: float = 0.0
    """The sum over the round's calls, which overlap."""


@dataclass
class Answers:
    """What became of the windows that went to outside oracles, or to a checked `native`."""

    calls: int = 0
    cached: int = 0
    """Windows that needed no call."""
    failed: int = 0
    """Calls that gave no usable circuit."""
    proved: int = 0
    """Cheaper answers that were shown equal, and accepted. The next four count cheaper ones too."""
    undecided: int = 0
    """Accepted, although the check could not tell."""
    unchecked: int = 0
    wrong: int = 0
    """Shown different, and rejected."""
    declined: int = 0
    """Rejected as unproved or imprecise, or for leaving the connectivity or the basis."""

    def count(self, outcome: str) -> None:
        setattr(self, outcome, getattr(self, outcome) + 1)

    @property
    def lost_windows(self) -> int:
        return self.failed + self.wrong + self.declined


@dataclass(frozen=True)
class Report:
    status: Status
    """`incomplete`: the rounds ran out, but some windows failed or their answers were rejected."""
    qubits: int
    basis: str
    before: Stats
    lowered: Stats | None
    """The input gate by gate in h, x, cx and rz, unless it already was in the output basis."""
    after: Stats
    global_phase: float | None
    angles_moved: float
    """The sum, in radians, of all moves that the tolerance allowed."""
    seconds: float
    options: Mapping[str, Any]
    answers: Answers
    warnings: tuple[str, ...]
    rounds: tuple[Round, ...]
    gates_as_written: int | None = None
    """The input's gates before definitions and modifiers were expanded, or None if none were."""
    error: float | None = None
    """With `epsilon`: a bound on the distance from the input, with `angles_moved` in it."""
    free_phase_dropped: bool = False
    """The result lacks a global phase that depends on parameters, beside `global_phase`."""
    new_pairs: int = 0
    """For an input in a machine's gates: the pairs of qubits that only the result couples."""

    @property
    def converged(self) -> bool:
        """No finger is left and no window failed, so the result is locally optimal."""
        return self.status == "converged"

    def to_dict(self) -> dict[str, Any]:
        """Return what `--report` writes as JSON."""
        heading = {"format": "popqc-report", "version": FORMAT_VERSION, "popqc": __version__}
        stages = {"before": self.before, "lowered": self.lowered, "after": self.after}
        counts = {stage: stats and stats.to_dict() for stage, stats in stages.items()}
        fields = {k: list(v) if type(v) is tuple else v for k, v in asdict(self).items()}
        return {**heading, "converged": self.converged, **fields, **counts}


@dataclass(frozen=True)
class Result(Generic[_C]):
    circuit: _C
    """Of the same kind as the input."""
    report: Report

    @property
    def global_phase(self) -> float | None:
        """The φ for which the input is e^iφ times `dumps(self.circuit)`, with Qiskit's matrices.

        It is 0 for OpenQASM 3, which holds the phase in a `gphase` statement, and for a
        toolkit's circuit, which holds it too, unless the phase is dropped. It is None once an
        answer of an outside oracle has been accepted.
        """
        return self.report.global_phase
