"""Respells the `rz` gates of a window for tools that are particular about angles."""

import math
import re
from collections.abc import Callable
from fractions import Fraction

_RZ = re.compile(r"rz\(([^)]*)\)")
_FRACTION = re.compile(r"(-?)(?:(\d+)\*)?pi(?:/(\d+))?")


def respell(qasm: str, spell: Callable[[Fraction | float], str]) -> str:
    """Replace each `rz(...)`. `spell` gets a Fraction of π in [0, 2), or radians in [0, 2π)."""
    parts = _RZ.split(qasm)
    spellings = {text: spell(_reduced(text)) for text in set(parts[1::2])}
    parts[1::2] = map(spellings.__getitem__, parts[1::2])
    return "".join(parts)


def _reduced(text: str) -> Fraction | float:
    if exact := _FRACTION.fullmatch(text):
        return Fraction(int(exact[1] + (exact[2] or "1")), int(exact[3] or 1)) % 2
    return float(text) % math.tau or Fraction(0)


def plain_decimal(value: float) -> str:
    """With a point and without an exponent, each of which some tool misreads."""
    return f"{value:.20f}"
