"""The options of a run. The command line, the API and the report all take them from `Options`."""

import math
import os
import shlex
import sys
from collections.abc import Awaitable, Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import cached_property
from typing import Annotated, Any, NamedTuple, TypeAlias

from popqc.circuit.bases import BASES, Basis, parse_basis
from popqc.circuit.cost import Cost
from popqc.circuit.public import Circuit, Gate
from popqc.errors import OptionError
from popqc.support.machine import usable_cores

LARGEST_TOLERANCE = 0.1
SMALLEST_EPSILON = 1e-12
MOST_JOBS = 4096
LARGEST_OMEGA = 1 << 26
LOCAL = "local"
"""The cluster that popqc starts itself."""

OracleFunction: TypeAlias = Callable[
    [Circuit], Circuit | Iterable[Gate] | Awaitable[Circuit | Iterable[Gate]]
]
OracleChoice: TypeAlias = str | OracleFunction
_Check: TypeAlias = Callable[[str, Any], None]
"""Gets the name of an option in words and its value, and raises `OptionError`."""


def _whole_number(most: int, word: str | None = None) -> _Check:
    def check(name: str, value: Any) -> None:
        number = _as_number(value) if word else value
        is_in_range = hasattr(number, "__index__") and 1 <= number.__index__() <= most
        if not is_in_range and (word is None or value != word):
            raise OptionError(f"{name} must be a whole number from 1 to {most:,}, not {number!r}")

    return check


def _number(most: float = math.inf) -> _Check:
    def check(name: str, value: object) -> None:
        if not isinstance(value, int | float) or not 0 <= value <= most or math.isinf(value):
            bounds = "0 or more" if math.isinf(most) else f"from 0 to {most}"
            raise OptionError(f"the {name} must be a number, {bounds}, not {value!r}")

    return check


def _budget(name: str, value: object) -> None:
    if not isinstance(value, int | float) or not 0 < value < 1:
        raise OptionError(f"{name} must be a number above 0 and below 1, not {value!r}")
    if value < SMALLEST_EPSILON:
        raise OptionError(
            f"{name} is too small for the arithmetic: it must be at least {SMALLEST_EPSILON:g}"
        )


def _one_of(*choices: str) -> _Check:
    def check(name: str, value: object) -> None:
        if value not in choices:
            raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}")

    return check


class Group(StrEnum):
    """The headings of a command's help, in order."""

    MAIN = "Options"
    FORM = "The form of the result"
    EFFORT = "Effort and precision"
    ORACLES = "Outside oracles"


class About(NamedTuple):
    """What there is to say about an option, beside its name, its type and its default."""

    help: str
    metavar: str | None = None
    """None for a switch."""
    parsed_as: object = str
    """The type that the command line gives it."""
    check: _Check | None = None
    """It does not see None where that is the default."""
    flags: tuple[str, ...] = ()
    """By default, its name with dashes."""
    for_segments: bool = True
    """It says how one segment is optimized, so `popqc check` takes it too."""
    group: Group = Group.MAIN


