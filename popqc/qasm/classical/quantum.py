"""Turns quantum statements into plain ones: on single qubits, by numbers or formulas."""

import cmath
import math
import re
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from typing import Any

import numpy as np
from openqasm3 import ast

from popqc.circuit.free.forms import NAME, number_text
from popqc.qasm.classical.expressions import Evaluator, broadcast
from popqc.qasm.classical.indexing import whole
from popqc.qasm.classical.memory import Memory
from popqc.qasm.classical.output import Output
from popqc.qasm.classical.syntax import Fault, nodes_in
from popqc.qasm.classical.values import (
    FLOAT,
    INT,
    MACHINE_WIDTH,
    TIME_KINDS,
    Known,
    Type,
    Unknown,
    Value,
    Wires,
    converted,
)

_LARGEST_FRACTION, _FINEST = 1000, 1 << 16
_BRANCH_CUT = 1e-9
"""An eigenvalue's phase this near to -π is taken for π."""
_CAST_OR_NAME = re.compile(rf"\bangle(?:\[(?P<width>\d+)])?(?P<bracket>\()|{NAME.pattern}")
_SURPRISES = {
    "/": "in OpenQASM 3, dividing whole numbers drops the remainder, so {} is {}",
    "^": "in OpenQASM 3, '^' is an exclusive or, so {} is {}; a power is '**'",
}


class Quantum:
    """`spend` counts steps."""

    def __init__(
        self, output: Output, memory: Memory, evaluator: Evaluator, spend: Callable[[int], object]
    ) -> None:
        self.body: list[str] | None = None
        """While a gate is being defined, its calls go here."""
        self._output, self._memory, self._evaluator, self._spend = output, memory, evaluator, spend
        self._powers: dict[tuple[str, float], str] = {}

    def call(self, node: ast.QuantumGate | ast.QuantumPhase) -> None:
        if isinstance(node, ast.QuantumPhase):
            name, arguments = "gphase", [node.argument]
        elif node.duration:
            raise Fault("a duration on a gate is not supported; put the gate into a box")
        else:
            name, arguments = node.name.name, node.arguments
        if isinstance(self._memory.find(name), ast.SubroutineDefinition):
            raise Fault(f"'{name}' is a subroutine, so its qubits go into brackets: {name}(...)")
        is_controlled = any("ctrl" in modifier.modifier.name for modifier in node.modifiers)
        angles = ",".join(map(self._angle, arguments))
        head = f"{name}({angles})" if angles else name
        # Controls commute with powers, which are taken while the gate is still narrow.
        in_order = sorted(node.modifiers, key=lambda m: "ctrl" not in m.modifier.name)
        for modifier in reversed(in_order):
            head = self._modified(head, modifier)
        if name == "gphase" and not is_controlled:  # It is one phase, on however many qubits.
            return self._emit(f"{head} {','.join(self._all_of(node.qubits))};")
        return self._for_each(head, node.qubits)

    def reset(self, node: ast.QuantumReset) -> None:
        self._for_each("reset", [node.qubits])

    def barrier(self, node: ast.QuantumBarrier) -> None:
        if (qubits := self._all_of(node.qubits)) or not node.qubits:  # None at all means all.
            self._emit(f"barrier {','.join(qubits)};")

    def delay(self, node: ast.DelayInstruction) -> None:
        duration = self._evaluator.value(node.duration)
        if (qubits := self._all_of(node.qubits)) or not node.qubits:
            self._output.delay(duration.text, qubits)

    def measure(self, node: ast.QuantumMeasurement, target: Wires | None) -> None:
        qubits = self._evaluator.wires(node.qubit).operands
        if target is None:
            return self._for_each("measure", [node.qubit])
        if len(target.operands) != len(qubits):
            raise Fault(f"{len(qubits)} qubits cannot be measured into {len(target.operands)} bits")
        for qubit, bit in zip(qubits, target.operands, strict=True):
            self._emit(f"{bit} = measure {qubit};")
        return None

    def measured(self, node: ast.QuantumMeasurement) -> Value:
        """The outcome, in bits of its own."""
        qubits = self._evaluator.wires(node.qubit)
        of = Type("bit", None if qubits.scalar else len(qubits.operands))
        outcome = self._memory.temporary("outcome", of, id(node))
        self._memory.release(outcome, keep_value=False)
        self.measure(node, outcome.bits())
        return self._memory.read(outcome)

    def _all_of(self, nodes: list[Any]) -> list[str]:
        return [qubit for node in nodes for qubit in self._evaluator.wires(node).operands]

    def _for_each(self, head: str, nodes: list[Any]) -> None:
        for row in broadcast([self._evaluator.wires(node).operands for node in nodes]):
            self._emit(f"{head} {','.join(row)};")

    def _emit(self, text: str) -> None:
        self._spend(1)
        if self.body is None:
            self._output.plain(text)
        else:
            self.body.append(text)

    def _angle(self, node: Any) -> str:
        self._warn_of_surprises(node)
        value = self._evaluator.value(node)
        if isinstance(value, Known):
            return angle_text(converted(value, FLOAT).value)
        if value.type.kind in TIME_KINDS:
            raise Fault(f"the duration {value.text} is no angle; divide it by another")
        if not value.varies:
            return self._with_plain_names(value.text, {})
        if self.body is not None:
            raise Fault(f"a gate's definition cannot depend on '{value.text}'")
        if (variables := self._real_variables(node)) is None:  # Then it is evaluated apart.
            of = Type("angle") if value.type.kind == "angle" else FLOAT
            value = self._memory.held("angle", value, of, id(node))
            variables = {value.text: of} if value.text.isidentifier() else {}
        return self._with_plain_names(value.text, variables)

    def _real_variables(self, tree: Any) -> dict[str, Type] | None:
        """None unless it is arithmetic of floats and angles, which the plain parser can take."""
        variables = {}
        for node in nodes_in(tree):
            if isinstance(node, ast.Identifier):
                value = self._evaluator.value(node)
                if isinstance(value, Known) and value.type.kind in ("int", "uint", "float"):
                    continue
                if not value.text.isidentifier() or value.type.kind not in ("float", "angle"):
                    return None
                if isinstance(value, Unknown) and value.varies:
                    variables[value.text] = value.type
            elif not _is_basic(node):
                return None
        return variables

    def _with_plain_names(self, text: str, variables: dict[str, Type]) -> str:
        """With a name of the plain parser for each of these variables and each cast."""
        parts, done = list[str](), 0
        while found := _CAST_OR_NAME.search(text, done):
            end, of = found.end(), variables.get(found[0])
            if found["bracket"]:
                end, of = _end_of_brackets(text, end), Type("angle", int(found["width"] or 0))
            own = text[found.start() : end]
            if of:
                is_narrow = of.kind == "angle" and of.bits < MACHINE_WIDTH
                own = self._output.argument_for(own.replace(" ", ""), is_narrow=is_narrow)
            parts += text[done : found.start()], own
            done = end
        return "".join(parts) + text[done:]

    def _warn_of_surprises(self, node: Any) -> None:
        for part in nodes_in(node) if isinstance(node, ast.Expression) else ():
            match part:
                case ast.BinaryExpression(
                    lhs=ast.IntegerLiteral(value=a), rhs=ast.IntegerLiteral(value=b)
                ):
                    symbol = part.op.name
                    if symbol == "^" or (symbol == "/" and b and a % b):
                        result = self._evaluator.value(part).text
                        self._output.warn(_SURPRISES[symbol].format(f"{a}{symbol}{b}", result))

    def _modified(self, head: str, modifier: ast.QuantumGateModifier) -> str:
        keyword = modifier.modifier.name
        if modifier.argument is None:
            return f"{keyword} @ {head}"
        self._warn_of_surprises(modifier.argument)
        amount = self._evaluator.value(modifier.argument)
        if (
            keyword == "pow"
            and isinstance(amount, Known)
            and amount.type.kind in ("float", "angle")
        ):
            if amount.number % 1:
                return self._fractional_power(head, amount.number)
            amount = converted(Known(FLOAT, amount.number), INT)
        return f"{keyword}({whole(amount)}) @ {head}"

    def _fractional_power(self, head: str, exponent: float) -> str:
        """Define it as a gate of its own, and return that one's name. A phase stays one."""
        if head.startswith("gphase("):
            power = _principal_power(self._output.matrix(head), exponent)
            return f"gphase({angle_text(cmath.phase(power[0, 0]))})"
        if (head, exponent) not in self._powers:
            *angles, phase = _euler_angles(_principal_power(self._output.matrix(head), exponent))
            name = self._powers[head, exponent] = self._output.written_name("power", local=True)
            turn = f"{self._output.name_of_u3()}({','.join(map(angle_text, angles))})"
            body = f"{turn} a; gphase({angle_text(phase)});"
            self._output.define(f"gate {name} a {{ {body} }}")
        return self._powers[head, exponent]


