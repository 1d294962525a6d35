"""The public interface for making an outside optimizer an oracle.

Subclass `Adapter`, and register the class in the entry-point group `popqc.oracles`. An adapter
only translates: popqc runs the processes, limits them, and checks and caches the answers.
"""

import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import ClassVar

from popqc.circuit.public import Circuit
from popqc.errors import OracleError
from popqc.files import dumps, loads

__all__ = ["Adapter", "Command", "Reply", "Worker", "find_program"]


@dataclass(frozen=True)
class Command:
    """A program that is started once for each window, without a shell.

    In `argv`, `{input}` and `{output}` stand for private temporary files with the given suffix.
    Without the first the window goes to stdin, and without the second the answer is stdout.
    """

    argv: Sequence[str]
    _: KW_ONLY
    suffix: str = ".qasm"
    env: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Worker:
    """A script that is loaded once into a long-lived interpreter, which need not have popqc.

    The script defines `optimize(text: str, options: dict[str, str]) -> str`, and may define
    `VERSION`. The default interpreter is the one that runs popqc.
    """

    script: str | os.PathLike[str]
    _: KW_ONLY
    python: str | None = None


@dataclass(frozen=True)
class Reply:
    """What came back from a call that ended normally."""

    text: str
    messages: str = ""
    """Whatever else the tool printed."""


class Adapter(ABC):
    homepage: ClassVar[str] = ""
    """Where the authors distribute the tool."""
    defaults: ClassVar[Mapping[str, str]] = {}
    """The options that it takes."""
    omega: ClassVar[int] = 200
    rounds_angles: bool = False
    """Answers have fewer digits than a double. They count only once exact angles are recovered."""
    merge_adjacent: bool = True
    """Neighbours in an answer are merged, since tools often write one rotation as two gates."""
    cost: Mapping[str, float] = {"gates": 1.0}
    """The run's weights of `gates`, `cx`, `t` and `depth` that are not zero. Set before `find`."""

    def __init__(self, options: Mapping[str, str]) -> None:
        self.options = {**self.defaults, **options}

    @abstractmethod
    def find(self) -> Command | Worker:
        """Say how the tool is run. Raise `OracleError` if it is missing. Called once per run."""

    def encode(self, window: Circuit) -> str:
        """A window has only h, x, cx and rz, on qubits that are numbered from 0."""
        return dumps(window, jobs=1)

    def decode(self, reply: Reply, window: Circuit) -> Circuit:
        """Raise `ValueError` if the reply is not a usable answer."""
        return loads(reply.text, jobs=1)


def find_program(names: Sequence[str], variable: str) -> str:
    """Return the program that the environment variable names, or else the first one on PATH."""
    if chosen := os.environ.get(variable):
        if found := shutil.which(chosen):
            return os.path.abspath(found)
        raise OracleError(f"{variable} is {chosen!r}, which is not an executable file")
    for name in names:
        if found := shutil.which(name):
            return os.path.abspath(found)
    raise OracleError(f"{' or '.join(names)} is not on PATH, and {variable} is not set")
