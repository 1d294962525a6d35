"""An oracle that has been opened, and the ways to open one here or elsewhere."""

from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager
from typing import Generic, NamedTuple, Protocol, TypeAlias, TypeVar

from popqc.adapter import Adapter

T = TypeVar("T")
"""What a tool is asked."""
U = TypeVar("U")
"""What it answers."""


class Traits(NamedTuple):
    """How a tool's windows are cut and its answers are read. All copies of it must agree."""

    omega: int = Adapter.omega
    rounds_angles: bool = False
    merge_adjacent: bool = False


class Tool(NamedTuple, Generic[T, U]):
    name: str
    call: Callable[[T], Awaitable[U]]
    """An outside oracle raises `Fault`."""
    identity: object = None
    """All that decides its answers, as JSON. None if that is unknown, as for a function."""
    traits: Traits = Traits()


Opener: TypeAlias = Callable[[], AbstractAsyncContextManager[Tool[T, U]]]
"""It may be pickled, as may the questions and answers of its tool."""


class Place(Protocol):
    """Opens a tool where its calls are to run."""

    def __call__(self, opener: Opener[T, U], /) -> AbstractAsyncContextManager[Tool[T, U]]: ...


def here(opener: Opener[T, U]) -> AbstractAsyncContextManager[Tool[T, U]]:
    return opener()
