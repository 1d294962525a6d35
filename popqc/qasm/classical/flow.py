"""Conditions, loops and subroutines: unrolled and inlined where they are known, else handed on.

A loop or a subroutine is first run as if it were known. If a `break`, `continue` or `return` then
turns up under a condition that is not, the attempt is taken back. The loop stays a loop, and the
subroutine is inlined within a loop of one turn, which `return` leaves by `break`.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from openqasm3 import ast

from popqc.qasm.classical.attempts import Attempts
from popqc.qasm.classical.effects import Syntax
from popqc.qasm.classical.expressions import Evaluator
from popqc.qasm.classical.indexing import (
    Choice,
    Index,
    Range,
    is_known,
    numbers_from,
    whole,
)
from popqc.qasm.classical.memory import Changes, Memory
from popqc.qasm.classical.operators import arithmetic
from popqc.qasm.classical.output import Output
from popqc.qasm.classical.syntax import Fault, names_in
from popqc.qasm.classical.values import INT, Known, Unknown, Value, Variable


@dataclass(eq=False)
class Target:
    """What a jump leaves: a loop or a subroutine."""

    open_blocks: int
    """Around its body."""
    is_handed_on: bool


class Jump(Exception):
    def __init__(self, word: str) -> None:
        self.word = word


class NotKnown(Exception):
    """A jump out of this target depends on what happens when the program runs."""

    def __init__(self, target: Target) -> None:
        self.target = target


class Flow:
    """`run` carries out statements in a scope of their own, and `spend` counts steps.

    That returns how many are left.
    """

    def __init__(
        self,
        output: Output,
        memory: Memory,
        evaluator: Evaluator,
        attempts: Attempts,
        run: Callable[[list[Any]], None],
        spend: Callable[[int], int],
    ) -> None:
        self.loops: list[Target] = []
        """Those within the current subroutine."""
        self._output, self._memory, self._evaluator = output, memory, evaluator
        self._attempts, self._run, self._spend = attempts, run, spend
        self._syntax = Syntax()

    def branch(self, node: ast.BranchingStatement) -> None:
        condition = self._evaluator.value(node.condition)
        if isinstance(condition, Known):
            return self._run(node.if_block if condition.number else node.else_block)
        with self.block(
            [node.if_block, node.else_block], lambda: self._output.open_if(condition.text)
        ):
            self._run(node.if_block)
            if node.else_block:
                self._output.otherwise()
                self._run(node.else_block)
        return None

    def switch(self, node: ast.SwitchStatement) -> None:
        target = self._evaluator.value(node.target)
        cases = [([*map(self._evaluator.whole, labels)], arm) for labels, arm in node.cases]
        if isinstance(target, Known):
            arm = next((arm for labels, arm in cases if whole(target) in labels), node.default)
            return self._run(arm.statements if arm else [])
        arms = [(f"case {', '.join(map(str, labels))}", arm) for labels, arm in cases]
        arms += [("default", node.default)] if node.default else []
        with self._headed("switch", f"switch ({target.text})", [arm for _, arm in arms]):
            for heading, arm in arms:
                with self._headed("case", heading, arm):
                    self._run(arm.statements)
        return None

    def while_loop(self, node: ast.WhileLoop) -> None:
        """Each turn is an attempt of its own, so the first ones may be unrolled alone."""
        goes_on, parts = True, [node.while_condition, node.block]
        stays_true = not self._may_change(names_in(node.while_condition), parts)
        may_end = self._may_end(node.block)

        def turn(changes: Changes) -> bool:
            nonlocal goes_on
            self._spend(1)
            condition = self._evaluator.value(node.while_condition)
            if isinstance(condition, Unknown):
                return False
            outcome = self._turn(node.block) if condition.number else "break"
            goes_on = outcome != "break"
            repeats = outcome == "continue" and changes.are_none()
            if outcome == "continue" and (repeats or stays_true) and not may_end:
                raise Fault("this loop never ends")
            return not repeats and outcome != "unknown"

        succeeds = self._attempts.make(node, turn)
        while succeeds and goes_on:
            succeeds = self._attempts.make(None, turn)
        if not succeeds:
            with self._attempts.repeating():
                self._hand_on_while(node)

    def _hand_on_while(self, node: ast.WhileLoop) -> None:
        """A subroutine in the condition has to be inlined within the loop."""
        self.release_all_set_in([node.while_condition, node.block])
        is_inside = self._evaluator.has_effects(node.while_condition)
        condition = "true" if is_inside else self._evaluator.value(node.while_condition).text
        with self.loop("while", f"while ({condition})", node.block):
            if is_inside:
                self._output.open_if(
                    arithmetic.unary("!", self._evaluator.value(node.while_condition)).text
                )
                self.jump("break")
                self._output.close()
            self._run(node.block)

    def for_loop(self, node: ast.ForInLoop) -> None:
        values = self._evaluator.members(node.set_declaration)
        if not is_known(values):
            self._hand_on_for(node, values)
        elif not self._attempts.make(node, lambda _: self._unrolled(node, values)):
            with self._attempts.repeating():
                self._hand_on_for(node, values)

    def _unrolled(self, node: ast.ForInLoop, values: Index) -> bool:
        of = self._evaluator.type(node.type)
        count, members = self._members(values)
        self._foresee(count, node.block)
        for done, value in enumerate(members, 1):
            left = self._spend(0)
            with self._memory.scope():
                variable = self._memory.temporary(node.identifier.name, of, id(node))
                self._memory.assign(variable, (), value)
                self._memory.define(variable.name, variable)
                outcome = self._turn(node.block)
            if outcome == "unknown":
                return False
            if outcome == "break":
                break
            if done == 2 and self._has_equal_turns(node):  # The first may also have declared.
                self._demand((count - done) * (left - self._spend(0)))
        return True

    def _foresee(self, turns: int, block: list[Any]) -> None:
        """Refuse a loop at once if it is too long, even at a step for each statement."""
        if not self._may_end(block):
            self._spend(turns)
            if not self._syntax.effects(block).exits:
                self._demand(turns * (1 + len(block)))

    def _demand(self, steps: int) -> None:
        """Refuse the program now, unless so many are left."""
        if steps > self._spend(0):
            self._spend(steps)

    def _members(self, values: Index) -> tuple[int, Iterable[Value]]:
        """How many they are, and the members."""
        if isinstance(values, Choice):
            return len(values.members), values.members
        if not isinstance(values, Range):
            count = values.type.width or 1
            return count, (self._evaluator.part(values, [Known(INT, n)]) for n in range(count))
        if values.start is None or values.end is None:
            raise Fault("the range of a loop needs a start and an end")
        numbers = numbers_from(whole(values.start), whole(values.step, 1), whole(values.end))
        count = max(-((numbers.start - numbers.stop) // numbers.step), 0)
        return count, (Known(INT, number) for number in numbers)

    def _hand_on_for(self, node: ast.ForInLoop, values: Index) -> None:
        of, name = self._evaluator.type(node.type), node.identifier.name
        written = self._output.name_of_a_counter(name, is_inlined=self._memory.calls > 0)
        over = f"[{values.text}]" if isinstance(values, Range) else values.text
        with (
            self.loop("for", f"for {of.text()} {written} in {over}", node.block),
            self._memory.scope(),
        ):
            self._memory.define(name, Variable(name, of, None, written))
            self._run(node.block)

    def _turn(self, block: list[Any]) -> str:
        """Run the body of a known loop once. Tell how that ended."""
        self._spend(1)
        if self.is_left_at_run_time(block, by=("break", "continue")):
            return "unknown"
        target = Target(self._memory.open_blocks, is_handed_on=False)
        self.loops.append(target)
        try:
            self._run(block)
        except Jump as jump:
            if jump.word == "return":
                raise
            return jump.word
        except NotKnown as doubt:
            if doubt.target is not target:
                raise
            return "unknown"
        finally:
            self.loops.pop()
        return "continue"

    def jump(self, word: str) -> None:
        """`break` or `continue`."""
        target = self.loops[-1]
        if target.is_handed_on:
            return self._output.statement(word, f"{word};")
        raise Jump(word) if target.open_blocks == self._memory.open_blocks else NotKnown(target)

    @contextmanager
    def loop(self, name: str, heading: str, body: object) -> Iterator[Target]:
        with self._headed(name, heading, body):
            self.loops.append(Target(self._memory.open_blocks, is_handed_on=True))
            try:
                yield self.loops[-1]
            finally:
                self.loops.pop()

    def _headed(self, name: str, heading: str, body: object) -> Any:
        return self.block(body, lambda: self._output.open(name, f"{heading} {{"))

    @contextmanager
    def block(self, body: object, begin: Callable[[], None]) -> Iterator[None]:
        """One that may run, or not, or several times."""
        self.release_all_set_in(body)
        begin()
        self._memory.open_blocks += 1
        try:
            yield
        finally:
            self._memory.open_blocks -= 1
            self._output.close()

    def release_all_set_in(self, body: object) -> None:
        effects = self._syntax.effects(body)
        passed = (self._memory.find(name) for name in effects.passed)
        arrays = (found for found in passed if isinstance(found, Variable) and found.type.element)
        for variable in (*map(self._memory.find, effects.assigned), *arrays):
            if isinstance(variable, Variable) and not variable.constant:
                self._memory.release(variable)

    def is_left_at_run_time(self, block: list[Any], by: tuple[str, ...]) -> bool:
        """Whether its first jump is one of these, and sure to have a condition that is not known.

        An attempt to unroll or inline it would then fail, after all the work for its inner loops.
        """
        test = self._syntax.first_test(block)
        if not set(test.exits).issubset(by):
            return False
        found = map(self._memory.find, test.outer_names)
        return test.is_measured or any(
            isinstance(v, Variable) and v.value is None and v.type.kind != "stretch" for v in found
        )

    def _may_end(self, block: list[Any]) -> bool:
        """By a jump of its own, or by an `end` in it or in any subroutine that it reaches."""
        effects = self._syntax.effects(block)
        if {"break", "return", "end"}.intersection(effects.control):
            return True
        called = list(effects.called)
        for name in called:  # It grows meanwhile.
            effects = self._syntax.effects(self._memory.find(name))
            if "end" in effects.control:
                return True
            called += [inner for inner in effects.called if inner not in called]
        return False

    def _may_change(self, names: Iterable[str], tree: object) -> bool:
        """Whether these statements may give one of the names another value."""
        effects = self._syntax.effects(tree)
        is_inlining = any(self._memory.find(name) is not None for name in effects.called)
        return is_inlining or not {*effects.assigned, *effects.declared}.isdisjoint(names)

    def _has_equal_turns(self, node: ast.ForInLoop) -> bool:
        """Whether each takes as many steps as the last."""
        effects = self._syntax.effects(node.block)
        return not effects.control and not self._may_change(effects.counting, node)
