"""The gate modifiers of OpenQASM 3. Each derives a new definition from an old one."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from popqc.circuit import library
from popqc.circuit.library import INVERSES, NUMBERS
from popqc.qasm.definitions._code import Opcode
from popqc.qasm.definitions._definitions import COMPOSITE
from popqc.qasm.definitions.table import PI, Expression, GateTable, Statement, linear, scaled, step
from popqc.qasm.text.refusal import Excess

MOST_CONTROLS = 128
_WIDEST_GRAY_CODE = 8  # Beyond it, the construction of quadratic size is the shorter.

_THETA: Expression = (step(Opcode.FORMAL),)
_H, _X, _CX, _P, _U = (NUMBERS[name] for name in ("h", "x", "cx", "p", "u"))
_CONTROLLED_X = (_X, _CX, NUMBERS["ccx"], NUMBERS["c3x"], NUMBERS["c4x"])
_WITH_ONE_CONTROL = {
    NUMBERS[plain]: NUMBERS[f"c{plain}"]
    for plain in ("x", "y", "z", "h", "p", "u1", "rx", "ry", "rz", "sx", "swap", "u3", "cx", "cz")
} | {_U: NUMBERS["cu3"]}
_EULER_GATES = {NUMBERS[name] for name in ("u", "u3", "cu3")}
_NAMED_INVERSE = {NUMBERS[name]: NUMBERS[inverse] for name, inverse in INVERSES.items()}
_ROTATIONS = {NUMBERS[name] for name in library.ROTATIONS}


def _call(gate: int, *qubits: int) -> Statement:
    return Statement(gate, (), qubits)


class Modifier(NamedTuple):
    keyword: str
    amount: int
    """The exponent, or the number of controls."""


class Modifiers:
    def __init__(self, table: GateTable) -> None:
        self._table = table
        self._unaffected = (table.barrier, table.controlled_theta)
        self.inverse = cache(self._inverse)
        self.power = cache(self._power)
        self.controlled = cache(self._controlled)
        self.negatively_controlled = cache(self._negatively_controlled)
        self._phase_on_ones = cache(self._define_phase_on_ones)

    def apply(self, modifiers: Sequence[Modifier], gate: int) -> int:
        """Adjacent controls are added at once, which takes far fewer gates than one by one."""
        if sum(amount for keyword, amount in modifiers if keyword.endswith("ctrl")) > MOST_CONTROLS:
            raise Excess(f"a gate may have at most {MOST_CONTROLS} controls")
        for keyword, adjacent in groupby(
            reversed(modifiers), key=lambda modifier: modifier.keyword
        ):
            amounts = [modifier.amount for modifier in adjacent]
            if keyword == "ctrl":
                gate = self.controlled(gate, sum(amounts))
            elif keyword == "negctrl":
                gate = self.negatively_controlled(gate, sum(amounts))
            else:
                for amount in amounts:
                    gate = self.inverse(gate) if keyword == "inv" else self.power(gate, amount)
        return gate

    def _inverse(self, gate: int) -> int:
        if gate in _NAMED_INVERSE:
            return _NAMED_INVERSE[gate]
        if gate in self._unaffected:
            return gate
        if gate < len(library.GATES) and library.GATES[gate].self_inverse:
            return gate
        if gate in _ROTATIONS or gate == self._table.global_phase:
            return self._like(gate, [self._whole(gate)._replace(arguments=(scaled(_THETA, -1),))])
        if gate in _EULER_GATES or gate == self._table.builtin_u:
            theta, phi, lam = (scaled(angle, -1) for angle in self._whole(gate).arguments)
            return self._like(gate, [self._whole(gate)._replace(arguments=(theta, lam, phi))])
        body = reversed(self._body(gate))
        return self._like(gate, [call._replace(gate=self.inverse(call.gate)) for call in body])

    def _power(self, gate: int, exponent: int) -> int:
        if exponent < 0:
            return self.power(self.inverse(gate), -exponent)
        if gate in _ROTATIONS or gate == self._table.global_phase:
            call = self._whole(gate)._replace(arguments=(scaled(_THETA, exponent),))
            return self._like(gate, [call])
        body = []  # By repeated squaring, so that a large exponent takes few definitions.
        if exponent > 1:
            half = self._whole(self.power(gate, exponent // 2))
            body += [half, half]
        if exponent % 2:
            body.append(self._whole(gate))
        return self._like(gate, body)

    def _controlled(self, gate: int, count: int) -> int:
        if count == 0 or gate in self._unaffected:
            return gate
        if gate == self._table.builtin_u:
            note = Statement(self._table.controlled_theta, (_THETA,), ())
            return self._like(gate, [self._whole(self.controlled(_U, count)), note], count)
        if count == 1 and gate in _WITH_ONE_CONTROL:
            return _WITH_ONE_CONTROL[gate]
        if gate in _CONTROLLED_X:
            return self._controlled_x(_CONTROLLED_X.index(gate) + count)
        if gate == self._table.global_phase:
            return self._phase_on_ones(count)
        if gate == _P:
            return self._phase_on_ones(count + 1)
        if gate == _H:
            turn = self._statements(library.X_TO_H, {1: count})
            undo = [call._replace(gate=self.inverse(call.gate)) for call in reversed(turn)]
            return self._like(gate, [*turn, self._whole(self._controlled_x(count)), *undo], count)
        body = [self._add_controls(call, count) for call in self._body(gate)]
        return self._like(gate, body, count)

    def _negatively_controlled(self, gate: int, count: int) -> int:
        controlled = self.controlled(gate, count)
        flips = [_call(_X, control) for control in range(count)]
        return self._like(controlled, [*flips, self._whole(controlled), *flips])

    def _add_controls(self, call: Statement, count: int) -> Statement:
        qubits = (*range(count), *(qubit + count for qubit in call.qubits))
        return Statement(self.controlled(call.gate, count), call.arguments, qubits)

    def _controlled_x(self, controls: int) -> int:
        if controls < len(_CONTROLLED_X):
            return _CONTROLLED_X[controls]
        phase = Statement(self._phase_on_ones(controls + 1), (PI,), tuple(range(controls + 1)))
        return self._table.define(
            0, controls + 1, [_call(_H, controls), phase, _call(_H, controls)]
        )

    def _define_phase_on_ones(self, qubits: int) -> int:
        """The gate that multiplies by e^(iθ) where all its qubits are 1."""
        if qubits == 1:
            return _P
        if qubits == 2:
            return NUMBERS["cp"]
        if qubits <= _WIDEST_GRAY_CODE:
            form = library.linear_form(lambda theta: library.phase_on_ones(theta, qubits), 1)
            return self._table.define(1, qubits, [self._statement(*part) for part in form])
        # Lemma 7.5 of Barenco et al. (1995), with the last qubit borrowed for the two flips.
        *rest, middle, last = range(qubits)
        flip = _flip_with_spare(rest, middle, last)
        halves = [
            Statement(NUMBERS["cp"], (scaled(_THETA, factor),), (middle, last))
            for factor in (0.5, -0.5)
        ]
        narrower = Statement(self._phase_on_ones(qubits - 1), halves[0].arguments, (*rest, last))
        return self._table.define(1, qubits, [halves[0], *flip, halves[1], *flip, narrower])

    def _body(self, gate: int) -> list[Statement]:
        operation = self._table.signature(gate).operation
        if operation == COMPOSITE:
            return self._table.body(gate)
        if gate >= len(library.GATES):
            name = self._table.operation(operation).name
            raise Excess(f"a modifier cannot apply to '{name}', whose action is not expanded")
        standard = library.GATES[gate]
        form = library.linear_form(standard.body, standard.params)
        return [self._statement(*part) for part in form]

    def _statements(self, body: library.Body, wires: dict[int, int]) -> list[Statement]:
        moved = (part._replace(qubits=tuple(wires[q] for q in part.qubits)) for part in body)
        return [self._statement(part, ()) for part in moved]

    def _statement(self, part: library.Part, factors: Sequence[float]) -> Statement:
        if part.name not in ("p", "phase"):
            return _call(NUMBERS[part.name], *part.qubits)
        angle = linear(part.angle, factors)
        return Statement(_P if part.qubits else self._table.global_phase, (angle,), part.qubits)

    def _whole(self, gate: int) -> Statement:
        """A call that hands on all parameters and qubits."""
        signature = self._table.signature(gate)
        arguments = tuple((step(Opcode.FORMAL, index),) for index in range(signature.params))
        return Statement(gate, arguments, tuple(range(signature.qubits)))

    def _like(self, gate: int, body: Sequence[Statement], more_qubits: int = 0) -> int:
        """Define a gate with the parameters and qubits of `gate`."""
        signature = self._table.signature(gate)
        return self._table.define(signature.params, signature.qubits + more_qubits, body)


def _flip_with_spare(controls: list[int], target: int, spare: int) -> list[Statement]:
    """A controlled x that borrows one qubit in any state: lemma 7.3 of Barenco et al."""
    middle = (len(controls) + 1) // 2
    first, second = controls[:middle], controls[middle:]
    onto_spare = _ladder(first, spare, [*second, target])
    onto_target = _ladder([*second, spare], target, first)
    return [*onto_spare, *onto_target, *onto_spare, *onto_target]


def _ladder(controls: list[int], target: int, spares: list[int]) -> list[Statement]:
    """A controlled x that borrows all but two as many qubits as it has controls: lemma 7.2."""
    if len(controls) <= 2:
        return [_call(_CONTROLLED_X[len(controls)], *controls, target)]
    chain = [*spares[: len(controls) - 2], target]
    ccx = _CONTROLLED_X[2]
    *rungs, top = (_call(ccx, c, chain[i], chain[i + 1]) for i, c in enumerate(controls[2:]))
    return [top, *reversed(rungs), _call(ccx, *controls[:2], chain[0]), *rungs] * 2
