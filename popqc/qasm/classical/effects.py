"""What statements may do, as far as their syntax tells. Each is looked at once."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from openqasm3 import ast

from popqc.qasm.classical.batches import Batch
from popqc.qasm.classical.syntax import children_of, names_in, nodes_in

_WORDS = {
    ast.BreakStatement: "break",
    ast.ContinueStatement: "continue",
    ast.ReturnStatement: "return",
    ast.EndStatement: "end",
    ast.BranchingStatement: "if",
    ast.SwitchStatement: "switch",
    ast.WhileLoop: "while",
}
_JUMPS = ("break", "continue", "return")


class Effects(NamedTuple):
    """Each field has names or keywords, once and in the order of the text."""

    assigned: tuple[str, ...] = ()
    passed: tuple[str, ...] = ()
    """To a function. Arrays are passed by reference."""
    called: tuple[str, ...] = ()
    declared: tuple[str, ...] = ()
    counting: tuple[str, ...] = ()
    """Within a range or the heading of a `for`, where they decide how much is done."""
    control: tuple[str, ...] = ()
    """The keywords of all control flow but `for`."""
    exits: tuple[str, ...] = ()
    """The jumps that leave the statements."""

    @classmethod
    def total(cls, parts: Iterable["Effects"]) -> "Effects":
        return cls(*(tuple(dict.fromkeys(chain(*field))) for field in zip(*parts, strict=True)))


class Test(NamedTuple):
    """The condition under which a block is first left."""

    exits: tuple[str, ...] = ()
    """The jumps in its arms."""
    is_measured: bool = False
    """It reads a bit that the block has measured into."""
    outer_names: frozenset[str] = frozenset()
    """What it always reads from outside of the block."""


class Syntax:
    """It goes by the identities of nodes, so their trees must be kept."""

    def __init__(self) -> None:
        self._effects: dict[int, Effects] = {}
        self._tests: dict[int, Test] = {}

    def effects(self, tree: object) -> Effects:
        """Of a node, or of a list of them."""
        if isinstance(tree, list | tuple):
            return Effects.total(map(self.effects, tree))
        if not isinstance(tree, ast.QASMNode):
            return Effects()
        if id(tree) not in self._effects:
            if isinstance(tree, ast.Expression):
                found = Effects.total(map(_own_effects, nodes_in(tree)))
            else:
                found = Effects.total([_own_effects(tree), *map(self.effects, children_of(tree))])
            if isinstance(tree, ast.ForInLoop | ast.WhileLoop):
                found = found._replace(exits=("return",) * ("return" in found.exits))
            self._effects[id(tree)] = found
        return self._effects[id(tree)]

    def first_test(self, block: list[Any]) -> Test:
        """Of a loop's or a subroutine's body, if its first jump stands right in an `if`."""
        if id(block) not in self._tests:
            self._tests[id(block)] = self._first_test(block)
        return self._tests[id(block)]

    def _first_test(self, block: list[Any]) -> Test:
        measured, declared = set[str](), set[str]()
        for statement in block:
            if exits := self.effects(statement).exits:
                names = _always_read_before_a_jump(statement)
                return Test(exits, not measured.isdisjoint(names), frozenset(names - declared))
            new = _own_effects(statement).declared
            declared.update(new)
            measured.difference_update(new)
            measured.update(_measured_into(statement))
        return Test()


def name_of(target: ast.Identifier | ast.IndexedIdentifier) -> str:
    return str(target.name if isinstance(target, ast.Identifier) else target.name.name)


def _own_effects(node: Any) -> Effects:
    """Without those of its children."""
    match node:
        case (
            ast.ClassicalAssignment(lvalue=target) | ast.QuantumMeasurementStatement(target=target)
        ):
            return Effects(assigned=(name_of(target),) if target else ())
        case Batch():
            return Effects(assigned=tuple(node.targets))
        case ast.AliasStatement():  # An alias of bits may be used to set them.
            return Effects(assigned=tuple(_aliased(node.value)), declared=(node.target.name,))
        case ast.ClassicalDeclaration() | ast.ConstantDeclaration():
            return Effects(declared=(node.identifier.name,))
        case ast.FunctionCall():
            passed = (part.name for part in node.arguments if isinstance(part, ast.Identifier))
            return Effects(passed=tuple(passed), called=(node.name.name,))
        case ast.RangeDefinition():
            return Effects(counting=tuple(names_in(node)))
        case ast.ForInLoop():
            counting = tuple(names_in(node.set_declaration))
            return Effects(declared=(node.identifier.name,), counting=counting)
    if word := _WORDS.get(type(node)):
        return Effects(control=(word,), exits=(word,) * (word in _JUMPS))
    return Effects()


def _aliased(value: Any) -> Iterator[str]:
    match value:
        case ast.Concatenation():
            yield from (*_aliased(value.lhs), *_aliased(value.rhs))
        case ast.IndexExpression():
            yield from _aliased(value.collection)
        case ast.Identifier():
            yield value.name


def _measured_into(statement: Any) -> tuple[str, ...]:
    if isinstance(statement, Batch | ast.QuantumMeasurementStatement):
        return _own_effects(statement).assigned
    is_measured = isinstance(getattr(statement, "init_expression", None), ast.QuantumMeasurement)
    return _own_effects(statement).declared if is_measured else ()


def _always_read_before_a_jump(statement: Any) -> set[str]:
    """The names in the condition of an `if` that has a jump right in an arm."""
    if not isinstance(statement, ast.BranchingStatement):
        return set()
    arms = (*statement.if_block, *statement.else_block)
    may_skip_a_name = any(
        isinstance(node, ast.FunctionCall | ast.SizeOf)
        or (isinstance(node, ast.BinaryExpression) and node.op.name in ("&&", "||"))
        for node in nodes_in(statement.condition)
    )
    jumps = any(_WORDS.get(type(inner)) in _JUMPS for inner in arms)
    return names_in(statement.condition) if jumps and not may_skip_a_name else set()
