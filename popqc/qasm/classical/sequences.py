"""Long sequences, of which one item is read or replaced without work for all the others."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, Self

_CHUNK = 512


class Elements(Sequence[Any]):
    """Those of an array. It never changes: a changed copy shares all but one chunk with it."""

    def __init__(self, chunks: tuple[tuple[Any, ...], ...]) -> None:
        self._chunks = chunks

    @classmethod
    def of(cls, items: Iterable[Any]) -> Self:
        flat = tuple(items)
        return cls(tuple(flat[start : start + _CHUNK] for start in range(0, len(flat), _CHUNK)))

    def with_items(self, changes: Iterable[tuple[int, Any]]) -> Self:
        """Each change is a place and its new item."""
        chunks, changed = list(self._chunks), dict[int, list[Any]]()
        for place, item in changes:
            number, offset = divmod(place, _CHUNK)
            if number not in changed:
                changed[number] = list(chunks[number])
            changed[number][offset] = item
        for number, items in changed.items():
            chunks[number] = tuple(items)
        return type(self)(tuple(chunks))

    def __len__(self) -> int:
        return (len(self._chunks) - 1) * _CHUNK + len(self._chunks[-1]) if self._chunks else 0

    def __getitem__(self, place: Any) -> Any:
        """By a place from 0."""
        return self._chunks[place // _CHUNK][place % _CHUNK]

    def __iter__(self) -> Iterator[Any]:
        return chain.from_iterable(self._chunks)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Elements) and self._chunks == other._chunks

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self._chunks)


class Operands(Sequence[str]):
    """Those of a whole register, such as `q[0]` and `q[1]`. Each is made when it is asked for."""

    def __init__(self, name: str, size: int) -> None:
        self._name, self._places = name, range(size)

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, place: Any) -> Any:
        return f"{self._name}[{self._places[place]}]"
