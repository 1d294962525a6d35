"""Lets the passes work on free rotations as on numeric ones.

Each distinct form gets a *tag*: a random angle that stands in for it. Exact passes only negate
angles, add them to each other, and add multiples of π/4. They log each sum. So every angle of the
result is a known combination of tags plus a constant, and stands for the same combination of forms.
A rewrite that holds for random 63-bit tags holds for all values, but for a chance of about 2^-60
for each pair of angles. An angle that the log does not explain makes the result void, not wrong.

A tagged rotation is an `rz`, whose phase is no function of its angle. What a gate has beside that
is gathered in `phase`.
"""

import random
from collections.abc import Collection
from fractions import Fraction
from functools import cache

import numpy as np

from popqc._core import RECORD, Kind
from popqc.circuit import library
from popqc.circuit._connectivity import coupled_pairs
from popqc.circuit.free.forms import Form
from popqc.circuit.free.gates import PHASE, FreeGate
from popqc.circuit.lowering.program import lower
from popqc.circuit.program import Program, nesting_depths
from popqc.pipeline.free.sums import Node, Sums
from popqc.support.angles import TURN, signed

_EIGHTH_TURN = TURN // 8
_KINDS = {"h": Kind.H, "x": Kind.X, "cx": Kind.CX, "p": Kind.RZ}
_Record = tuple[int, int, int]
_Part = tuple[Kind, tuple[int, ...], int]


class Unexplained(Exception):
    """An angle is not a known combination of tags."""


class Tagged:
    """`program` is the input, lowered, with tags in the free gates outside of conditions."""

    def __init__(
        self,
        given: Program,
        free: dict[int, FreeGate],
        kept: Collection[str],
        *,
        tolerance: int,
        directed: bool,
        through_rzz: bool = False,
    ) -> None:
        self._through_rzz = through_rzz
        self.sums: list[tuple[int, int]] = []
        """The log: the passes append each pair of angles that they add."""
        self._random = random.Random(0)
        self._tags: dict[Form, int] = {}
        self._forms = Sums()
        self._known: dict[int, tuple[Node, int]] = {0: (0, 0)}
        """By angle modulo π/4: its form without the constant, and the sum of that form's tags."""
        self._lowered = cache(self._lower)
        pairs = coupled_pairs(given.gates) if directed else None
        lowered, self.moved = lower(given, keep=kept, tolerance=tolerance, pairs=pairs)
        for angle in np.unique(lowered.gates["arg"][lowered.gates["kind"] == Kind.RZ]).tolist():
            self._learn(angle, 0, 0)
        wanted = {number: gate for number, gate in free.items() if gate.name not in kept}
        self.program, self.phase = self._substituted(lowered, wanted)

    def meaning(self, angle: int) -> tuple[Form, int]:
        """The form that an RZ record stands for, and the phase by which it exceeds that `rz`."""
        for first, second in self.sums:
            self._learn_sum(first, second)
        self.sums.clear()
        if (known := self._known.get(angle % _EIGHTH_TURN)) is None:
            raise Unexplained
        node, tags = known
        constant = signed((angle - tags) % TURN)
        return self._forms.form(node)._replace(constant=constant), (tags + constant) // 2

    def _substituted(self, program: Program, free: dict[int, FreeGate]) -> tuple[Program, Form]:
        gates = program.gates
        is_head = np.isin(gates["kind"], (Kind.CALL, Kind.MARK)) & (nesting_depths(gates) == 0)
        records, phases, done = gates.tolist(), [], 0
        new: list[_Record] = []
        for start in np.flatnonzero(is_head & np.isin(gates["arg"], list(free))).tolist():
            gate = free[records[start][2]]
            lowering, phase = self._lowered(gate)
            width = 1 if gate.name == PHASE else library.GATES[library.NUMBERS[gate.name]].qubits
            qubits = [wire for _, wire, _ in records[start : start + width]]
            new += records[done:start] + [_on(part, qubits) for part in lowering]
            phases.append((phase, 1))
            done = start + width
        total = Form.total(phases)
        tagged = program.with_gates(np.array(new + records[done:], RECORD), total.constant)
        return tagged, total._replace(constant=0)

    def _lower(self, gate: FreeGate) -> tuple[list[_Part], Form]:
        """The basic gates on its operands, and the phase beside them."""
        if gate.name == PHASE:
            return [], gate.angles[0]
        parts: list[_Part] = []
        phases: list[tuple[Form, Fraction | float]] = []
        for part, angle in gate.parts(through_rzz=self._through_rzz):
            if part.name == "phase":
                phases.append((angle, 1))
            elif part.name == "p":
                form = angle._replace(constant=0)
                tag = self._tag(form)
                parts.append((Kind.RZ, part.qubits, (tag + angle.constant) % TURN))
                self._learn(parts[-1][2], self._forms.leaf(form), tag)
                phases.append((form._replace(constant=-tag), 0.5))
            else:
                parts.append((_KINDS[part.name], part.qubits, 0))
        return parts, Form.total(phases)

    def _tag(self, form: Form) -> int:
        """Opposite forms have opposite tags, so that mirrors cancel. Each can be halved."""
        if form.terms and form not in self._tags:
            tag = 4 * self._random.getrandbits(62) + 2
            self._tags |= {form: tag, form.negated(): -tag}
        return self._tags.get(form, 0)

    def _learn(self, angle: int, node: Node, tags: int) -> None:
        self._known.setdefault(angle % _EIGHTH_TURN, (node, tags))
        self._known.setdefault(-angle % _EIGHTH_TURN, (-node, -tags))

    def _learn_sum(self, first: int, second: int) -> None:
        if (first + second) % _EIGHTH_TURN not in self._known:
            a, b = (self._known.get(angle % _EIGHTH_TURN) for angle in (first, second))
            if a and b:
                self._learn(first + second, self._forms.add(a[0], b[0]), a[1] + b[1])


def _on(part: _Part, qubits: list[int]) -> _Record:
    kind, operands, angle = part
    return kind, qubits[operands[-1]], qubits[operands[0]] if kind == Kind.CX else angle
