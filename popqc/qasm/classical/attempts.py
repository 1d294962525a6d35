"""Attempts to unroll a loop or to inline a subroutine, which are taken back if they fail.

What has failed is then carried out again, as a loop of the output. Within it, an attempt that has
only failed so far is not made anew. Else the work would double with each level of nesting.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from popqc.qasm.classical.memory import Changes, Memory
from popqc.qasm.classical.output import Output


class Attempts:
    def __init__(self, output: Output, memory: Memory) -> None:
        self._output, self._memory = output, memory
        self._has_failed: dict[tuple[int, int], bool] = {}
        """By the calls that lead to a node, and the node. False once it has succeeded."""
        self._calls = 0
        """A hash of the calls that are being inlined."""
        self._repetitions = 0

    def make(self, node: object | None, attempt: Callable[[Changes], bool]) -> bool:
        """Whether it succeeds. Without a node, it is neither remembered nor skipped."""
        key = self._calls, id(node)
        if self._repetitions and self._has_failed.get(key):
            return False
        checkpoint = self._output.checkpoint()
        with self._memory.recording() as changes:
            if not (succeeds := attempt(changes)):
                changes.undo()
                self._output.return_to(checkpoint)
        if node is not None:
            self._has_failed[key] = not succeeds and self._has_failed.get(key, True)
        return succeeds

    def forget(self) -> None:
        """Between statements at the top level: two with the same text have the same nodes."""
        self._has_failed.clear()

    @contextmanager
    def repeating(self) -> Iterator[None]:
        """While what has failed is carried out again."""
        self._repetitions += 1
        try:
            yield
        finally:
            self._repetitions -= 1

    @contextmanager
    def within(self, call: object) -> Iterator[None]:
        """While this call is being inlined."""
        outer, self._calls = self._calls, hash((self._calls, id(call)))
        try:
            yield
        finally:
            self._calls = outer
