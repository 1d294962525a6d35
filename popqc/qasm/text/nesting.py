"""How deep the text of an expression is nested, which decides whether parsers can read it."""

import re

DEEPEST_EVALUATED = 300
"""The `height` of an expression that goes through the reference parser, which recurses."""
DEEPEST_BLOCKS = 100
"""Blocks within one another."""
FRAMES = 5 * DEEPEST_EVALUATED + 25 * DEEPEST_BLOCKS
"""Those of Python's stack that the reference parser takes at most, within these limits."""

_TOKEN = re.compile(r"[\w.]+(?:(?<=\d[eE])[-+]\d+)?|\*\*|&&|\|\||<<|>>|[<>=!]=|\S")
_OPENING, _CLOSING = frozenset("([{"), frozenset(")]}")
_TIGHT = frozenset({"*", "/", "%", "**", "!", "~"})


def height(text: str) -> int:
    """An upper bound on the height of its syntax tree, in which a pair of brackets is a node."""
    outer: list[tuple[int, int, int, int]] = []
    loose = tight = inner = highest = 0  # Operators in this pair of brackets, and heights below.
    for token in _TOKEN.findall(text):
        if token in _OPENING:
            outer.append((loose, tight, inner, highest))
            loose = tight = inner = highest = 0
        elif token in _CLOSING and outer:
            closed = 1 + loose + max(highest, tight + inner)
            loose, tight, inner, highest = outer.pop()
            inner = max(inner, closed)
        elif token in _TIGHT:
            tight += 1
        elif not token[0].isalnum() and token[0] not in '_.$"':
            loose += token not in ",;"
            tight, inner, highest = 0, 0, max(highest, tight + inner)
    return loose + max(highest, tight + inner)
