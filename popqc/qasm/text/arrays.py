"""Cuts the literal of a long array into its elements, which are then parsed one by one.

The reference parser takes over a kilobyte for each element of a literal that it gets whole.
"""

import re
from typing import TypeAlias

Literal: TypeAlias = "str | list[Literal]"
"""The text of an element, or a row of literals."""

_SHORTEST = 4096
"""In characters."""
_DECLARATION = re.compile(r"(\s*array\[[^=;]*=\s*)(\{[^;]*\})\s*;\s*")
_PIECE = re.compile(r"\s*([{},]|[^{},]+)")


def split_declaration(text: str) -> tuple[str, Literal] | None:
    """The text up to the literal, and the texts of the elements. None for another statement.

    One with a comment is not split either.
    """
    if len(text) < _SHORTEST or "//" in text or "/*" in text:
        return None
    if not (found := _DECLARATION.fullmatch(text)):
        return None
    outermost: list[Literal] = []
    rows, is_item_due = [outermost], True
    for match in _PIECE.finditer(found[2]):
        piece = match[1]
        if is_item_due == (piece in ",}") or (len(rows) == 1 and outermost):
            return None
        is_item_due = piece in "{,"
        if piece == "{":
            rows.append([])
        elif piece == "}":
            row = rows.pop()
            rows[-1].append(row)
        elif piece != ",":
            rows[-1].append(piece)
    return (found[1], outermost[0]) if len(rows) == 1 else None
