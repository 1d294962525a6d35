"""Sums of forms that are added up only when their value is asked for.

Merging n rotations makes n partial sums, which would have n²/2 terms between them. Here each is a
node that points to its two summands, and only the last one is ever expanded.
"""

from heapq import heappop, heappush

from popqc.circuit.free.forms import Form

Node = int
"""The number of a form or a sum. Its negative stands for the opposite one, and 0 for zero."""


class Sums:
    def __init__(self) -> None:
        self._nodes: list[Form | tuple[Node, Node]] = [Form()]

    def leaf(self, form: Form) -> Node:
        return self._append(form) if form.terms else 0

    def add(self, first: Node, second: Node) -> Node:
        return self._append((first, second)) if first and second else first or second

    def form(self, node: Node) -> Form:
        """Add up the leaves below the node, and keep the result for the next time."""
        form = self._nodes[abs(node)]
        if not isinstance(form, Form):
            form = self._nodes[abs(node)] = Form.total(self._leaves(abs(node)))
        return form.negated() if node < 0 else form

    def _append(self, node: Form | tuple[Node, Node]) -> Node:
        self._nodes.append(node)
        return len(self._nodes) - 1

    def _leaves(self, root: Node) -> list[tuple[Form, int]]:
        """List the forms below the root, each with how often it is added.

        A sum is newer than its summands. So if the newest node goes first, each is visited once.
        """
        leaves, factors, waiting = [], {root: 1}, [-root]
        while waiting:
            number = -heappop(waiting)
            node, factor = self._nodes[number], factors.pop(number)
            if isinstance(node, Form):
                leaves.append((node, factor))
                continue
            for summand in node if factor else ():
                if abs(summand) not in factors:
                    factors[abs(summand)] = 0
                    heappush(waiting, -abs(summand))
                factors[abs(summand)] += factor if summand > 0 else -factor
        return leaves
