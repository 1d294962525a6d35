"""Evaluates expressions, types and operands as far as they are known."""

from collections.abc import Callable, Sequence
from typing import Any

import openqasm3
from openqasm3 import ast

from popqc.circuit.free.forms import number_text
from popqc.circuit.public import MOST_QUBITS
from popqc.qasm import dialects
from popqc.qasm.classical.indexing import (
    Choice,
    Index,
    Range,
    is_known,
    part_of,
    part_of_wires,
    whole,
)
from popqc.qasm.classical.memory import Meaning, Memory
from popqc.qasm.classical.operators import arithmetic, differences, sums
from popqc.qasm.classical.output import Output
from popqc.qasm.classical.sequences import Elements
from popqc.qasm.classical.syntax import Fault, nodes_in
from popqc.qasm.classical.values import (
    BIT,
    BOOL,
    COMPLEX,
    DURATION,
    FLOAT,
    INT,
    MOST_BITS,
    Known,
    Type,
    Unknown,
    Value,
    Variable,
    Wires,
    converted,
)
from popqc.qasm.vendors import Intrinsic

MOST_ELEMENTS = 1 << 20
_SUBROUTINE = ast.SubroutineDefinition


class Evaluator:
    """`call` inlines a subroutine, and returns its result."""

    def __init__(
        self,
        memory: Memory,
        call: Callable[[_SUBROUTINE, ast.FunctionCall], Value | None],
        output: Output,
    ) -> None:
        self.is_in_a_gate = False
        """Within a definition. Its parameters have no size, so an angle beside one is a number."""
        self._memory, self._call, self._output = memory, call, output

    def value(self, node: Any) -> Value:
        match node:
            case ast.Identifier() | ast.IndexExpression() | ast.IndexedIdentifier():
                return _as_value(self.reference(node))
            case ast.BinaryExpression():
                return self._binary(node)
            case ast.UnaryExpression():
                operand = self.value(node.expression)
                outcome = arithmetic.unary(node.op.name, operand)
                self._output.warn(differences.of_unary(node.op.name, operand, outcome))
                return outcome
            case ast.FunctionCall():
                if (result := self.call(node)) is None:
                    raise Fault(f"'{node.name.name}' returns nothing")
                return result
            case ast.Cast():
                operand = self.value(node.argument)
                outcome = arithmetic.cast(operand, self.type(node.type))
                self._output.warn(differences.of_conversion(operand, outcome))
                return outcome
            case ast.ArrayLiteral():
                return _array([self.value(element) for element in node.values])
            case ast.Concatenation():
                parts = [_array_elements(self.value(side)) for side in (node.lhs, node.rhs)]
                return _array([*parts[0], *parts[1]])
            case ast.SizeOf():
                return self._size(node)
            case ast.DurationOf():
                return self._duration_of(node)
        return _literal(node)

    def binary(self, symbol: str, left: Value, right: Value) -> Value:
        if self.is_in_a_gate and isinstance(left, Known) != isinstance(right, Known):
            left, right = _in_radians(left), _in_radians(right)
        result = arithmetic.binary(symbol, left, right)
        self._output.warn(differences.of_binary(symbol, left, right, result))
        return result

    def part(self, value: Value, indices: Sequence[Index]) -> Value:
        if isinstance(value, Known) and value.type.element and not all(map(is_known, indices)):
            value = self._memory.as_table(value)
        result = part_of(value, indices)
        self._output.warn(differences.of_part(value, indices, result))
        return result

    def whole(self, node: Any) -> int:
        return whole(self.value(node))

    def meaning(self, name: str) -> Meaning:
        if (found := self._memory.find(name)) is None:
            raise Fault(f"'{name}' was never declared")
        return found

    def reference(self, node: Any) -> Value | Wires:
        """Like `value`, but it may also be qubits."""
        match node:
            case ast.Identifier(name=name):
                found = self.meaning(name)
                if not isinstance(found, Variable | Wires):
                    raise Fault(f"'{name}' has to be called")
                return self._memory.read(found) if isinstance(found, Variable) else found
            case ast.IndexExpression():
                return self._part(self.reference(node.collection), [node.index])
            case ast.IndexedIdentifier():
                return self._part(self.reference(node.name), node.indices)
        return self.value(node)

    def wires(self, node: Any, *, quantum: bool | None = True) -> Wires:
        """Bits have to be those of registers. With None, either kind will do."""
        match node:
            case ast.Concatenation():
                first = self.wires(node.lhs, quantum=quantum)
                rest = self.wires(node.rhs, quantum=first.quantum).operands
                return Wires((*first.operands, *rest), False, first.quantum)
            case ast.IndexExpression(collection=whole_one, index=brackets):
                return self._part_of_wires(self.wires(whole_one, quantum=quantum), [brackets])
            case ast.IndexedIdentifier(name=whole_one, indices=path):
                return self._part_of_wires(self.wires(whole_one, quantum=quantum), path)
        found = self.meaning(node.name) if isinstance(node, ast.Identifier) else None
        if isinstance(found, Variable) and found.type.kind == "bit" and not quantum:
            self._memory.release(found)
            return found.bits()
        if not isinstance(found, Wires) or quantum not in (None, found.quantum):
            raise Fault("expected classical bits" if quantum is False else "expected qubits")
        return found

    def indices(self, brackets: Any) -> list[Index]:
        return [self.index(n) for n in (brackets if isinstance(brackets, list) else [brackets])]

    def index(self, node: Any) -> Index:
        if isinstance(node, ast.DiscreteSet):
            return Choice([self.value(member) for member in node.values])
        if isinstance(node, ast.RangeDefinition):
            return Range(*(self.value(n) if n else None for n in (node.start, node.step, node.end)))
        return self.value(node)

    def members(self, node: Any) -> Index:
        """What a loop goes through."""
        if isinstance(node, ast.DiscreteSet | ast.RangeDefinition):
            return self.index(node)
        found = self.reference(node)
        if isinstance(found, Wires) and not found.quantum:
            return Choice([Unknown(BIT, operand) for operand in found.operands])
        return _as_value(found)

    def type(self, node: Any) -> Type:
        if isinstance(node, ast.ArrayType):
            of, elements = self.type(node.base_type), 1
            for dimension in reversed(node.dimensions):
                of = Type("array", self._positive(dimension, MOST_ELEMENTS // elements), of)
                elements *= of.width or 1
            return of
        kind = type(node).__name__.removesuffix("Type").lower()
        size = getattr(getattr(node, "base_type", node), "size", None)
        return Type(
            kind, size and self._positive(size, MOST_QUBITS if kind == "bit" else MOST_BITS)
        )

    def call(self, node: ast.FunctionCall) -> Value | None:
        name, callee = node.name.name, self._memory.find(node.name.name)
        if callee is None and (intrinsic := self._output.intrinsic(name)):
            return self._call_intrinsic(intrinsic, node)
        if isinstance(callee, ast.SubroutineDefinition | ast.ExternDeclaration):
            if len(node.arguments) != (wanted := len(callee.arguments)):
                raise Fault(f"'{name}' takes {wanted} argument{'s' * (wanted != 1)}")
        elif name not in arithmetic.BUILT_IN:
            raise Fault(f"the function '{name}' has no definition")
        if isinstance(callee, ast.SubroutineDefinition):
            return self._call(callee, node)
        arguments = [
            self._kept_across(node.arguments[place + 1 :], self.value(argument), argument)
            for place, argument in enumerate(node.arguments)
        ]
        if not isinstance(callee, ast.ExternDeclaration):
            if name in arithmetic.OPERATOR_OF and len(arguments) == 2:
                return self.binary(arithmetic.OPERATOR_OF[name], *arguments)
            return arithmetic.built_in(name, arguments)
        of = self.type(callee.return_type) if callee.return_type else Type("void")
        return Unknown(of, f"{name}({', '.join(argument.text for argument in arguments)})")

    def _call_intrinsic(self, intrinsic: Intrinsic, node: ast.FunctionCall) -> Value | None:
        """Hand the call on, as a statement that no gate passes."""
        name, wanted = node.name.name, intrinsic.arguments
        if len(node.arguments) != wanted:
            raise Fault(f"'{name}' takes {wanted} argument{'s' * (wanted != 1)}")
        *others, last = node.arguments
        arguments, wires = [self.value(other).text for other in others], self.wires(last)
        if len(wires.operands) != 1:
            raise Fault(f"'{name}' takes one qubit, {len(wires.operands)} given")
        call = f"{name}({', '.join([*arguments, *wires.operands])});"
        if not intrinsic.returns_int:
            self._output.statement("call", call, on_all_qubits=True)
            return None
        result = self._memory.temporary("outcome", Type("int"), id(node))
        self._memory.release(result, keep_value=False)
        self._output.statement("call", f"{result.written} = {call}", on_all_qubits=True)
        return self._memory.read(result)

    def has_effects(self, tree: object) -> bool:
        """Whether it calls a subroutine, whose inlined statements come before its value."""
        names = (node.name.name for node in nodes_in(tree) if isinstance(node, ast.FunctionCall))
        return any(
            isinstance(self._memory.find(name), _SUBROUTINE) or self._output.intrinsic(name)
            for name in names
        )

    def _binary(self, node: ast.BinaryExpression) -> Value:
        symbol, left = node.op.name, self.value(node.lhs)
        if symbol in ("&&", "||") and isinstance(left, Known):
            if bool(left.number) == (symbol == "||"):
                return converted(left, BOOL)
            return arithmetic.cast(self.value(node.rhs), BOOL)
        if symbol in ("&&", "||") and self.has_effects(node.rhs):
            raise Fault(f"a subroutine cannot be inlined after '{symbol}'; use 'if'")
        left = self._kept_across(node.rhs, left, node.lhs)
        return self.binary(symbol, left, self.value(node.rhs))

    def _kept_across(self, later: object, value: Value, node: Any) -> Value:
        """A text is evaluated where it is used, which is behind the subroutines inlined later."""
        if isinstance(value, Unknown) and value.varies and self.has_effects(later):
            return self._memory.held("operand", value, value.type, id(node))
        return value

    def _part(self, found: Value | Wires, path: list[Any]) -> Value | Wires:
        if isinstance(found, Wires):
            return self._part_of_wires(found, path)
        for indices in map(self.indices, path):
            found = self.part(found, indices)
        return found

    def _part_of_wires(self, wires: Wires, path: list[Any]) -> Wires:
        for brackets in path:
            for index in self.indices(brackets):
                wires = part_of_wires(wires, index)
        return wires

    def _positive(self, node: Any, most: int) -> int:
        if not 0 < (size := self.whole(node)) <= most:
            raise Fault(f"this size must be from 1 to {most:,}, not {size:,}")
        return size

    def _size(self, node: ast.SizeOf) -> Known:
        of: Type | None = self.value(node.target).type
        for _ in range(self.whole(node.index) if node.index else 0):
            if (of := of and of.element) is None:
                break
        if of is None or of.element is None:
            raise Fault("sizeof needs an array with this dimension")
        return Known(Type("uint"), of.width)

    def _duration_of(self, node: ast.DurationOf) -> Unknown:
        """The gates are not rewritten, so they must need no definition."""
        calls = []
        for call in node.target:
            known = {*dialects.UNDECLARED_IN[3], "U"}
            if (
                not isinstance(call, ast.QuantumGate)
                or call.modifiers
                or call.name.name not in known
            ):
                raise Fault("durationof is supported only for the gates of stdgates.inc")
            arguments = ", ".join(self.value(argument).text for argument in call.arguments)
            head = f"{call.name.name}({arguments})" if arguments else call.name.name
            operands = [self.wires(qubit).operands for qubit in call.qubits]
            calls += [f"{head} {', '.join(row)};" for row in broadcast(operands)]
        return Unknown(DURATION, f"durationof({{{' '.join(calls)}}})", varies=False)


def broadcast(operands: list[Sequence[str]]) -> list[tuple[str, ...]]:
    """One row for each element of the registers. A single qubit is in every row."""
    sizes = sorted({len(operand) for operand in operands} - {1}) or [1]
    if len(sizes) > 1:
        raise Fault(f"registers of size {sizes[0]} and {sizes[1]} cannot be paired")
    return [tuple(operand[n % len(operand)] for operand in operands) for n in range(sizes[0])]


def _as_value(found: Value | Wires) -> Value:
    if not isinstance(found, Wires):
        return found
    if found.quantum or not found.operands:
        raise Fault("expected a value")
    if len(found.operands) == 1:
        return Unknown(BIT, found.operands[0])
    parts = [operand.removesuffix("]").partition("[") for operand in found.operands]
    if len({name for name, _, _ in parts}) > 1 or not parts[0][1]:
        raise Fault("an alias of bits from several registers needs an index here")
    name, places = parts[0][0], [int(place) for _, _, place in parts]
    is_range = places == list(range(places[0], places[-1] + 1))
    index = f"{places[0]}:{places[-1]}" if is_range else f"{{{', '.join(map(str, places))}}}"
    return Unknown(Type("bit", len(places)), f"{name}[{index}]")


def _in_radians(value: Value) -> Value:
    is_angle = isinstance(value, Known) and value.type.kind == "angle"
    return arithmetic.cast(value, FLOAT) if is_angle else value


def _array(elements: list[Value]) -> Known:
    if not elements or not all(isinstance(element, Known) for element in elements):
        raise Fault("an array needs elements, which have to be known when the file is read")
    return Known(Type("array", len(elements), elements[0].type), Elements.of(elements))


def _array_elements(value: Value) -> Sequence[Value]:
    if not isinstance(value, Known) or not value.type.element:
        raise Fault("'++' joins registers in a 'let', or arrays that are known")
    return value.value  # type: ignore[no-any-return]


def _literal(node: Any) -> Value:
    match node:
        case ast.IntegerLiteral():
            return converted(Known(INT, node.value), INT)
        case ast.FloatLiteral():
            return converted(Known(FLOAT, node.value), FLOAT)
        case ast.BooleanLiteral():
            return Known(BOOL, int(node.value))
        case ast.BitstringLiteral():
            return Known(Type("bit", node.width), node.value)
        case ast.ImaginaryLiteral():
            return Known(COMPLEX, node.value * 1j)
        case ast.DurationLiteral():
            amount = number_text(node.value).removesuffix(".0")
            terms = sums.duration(node.value, node.unit.name)
            return Unknown(DURATION, amount + node.unit.name, varies=False, terms=terms)
    raise Fault(f"'{openqasm3.dumps(node).strip()}' is not supported here")
