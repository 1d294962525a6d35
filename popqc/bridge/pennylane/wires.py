"""The wires of a tape. A device without wires orders its state as they first appear."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pennylane as qml
from pennylane.allocation import Allocate, Deallocate
from pennylane.operation import Operator


def wires_of(operators: Iterable[Operator]) -> list[Any]:
    """In the order in which they appear."""
    return list(dict.fromkeys(wire for operator in operators for wire in operator.wires))


def work_wires(operator: Any) -> Iterator[Any]:
    """Its own, and those of the operators within it."""
    if isinstance(operator, list | tuple):
        for part in operator:
            yield from work_wires(part)
    elif isinstance(operator, Operator):
        settings = operator.hyperparameters
        for name in ("work_wires", "work_wire"):
            if (wires := getattr(operator, name, settings.get(name))) is not None:
                yield from qml.wires.Wires(wires)
        yield from work_wires([*settings.values(), *getattr(operator, "operands", ())])


def uses_wires(operator: Operator) -> bool:
    """A device drops allocations, so a dynamic wire first appears with an operator on it."""
    return not isinstance(operator, Allocate | Deallocate)


def in_order_of(given: Sequence[Operator], found: Sequence[Operator], preps: int) -> list[Operator]:
    """`found`, with an `Identity` wherever a wire would appear later than in `given`, or never.

    Both have the same allocations, and begin with the same `preps` state preparations. No wire of
    `found` may appear before an allocation that it follows in `given`.
    """
    ordered, seen = list[Operator](), set[Any]()

    def new_wires(part: list[Operator]) -> list[Any]:
        return [wire for wire in wires_of(filter(uses_wires, part)) if wire not in seen]

    for old, new in zip(_split_at_allocations(given), _split_at_allocations(found), strict=True):
        wanted = new_wires(old)
        if misplaced := _misplaced(wanted, new_wires(new)):
            new.insert(0 if ordered else preps, qml.Identity(misplaced))
        ordered += new
        seen.update(wanted)
    return ordered


def _split_at_allocations(operators: Sequence[Operator]) -> list[list[Operator]]:
    """Each part but the last ends with one."""
    parts: list[list[Operator]] = [[]]
    for operator in operators:
        parts[-1].append(operator)
        if isinstance(operator, Allocate):
            parts.append([])
    return parts


def _misplaced(wanted: list[Any], found: list[Any]) -> list[Any]:
    """The fewest wires that, put in front of those found, give the order that is wanted."""
    places = {wire: place for place, wire in enumerate(found)}
    count, limit = len(wanted), len(found)
    while count and places.get(wanted[count - 1], limit) < limit:
        count -= 1
        limit = places[wanted[count]]
    return wanted[:count]
