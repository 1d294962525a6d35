"""The gates that a basis offers, each with the angles that it may have, and how they are listed."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from popqc.circuit import library
from popqc.errors import OptionError
from popqc.support.angles import TURN, to_units

ROUNDING = to_units(1e-14)
"""By which a decimal may miss the angle that it stands for."""
_HALF_TURN = TURN // 2
_FINE_GRID = TURN >> 21  # π/2^20


class Offer(NamedTuple):
    """A gate of a basis, with the angles that it may have: from `low` to `high`, in units."""

    name: str
    low: int = 1 - _HALF_TURN
    high: int = _HALF_TURN
    limited: bool = False
    only_if_bound: bool = False
    """The limits do not apply to an angle with a free parameter."""

    @property
    def is_free(self) -> bool:
        return self.high - self.low >= TURN - 1

    @property
    def takes_parameters(self) -> bool:
        """Its angle may depend on a free parameter."""
        return self.is_free or self.only_if_bound

    def limits_text(self) -> str:
        """Write its limits as a list has them."""
        return "..".join(map(_angle_text, sorted({self.low, self.high})))

    def reaches(self, angle: int) -> bool:
        """Tell whether it allows the angle or its opposite, up to whole turns."""
        return any((a - self.low) % TURN <= self.high - self.low for a in (angle, -angle))


_IGNORED = """id u0 measure reset delay barrier global_phase store
    if_else switch_case for_loop while_loop break_loop continue_loop box"""
"""Qiskit's lists have these, but they do not bear on the choice of gates."""
_ITEM = re.compile(r"(\w+)(?:\(([^()]*)\))?")
_NUMBER = r"(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:e[-+]?\d{1,2})?"
_ANGLE = re.compile(rf"([-+]?)(?:({_NUMBER})|(?:({_NUMBER})\*)?(?:pi|π))(?:/([1-9]\d{{0,9}}))?")
_LARGEST_LIMIT = 1000 * TURN
_WITH_LIMITS = library.ROTATIONS | {"ms"}
"""The limits are on the last parameter. The others of `ms` are phases."""

ANY_ANGLE = ".."
"""As a limit, it lifts the vendor's."""
_VENDOR_LIMITS = {
    frozenset({"rx", "ry", "rxx"}): "rxx(-pi/2..pi/2)",
    frozenset({"rz", "r", "rzz"}): "rzz(-pi/2..pi/2)",
    frozenset({"gpi2", "ms"}): "ms(0..pi/2)",
    frozenset({"gpi2", "rzz"}): "rzz(0..pi/2)",
    frozenset({"rx", "rz", "xy"}): "rx(pi/2,-pi/2,pi,-pi)",
}
"""By the gates that identify a machine. If one is a vendor's own gate, the list may have more."""


class UnknownGate(Exception):
    """Its argument is the item of the list."""


def parse_offers(text: str) -> tuple[Offer, ...]:
    """Read a list such as `rz,rx(pi/2),cz`. Raises `UnknownGate` or `OptionError`."""
    items = set(re.split(r",(?![^(]*\))", "".join(text.split()))) - {""}
    offers = {offer for item in sorted(items) for offer in _offers_of_item(item)}
    unlimited = {offer.name for offer in offers if not offer.limited}
    offers = {o for o in offers if not (o.limited and o.name in unlimited)}
    for limit in _vendor_limits({offer.name for offer in offers}):
        if limit.name in items:  # It is listed without limits of its own.
            offers = offers - {Offer(limit.name)} | {limit}
    return tuple(sorted(offers))


def _vendor_limits(names: set[str]) -> Iterator[Offer]:
    for machine, item in _VENDOR_LIMITS.items():
        if names == machine or (names > machine and machine & library.VENDOR_GATES):
            for offer in _offers_of_item(item):
                yield offer._replace(only_if_bound=offer.low < offer.high)


def _offers_of_item(item: str) -> list[Offer]:
    match = _ITEM.fullmatch(item)
    if match and match[1] in _IGNORED.split():
        return []
    if not match or match[1] not in library.NUMBERS:
        raise UnknownGate(item)
    name, limits = match.groups()
    if limits is None:
        return [Offer(name)]
    if name not in _WITH_LIMITS:
        raise OptionError(f"only a gate with one angle can have limits, so write {name!r} alone")
    if limits == ANY_ANGLE:
        return [Offer(name)]
    return [_limited(name, limit) for limit in limits.split(",")]


def _limited(name: str, limit: str) -> Offer:
    low, high = limit.split("..", 1) if ".." in limit else (limit, limit)
    offer = Offer(name, _angle(low), _angle(high), limited=True)
    if not -_LARGEST_LIMIT < offer.low <= offer.high < _LARGEST_LIMIT:
        raise OptionError(f"the range in {name}({limit}) must run upwards, as in 0..pi/2")
    return offer


def _angle(text: str) -> int:
    match = _ANGLE.fullmatch(text)
    if not match:
        raise OptionError(f"an angle in a basis is written as 0.3, pi or -3*pi/4, not {text!r}")
    sign, radians, factor, divisor = match.groups()
    exact = to_units(float(radians)) if radians else Fraction(factor or 1) * _HALF_TURN
    units = round(Fraction(exact) / int(divisor or 1))
    nearest = round(Fraction(units, _FINE_GRID)) * _FINE_GRID
    units = nearest if abs(nearest - units) <= ROUNDING else units
    return -units if sign == "-" else units


def _angle_text(units: int) -> str:
    above, below = Fraction(units, _HALF_TURN).as_integer_ratio()
    multiple = {0: "0", 1: "pi", -1: "-pi"}.get(above, f"{above}*pi")
    return multiple if below == 1 else f"{multiple}/{below}"