def _is_basic(node: Any) -> bool:
    if isinstance(node, ast.Cast):
        return isinstance(node.type, ast.AngleType)
    if isinstance(node, ast.BinaryExpression | ast.UnaryExpression):
        return node.op.name in ("+", "-", "*", "/")
    return isinstance(node, ast.IntegerLiteral | ast.FloatLiteral | ast.AngleType)


def _end_of_brackets(text: str, start: int) -> int:
    """The place after the bracket that closes the one before `start`."""
    depths = accumulate((text[at] == "(") - (text[at] == ")") for at in range(start, len(text)))
    return next(at for at, depth in enumerate(depths, start + 1) if depth < 0)


def angle_text(radians: float) -> str:
    """As a fraction of pi if it is one but for rounding, which the plain parser reads exactly."""
    if abs(radians) < _LARGEST_FRACTION:
        above, below = Fraction(radians / math.pi).limit_denominator(_FINEST).as_integer_ratio()
        if abs(above * math.pi / below - radians) <= 4 * math.ulp(radians):
            return f"{above}*pi/{below}"
    return number_text(radians)


def _principal_power(matrix: np.ndarray, exponent: float) -> np.ndarray:
    """Each eigenvalue's phase is taken in (-π, π].

    The matrix is a phase times cos δ + i sin δ · A for an axis A. Its projectors are (1 ± A)/2.
    """
    middle = cmath.phase(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]) / 2
    special = matrix * cmath.exp(-1j * middle)
    axis = (special - special.conj().T) / 2j
    sine = math.hypot(abs(axis[0, 0]), abs(axis[0, 1]))
    spread = math.atan2(sine, special.trace().real / 2)
    axis = axis / sine if sine > _BRANCH_CUT else axis * 0
    result = np.zeros((2, 2), complex)
    for sign in (1, -1):
        phase = math.remainder(middle + sign * spread, math.tau)
        phase = math.pi if phase < _BRANCH_CUT - math.pi else phase
        result += cmath.exp(1j * exponent * phase) * (np.eye(2) + sign * axis) / 2
    return result


def _euler_angles(matrix: np.ndarray) -> tuple[float, float, float, float]:
    """θ, φ and λ of `u3`, and the global phase."""
    half = cmath.phase(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]) / 2
    below, last = (complex(entry) * cmath.exp(-1j * half) for entry in matrix[1])
    total, difference = cmath.phase(last), cmath.phase(below) if abs(below) > 1e-15 else 0.0
    theta = 2 * math.atan2(abs(below), abs(last))
    return theta, total + difference, total - difference, half - total
