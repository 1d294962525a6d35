"""The options of a run, checked once."""

import math
import os
import shlex
import sys
from collections.abc import Awaitable, Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeAlias

from popqc.bases import BASES
from popqc.circuit.public import Circuit, Gate
from popqc.engine.cost import Cost
from popqc.engine.orders import ORDERS
from popqc.errors import OptionError
from popqc.machine import usable_cores

DEFAULT_TOLERANCE = 1e-12
LARGEST_TOLERANCE = 0.1
MOST_JOBS = 4096
LARGEST_OMEGA = 1 << 26
LOCAL = "local"
"""The cluster that popqc starts itself."""

OracleFunction: TypeAlias = Callable[
    [Circuit], Circuit | Iterable[Gate] | Awaitable[Circuit | Iterable[Gate]]
]
OracleChoice: TypeAlias = str | OracleFunction


@dataclass(frozen=True)
class Options:
    """`popqc.optimize_async` describes each."""

    oracles: Sequence[OracleChoice]
    jobs: int
    omega: int | str | None = None
    level: int = 2
    cost: str = "gates"
    order: str = "input"
    strict: bool = False
    tolerance: float = DEFAULT_TOLERANCE
    time_limit: float | None = None
    basis: str = "auto"
    keep: Collection[str] = ()
    keep_connectivity: bool = False
    verify: str = "auto"
    oracle_command: Sequence[str] | None = None
    oracle_options: Mapping[str, str] = field(default_factory=dict)
    oracle_timeout: float | None = None
    cache: str | None = None
    cluster: object = None
    jobs_follow_cluster: bool = False
    """The cluster's threads say how many calls run at a time. `jobs` is for the work done here."""

    @classmethod
    def parse(
        cls,
        oracle: OracleChoice | Sequence[OracleChoice] | None = None,
        *,
        jobs: int | None = None,
        omega: int | str | None = None,
        keep: Collection[str] = (),
        oracle_command: str | Sequence[str] | None = None,
        oracle_options: Mapping[str, object] | None = None,
        cache: str | os.PathLike[str] | None = None,
        cluster: object = None,
        **plain: Any,
    ) -> Self:
        """Fill in the defaults, and split what may be given as text."""
        if oracle is None:
            oracle = "native" if oracle_command is None else "command"
        oracles = split_names(oracle) if isinstance(oracle, str) else oracle
        return cls(
            oracles=list(oracles) if isinstance(oracles, Sequence) else [oracles],
            jobs=usable_cores() if jobs is None else jobs,
            omega=int(omega) if isinstance(omega, str) and omega.isdecimal() else omega,
            keep=split_names(keep) if isinstance(keep, str) else keep,
            oracle_command=None if oracle_command is None else _split_command(oracle_command),
            oracle_options={key: str(value) for key, value in (oracle_options or {}).items()},
            cache=None if cache is None else os.fspath(cache),
            cluster=cluster,
            jobs_follow_cluster=jobs is None and cluster not in (None, LOCAL),
            **plain,
        )

    def __post_init__(self) -> None:
        _check_whole("jobs", self.jobs, MOST_JOBS)
        _check_whole("level", self.level, 3)
        _check_choice("order", self.order, list(ORDERS))
        Cost.parse(self.cost)
        if self.omega not in (None, "auto"):
            _check_whole("omega", self.omega, LARGEST_OMEGA)
        _check_number("tolerance", self.tolerance, LARGEST_TOLERANCE)
        if self.time_limit is not None:
            _check_number("time limit", self.time_limit, math.inf)
        if self.oracle_timeout is not None:
            _check_number("oracle timeout", self.oracle_timeout, math.inf)
        if self.oracle_timeout == 0:
            raise OptionError("the oracle timeout must be more than 0")
        _check_choice("basis", self.basis, ["auto", *BASES])
        _check_choice("verify", self.verify, ["auto", "strict", "off"])
        if not self.oracles or not all(callable(o) or isinstance(o, str) for o in self.oracles):
            raise OptionError("an oracle must be a name or a function")
        if "command" in self.oracles and not self.oracle_command:
            raise OptionError("the oracle 'command' needs an oracle command")
        if self.oracle_command and "command" not in self.oracles:
            raise OptionError("with an oracle command, one of the oracles must be 'command'")
        if self.cluster is not None:
            address_of(self.cluster)


def split_names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _split_command(command: str | Sequence[str]) -> list[str]:
    try:
        return shlex.split(command) if isinstance(command, str) else list(map(os.fspath, command))
    except ValueError as error:
        raise OptionError(f"cannot split the oracle command into words: {error}") from None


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


def _check_whole(name: str, value: object, most: int) -> None:
    if not hasattr(value, "__index__") or not 1 <= value.__index__() <= most:
        raise OptionError(f"{name} must be a whole number from 1 to {most:,}, not {value!r}")


def _check_number(name: str, value: object, most: float) -> None:
    if not isinstance(value, int | float) or not 0 <= value <= most or math.isinf(value):
        bounds = "0 or more" if math.isinf(most) else f"from 0 to {most}"
        raise OptionError(f"the {name} must be a number, {bounds}, not {value!r}")


def _check_choice(name: str, value: str, choices: list[str]) -> None:
    if value not in choices:
        raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