@dataclass(frozen=True, kw_only=True)
class Options:
    """The fields are as the user gave them, and the properties are what they come to."""

    oracle: Annotated[
        OracleChoice | Sequence[OracleChoice] | None,
        About(
            "The optimizers of windows. Each converges in turn. By default native.",
            "NAME,...",
            group=Group.ORACLES,
        ),
    ] = None
    level: Annotated[
        int,
        About(
            "The effort: 1 is quickest, 3 searches.",
            "1|2|3",
            int,
            _whole_number(3),
            ("-O", "--level"),
        ),
    ] = 2
    omega: Annotated[
        int | str | None,
        About(
            "The length of the segments that end up optimal. By default the oracle's.",
            "N|auto",
            check=_whole_number(LARGEST_OMEGA, "auto"),
            group=Group.EFFORT,
        ),
    ] = None
    jobs: Annotated[
        int | None,
        About(
            "Oracle calls at a time. By default the usable cores, or a cluster's threads.",
            "N",
            int,
            _whole_number(MOST_JOBS),
            ("-j", "--jobs"),
        ),
    ] = None
    cost: Annotated[
        str,
        About(
            "What to lower: gates, hardware, cx, t, depth, mixed, or a sum as '3*cx+gates'. "
            "auto is hardware in a machine's basis, and otherwise gates.",
            "COST",
        ),
    ] = "auto"
    order: Annotated[
        str,
        About(
            "How the gates are listed for windows: input, left, right, or along the wires. "
            "auto is wires for native, and otherwise input.",
            "ORDER",
            check=_one_of("auto", "input", "left", "right", "wires"),
            for_segments=False,
            group=Group.EFFORT,
        ),
    ] = "auto"
    strict: Annotated[
        bool,
        About(
            "At the end, try every segment until none gains.",
            None,
            bool,
            for_segments=False,
            group=Group.EFFORT,
        ),
    ] = False
    tolerance: Annotated[
        float,
        About(
            "The most that one step may move an angle.",
            "RAD",
            float,
            _number(LARGEST_TOLERANCE),
            group=Group.EFFORT,
        ),
    ] = 1e-12
    epsilon: Annotated[
        float | None,
        About(
            "How far the whole result may be from the input. Without it nothing is approximated.",
            "E",
            float,
            _budget,
            for_segments=False,
        ),
    ] = None
    time_limit: Annotated[
        float | None,
        About(
            "Then stop with the best circuit so far.",
            "S",
            float,
            _number(),
            for_segments=False,
            group=Group.EFFORT,
        ),
    ] = None
    basis: Annotated[
        str | Collection[str],
        About(
            f"The gates of the result: {', '.join(BASES)}, or a list as in 'rz,rx(pi/2),cz'. "
            "By default one that holds the input's.",
            "NAME|GATE,...",
            for_segments=False,
        ),
    ] = "auto"
    keep: Annotated[
        Collection[str],
        About("Gates that pass through unlowered.", "GATE,...", list[str], group=Group.FORM),
    ] = ()
    keep_connectivity: Annotated[
        bool | None,
        About(
            "Couple only the directed pairs that the input does. By default on hardware qubits.",
            parsed_as=bool,
            flags=("--keep-connectivity/--no-keep-connectivity",),
            group=Group.FORM,
        ),
    ] = None
    drop_phase: Annotated[
        bool,
        About(
            "Write no global phase. Its constant part goes to the report.",
            None,
            bool,
            for_segments=False,
            group=Group.FORM,
        ),
    ] = False
    verify: Annotated[
        str,
        About(
            "auto rejects answers that are shown different, strict needs a proof, and off trusts.",
            "MODE",
            check=_one_of("auto", "strict", "off"),
            group=Group.ORACLES,
        ),
    ] = "auto"
    oracle_command: Annotated[
        str | Sequence[str] | None,
        About(
            "Any program as the oracle, with {input} and {output} or as a filter.",
            "COMMAND",
            group=Group.ORACLES,
        ),
    ] = None
    oracle_options: Annotated[
        Mapping[str, object] | None,
        About(
            "Options for outside oracles.",
            "KEY=VALUE",
            list[str],
            flags=("--oracle-option",),
            group=Group.ORACLES,
        ),
    ] = None
    oracle_timeout: Annotated[
        float | None,
        About(
            "Then a call to an outside oracle has failed.",
            "S",
            float,
            _number(),
            group=Group.ORACLES,
        ),
    ] = None
    cache: Annotated[
        str | os.PathLike[str] | None,
        About("Keep the answers of outside oracles here.", "FILE", group=Group.ORACLES),
    ] = None
    cluster: Annotated[
        object,
        About(
            f"Run the oracles on this Dask cluster, or on {LOCAL!r}.",
            "ADDRESS",
            group=Group.ORACLES,
        ),
    ] = None

    def __post_init__(self) -> None:
        for name, about in ABOUT.items():
            value = getattr(self, name)
            if about.check and not (value is None and getattr(Options, name) is None):
                about.check(name.replace("_", " "), value)
        if self.oracle_timeout == 0:
            raise OptionError("the oracle timeout must be more than 0")
        if not self.oracles or not all(callable(o) or isinstance(o, str) for o in self.oracles):
            raise OptionError("an oracle must be a name or a function")
        if "command" in self.oracles and not self.command:
            raise OptionError("the oracle 'command' needs an oracle command")
        if self.command and "command" not in self.oracles:
            raise OptionError("with an oracle command, one of the oracles must be 'command'")
        # Each raises if its option is wrong.
        _ = self.named_cost, self.named_basis, self.cluster_address

    @cached_property
    def oracles(self) -> list[OracleChoice]:
        if self.oracle is None:
            return ["native" if self.oracle_command is None else "command"]
        if isinstance(self.oracle, str):
            return list(_split_names(self.oracle))
        return list(self.oracle) if isinstance(self.oracle, Sequence) else [self.oracle]

    @property
    def fixed_omega(self) -> int | None:
        """None if it is left to the oracle, or is `auto`."""
        return None if self.omega in (None, "auto") else int(_as_number(self.omega))

    @property
    def threads(self) -> int:
        """For the work on this machine."""
        return usable_cores() if self.jobs is None else self.jobs

    @property
    def jobs_follow_cluster(self) -> bool:
        """The cluster's threads say how many calls run at a time."""
        return self.jobs is None and self.cluster not in (None, LOCAL)

    @cached_property
    def named_cost(self) -> Cost | None:
        """None if it is `auto`."""
        return None if self.cost == "auto" else Cost.parse(self.cost)

    def cost_in(self, basis: Basis) -> str:
        """The cost of a run with this output basis."""
        if self.named_cost is not None:
            return self.cost
        return "hardware" if basis.is_machine else "gates"

    @cached_property
    def named_basis(self) -> Basis | None:
        """None if it is `auto`."""
        return None if self.basis == "auto" else parse_basis(self.basis)

    @cached_property
    def kept(self) -> frozenset[str]:
        return frozenset(_split_names(self.keep) if isinstance(self.keep, str) else self.keep)

    @cached_property
    def command(self) -> list[str] | None:
        if not isinstance(self.oracle_command, str):
            return None if self.oracle_command is None else [*map(os.fspath, self.oracle_command)]
        try:
            return shlex.split(self.oracle_command)
        except ValueError as error:
            raise OptionError(f"cannot split the oracle command into words: {error}") from None

    @property
    def adapter_options(self) -> dict[str, str]:
        return {key: str(value) for key, value in (self.oracle_options or {}).items()}

    @property
    def cache_path(self) -> str | None:
        return None if self.cache is None else os.fspath(self.cache)

    @cached_property
    def cluster_address(self) -> str | None:
        return None if self.cluster is None else address_of(self.cluster)

    def to_dict(self) -> dict[str, Any]:
        """All options as JSON can hold them."""
        return {name: getattr(self, name) for name in ABOUT} | {
            "oracle": ",".join(map(name_of, self.oracles)),
            "omega": self.fixed_omega or self.omega,
            "basis": self.named_basis.name if self.named_basis else self.basis,
            "keep": sorted(self.kept),
            "oracle_command": self.command,
            "oracle_options": self.adapter_options,
            "cache": self.cache_path,
            "cluster": self.cluster_address,
        }


ABOUT: dict[str, About] = {
    field.name: Options.__annotations__[field.name].__metadata__[0] for field in fields(Options)
}


def name_of(oracle: OracleChoice) -> str:
    return oracle if isinstance(oracle, str) else getattr(oracle, "__name__", type(oracle).__name__)


def address_of(cluster: object) -> str:
    if isinstance(cluster, str) and cluster.strip():
        return cluster
    # Whoever has a client has imported its package.
    if not isinstance(cluster, getattr(sys.modules.get("distributed"), "Client", ())):
        raise OptionError(
            f"the cluster must be an address, {LOCAL!r} or a distributed.Client, not {cluster!r}"
        )
    address = getattr(getattr(cluster, "scheduler", None), "address", None)
    if address is None:
        raise OptionError("the cluster's client is closed, or has not been awaited")
    return str(address)


def _as_number(value: Any) -> Any:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


def _split_names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
