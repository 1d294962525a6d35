"""Parts of registers, numbers and arrays: by an index, a range that includes its end, or a set."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from popqc.qasm.classical.sequences import Elements
from popqc.qasm.classical.syntax import Fault
from popqc.qasm.classical.values import (
    BIT,
    Known,
    Type,
    Unknown,
    Value,
    Wires,
    converted,
    typed_text,
    wrapped,
)


class Range(NamedTuple):
    start: Value | None
    step: Value | None
    end: Value | None

    @property
    def text(self) -> str:
        parts = self if self.step else (self.start, self.end)
        return ":".join(part.text if part else "" for part in parts)


class Choice(NamedTuple):
    members: list[Value]

    @property
    def text(self) -> str:
        return f"{{{', '.join(member.text for member in self.members)}}}"


Index: TypeAlias = Value | Range | Choice


def is_known(index: Index) -> bool:
    parts = (
        index.members
        if isinstance(index, Choice)
        else index
        if isinstance(index, Range)
        else [index]
    )
    return not any(isinstance(part, Unknown) for part in parts)


def whole(value: Value | None, default: int = 0) -> int:
    if isinstance(value, Unknown):
        raise Fault(f"'{value.text}' has to be known when the file is read")
    if value is not None and value.type.kind not in ("int", "uint", "bit", "bool"):
        raise Fault(f"expected a whole number, not {value.text}")
    return default if value is None else int(value.value)


def numbers_from(start: int, step: int, end: int) -> range:
    if step == 0:
        raise Fault("a range cannot have the step 0")
    return range(start, end + (1 if step > 0 else -1), step)


def places(index: Index, size: int) -> Sequence[int]:
    def place(number: int) -> int:
        if not -size <= number < size:
            raise Fault(
                f"the index {number} is out of range: the size is {size}, and it counts from 0"
            )
        return number % size

    if isinstance(index, Choice):
        return [place(whole(member)) for member in index.members]
    if not isinstance(index, Range):
        return [place(whole(index))]
    step = whole(index.step, 1)
    first, last = (0, -1) if step > 0 else (-1, 0)
    return numbers_from(place(whole(index.start, first)), step, place(whole(index.end, last)))


def _is_single(index: Index) -> bool:
    return isinstance(index, Known | Unknown)


def part_of_wires(wires: Wires, index: Index) -> Wires:
    if wires.scalar:
        raise Fault(f"'{wires.operands[0]}' is not a register, and takes no index")
    chosen = tuple(wires.operands[place] for place in places(index, len(wires.operands)))
    return Wires(chosen, _is_single(index), wires.quantum)


def part_of(value: Value, indices: Sequence[Index]) -> Value:
    """The indices are those within one pair of brackets, one for each dimension."""
    if not indices:
        return value
    index, *inner = indices
    if isinstance(value, Unknown) or not all(map(is_known, indices)):
        return _unknown_part(value, indices)
    chosen = [_known(part_of(_item(value, at), inner)) for at in places(index, _length(value))]
    return chosen[0] if _is_single(index) else _assembled(value.type, chosen)


def with_part(value: Known, path: Sequence[Sequence[Index]], new: Known) -> Known:
    """`path` has the indices within each pair of brackets."""
    brackets, *rest = path
    if rest:
        new = with_part(_known(part_of(value, brackets)), rest, new)
    return _with_items(value, brackets, new)


def _with_items(value: Known, indices: Sequence[Index], new: Known) -> Known:
    if not indices:
        return converted(new, value.type)
    index, *inner = indices
    chosen = places(index, _length(value))
    if _is_single(index):
        parts: Sequence[Known] = [new]
    else:
        new = new if value.type.element else converted(new, Type("bit", len(chosen)))
        parts = [_item(new, place) for place in range(_length(new))]
    if len(parts) != len(chosen):
        raise Fault(f"cannot assign {len(parts)} values to {len(chosen)} places")
    pairs = zip(chosen, parts, strict=True)
    changes = [(place, _with_items(_item(value, place), inner, part)) for place, part in pairs]
    if value.type.element:
        return Known(value.type, value.value.with_items(changes))
    bits = value.value
    for place, bit in changes:
        bits = bits & ~(1 << place) | bit.value << place
    return Known(value.type, wrapped(bits, value.type))


def _known(value: Value) -> Known:
    assert isinstance(value, Known)
    return value


def _length(value: Known) -> int:
    """The number of an array's elements, or of a number's bits."""
    if value.type.kind in ("float", "complex"):
        raise Fault(f"a {value.type.kind} takes no index")
    return len(value.value) if value.type.element else value.type.bits


def _item(value: Known, place: int) -> Known:
    """A number's bits count from the lowest."""
    if value.type.element:
        return _known(value.value[place])
    return Known(BIT, value.value >> place & 1)


def _assembled(of: Type, items: list[Known]) -> Known:
    if of.element:
        return Known(
            Type("array", len(items), items[0].type if items else of.element), Elements.of(items)
        )
    return Known(Type("bit", len(items)), sum(bit.value << n for n, bit in enumerate(items)))


def _unknown_part(value: Value, indices: Sequence[Index]) -> Unknown:
    of, texts = _type_and_texts(value.type, indices)
    return Unknown(of, f"{typed_text(value)}[{', '.join(texts)}]")


def _type_and_texts(of: Type, indices: Sequence[Index]) -> tuple[Type, list[str]]:
    """The type of that part, and its indices as they are written: a single one counts from 0."""
    if not indices:
        return of, []
    index, *inner = indices
    item, texts = _type_and_texts(of.element or BIT, inner)
    size = of.width or of.bits
    if _is_single(index):
        return item, [str(places(index, size)[0]) if is_known(index) else index.text, *texts]
    if isinstance(index, Choice) and not is_known(index):
        count = len(index.members)
    else:  # The ends of a range have to be known, since they decide the type.
        count = len(places(index, size))
    return Type("array", count, item) if of.element else Type("bit", count), [index.text, *texts]
