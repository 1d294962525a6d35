"""Stands between the engine and an outside oracle, so that no fault of it can reach the circuit."""

import asyncio
from contextlib import suppress
from typing import NamedTuple, Self

import numpy as np

from popqc import bases
from popqc.circuit._pairs import within_pairs
from popqc.circuit._stretches import are_basic_within, qubits_in_order, relabelled, split_at_fences
from popqc.circuit.lowering import lower
from popqc.circuit.program import Program
from popqc.circuit.public import Circuit
from popqc.engine.oracle import Answer
from popqc.errors import OracleError
from popqc.records import Gates, to_units
from popqc.runners.cache import CacheFile, Recent, key_maker
from popqc.runners.fault import Fault
from popqc.runners.judgement import Judgement, judge
from popqc.runners.setting import Setting
from popqc.runners.tools import Optimizer

MOST_FAULTS_IN_A_ROW = 10


class Stretch(NamedTuple):
    gates: Gates
    """On qubits that are numbered from 0, in the order of first use."""
    qubits: list[int]
    """Their numbers in the circuit."""

    @classmethod
    def of(cls, gates: Gates) -> Self:
        qubits = qubits_in_order(gates)
        return cls(relabelled(gates, {qubit: local for local, qubit in enumerate(qubits)}), qubits)

    def restore(self, gates: Gates) -> Gates:
        return relabelled(gates, self.qubits)


class Guard:
    """Caches hold answers as they came. They are judged at every use, like new ones."""

    def __init__(self, tool: Optimizer, setting: Setting, cache: CacheFile | None) -> None:
        self._tool, self._setting, self._counts = tool, setting, setting.answers
        self._cache = None if tool.identity is None else cache
        self._recent = Recent()
        self._key_for = key_maker([tool.identity, setting.tolerance])
        self._under_way: dict[bytes, asyncio.Event] = {}
        self._faults_in_a_row = 0
        self._last_fault: Fault | None = None
        self._has_answered = False

    async def optimize(self, window: Gates) -> Answer:
        parts, moved = [], 0
        for gates, is_fence in split_at_fences(window):
            better = None if is_fence else await self._optimize_stretch(Stretch.of(gates))
            parts.append(gates if better is None else better.gates)
            moved += 0 if better is None else better.moved
        return Answer(parts[0] if len(parts) == 1 else np.concatenate(parts), None, moved)

    def conclude(self) -> None:
        if self._last_fault and not self._has_answered:
            raise self._giving_up("failed on every window")

    async def _optimize_stretch(self, stretch: Stretch) -> Answer | None:
        key = self._key_for(stretch.gates)
        # A program is not asked the same thing twice at once. A function may count on every call.
        while key in self._under_way and self._tool.identity is not None:
            await self._under_way[key].wait()
        done = self._under_way[key] = asyncio.Event()
        try:
            better = await self._ask_and_judge(key, stretch)
        except Fault as fault:
            self._note(fault, stretch)
            return None
        finally:
            self._under_way.pop(key, None)
            done.set()
        self._faults_in_a_row, self._has_answered = 0, True
        return better

    async def _ask_and_judge(self, key: bytes, stretch: Stretch) -> Answer | None:
        known = self._recent.get(key)
        if known is None and self._cache:
            known = await self._cache.get(key, len(stretch.qubits))
        if known is not None:
            # An entry that is wrong has been damaged, and is asked for again.
            with suppress(Fault):
                better = await self._accept(stretch, known)
                self._counts.cached += 1
                self._recent.put(key, known)
                return better
        answer = await self._ask(stretch)
        better = await self._accept(stretch, answer)
        self._recent.put(key, answer)
        if self._cache:
            await self._cache.put(key, answer)
        return better

    async def _ask(self, stretch: Stretch) -> Gates:
        self._counts.calls += 1
        try:
            window = Circuit._wrap(Program.bare(stretch.gates, len(stretch.qubits)))
            return self._basic_gates(await self._tool.call(window), len(stretch.qubits))
        except Fault:
            self._counts.failed += 1
            raise

    def _basic_gates(self, answer: Circuit, qubits: int) -> Gates:
        gates = lower(
            answer._program,
            cancel_basic=self._tool.traits.merge_adjacent,
            tolerance=self._setting.tolerance,
        )[0].gates
        if not are_basic_within(gates, qubits):
            raise Fault("its answer is not made of known unitary gates on the window's qubits")
        return gates

    async def _accept(self, stretch: Stretch, answer: Gates) -> Answer | None:
        if not self._setting.cost.is_cheaper(answer, than=stretch.gates):
            return None
        outcome, gates, distance = await self._judge(stretch, answer)
        self._counts.count(outcome)
        if outcome == "wrong":
            raise Fault("its answer is not equivalent to the window")
        return None if gates is None else Answer(stretch.restore(gates), None, to_units(distance))

    async def _judge(self, stretch: Stretch, answer: Gates) -> Judgement:
        setting = self._setting
        if setting.pairs is not None and not within_pairs(stretch.restore(answer), setting.pairs):
            return Judgement("declined")
        judgement = await asyncio.to_thread(
            judge,
            stretch.gates,
            answer,
            len(stretch.qubits),
            verify=setting.options.verify,
            tolerance=setting.options.tolerance,
            rounded=self._tool.traits.rounds_angles,
        )
        if judgement.gates is None or bases.stray_angle(judgement.gates, setting.basis) is None:
            return judgement
        return Judgement("declined")

    def _note(self, fault: Fault, stretch: Stretch) -> None:
        self._last_fault = fault
        self._faults_in_a_row += 1
        self._setting.warn(f"{self._tool.name} failed on {len(stretch.gates):,} gates: {fault}")
        if self._faults_in_a_row >= MOST_FAULTS_IN_A_ROW:
            raise self._giving_up(f"failed on {MOST_FAULTS_IN_A_ROW} windows in a row")

    def _giving_up(self, why: str) -> OracleError:
        error = OracleError(f"the oracle {self._tool.name} {why}; last: {self._last_fault}")
        error.__cause__ = self._last_fault and self._last_fault.__cause__
        return error
