"""The output bases. A basis is a list of standard gates, some of them with limits on the angle.

Translation needs two things of it: one-qubit gates that can spell any unitary, or any of Clifford
and T gates, and one of the `ENTANGLERS`. Common lists have a name in `BASES`.
"""

from collections.abc import Collection, Iterable
from typing import Literal, NamedTuple

import numpy as np

from popqc._core import Kind
from popqc.circuit import library
from popqc.circuit.offers import ANY_ANGLE, ROUNDING, Offer, UnknownGate, parse_offers
from popqc.errors import OptionError
from popqc.support.angles import TURN, signed, to_radians
from popqc.support.arrays import Records

_HALF_TURN, _QUARTER_TURN, _EIGHTH_TURN = TURN // 2, TURN // 4, TURN // 8

MOST_OFFERS = 128
AXIS_NAMES = "zxy"
"""In the order in which compiled code numbers them."""
AXES = {"rz": "z", "p": "z", "u1": "z", "rx": "x", "ry": "y"}
"""The rotations about one axis."""
STEERED = ("u3", "u", "r", "prx", "u2")
"""Each can spell any one-qubit unitary alone."""
_QUARTER_TURNS = {"s": "z", "sdg": "z", "sx": "x", "sxdg": "x", "h": "y"}
"""Each takes the other two axes to the equator, as a quarter turn about this one does."""
_PHASED_PULSES = frozenset({"gpi", "gpi2"})
_WITH_VIRTUAL_Z = parse_offers("rz,rx(pi/2,-pi/2),x")
"""What those two come to, if each rotation about Z is taken into the phases of later pulses."""


class Entangler(NamedTuple):
    """A two-qubit gate, as seen from the axis that it leaves alone on each qubit.

    There it is the phase θ on the states of odd parity, with what the other fields add.
    """

    axes: str
    fixed: int | None = None
    """θ in quarter turns, if the gate has no angle."""
    controlled: bool = False
    """Its angle is -2θ, rather than θ."""
    rotated: tuple[bool, bool] = (False, False)
    """Which of its qubits get p(-θ)."""
    centred: bool = False
    """It has the global phase -θ/2."""
    flips: bool = False
    """An x on the first qubit follows."""
    swaps: bool = False
    written: int = 0
    """The angle, in units, at which a gate that has one is the `fixed` entangler."""
    phased: bool = False
    """A phase for each qubit, which turns its axis about Z, comes before the angle."""


ENTANGLERS = {
    **{f"c{axis}": Entangler(f"z{axis}", -1, rotated=(True, True)) for axis in "zxy"},
    "ecr": Entangler("zx", 1, centred=True, flips=True),
    **{f"r{axes}": Entangler(axes, centred=True) for axes in ("zz", "xx", "yy", "zx")},
    **dict.fromkeys(("cp", "cu1"), Entangler("zz", controlled=True, rotated=(True, True))),
    **{f"cr{a}": Entangler(f"z{a}", controlled=True, rotated=(False, True)) for a in "zxy"},
    "ms": Entangler("xx", centred=True, phased=True),
    "iswap": Entangler("zz", 1, swaps=True),
    "xy": Entangler("zz", 1, swaps=True, written=_HALF_TURN),
}
"""In the order of preference."""
PIECES = (1, 2, 4, 8)
"""Into how many equal gates a CX may be cut, where the limits on the angle demand it."""


class Basis(NamedTuple):
    name: str
    offers: tuple[Offer, ...]
    """A gate with several ranges has an offer for each."""
    is_machine: bool = True

    @property
    def gates(self) -> frozenset[str]:
        return frozenset(offer.name for offer in self.offers)

    @property
    def free_angles(self) -> bool:
        """It can express any rotation, and not only multiples of π/4."""
        return self._spells_directly or self.has_virtual_z

    @property
    def parametric_gates(self) -> set[str]:
        """Those whose angles may depend on free parameters or variables."""
        return {offer.name for offer in self.offers if offer.takes_parameters}

    @property
    def has_virtual_z(self) -> bool:
        """It rotates about Z only through the phases of `gpi` and `gpi2`."""
        return self.gates >= _PHASED_PULSES and not self._spells_directly

    @property
    def one_qubit_offers(self) -> list[Offer]:
        """Those in which translation spells a one-qubit unitary."""
        if self.has_virtual_z:
            return list(_WITH_VIRTUAL_Z)
        narrow = (o for o in self.offers if library.GATES[library.NUMBERS[o.name]].qubits == 1)
        return [offer for offer in narrow if offer.name not in _PHASED_PULSES]

    @property
    def _spells_directly(self) -> bool:
        rotations = [offer for offer in self.offers if offer.name in AXES]
        free = {AXES[offer.name] for offer in rotations if offer.is_free}
        quarters = {AXES[offer.name] for offer in rotations if offer.reaches(_QUARTER_TURN)}
        quarters |= {_QUARTER_TURNS[name] for name in self.gates & _QUARTER_TURNS.keys()}
        return any(quarters - {axis} for axis in free) or not self.gates.isdisjoint(STEERED)

    @property
    def entanglers(self) -> list[Offer]:
        """Those that translation uses. It takes `iswap` or `xy` only if no other can make a CX."""
        offers = [offer for name in ENTANGLERS for offer in self.offers if offer.name == name]
        plain = [offer for offer in offers if not ENTANGLERS[offer.name].swaps]
        if any(map(_makes_cx, plain)):
            return plain
        return [offer for offer in offers if offer not in plain and _makes_cx(offer)]

    @property
    def entangler_kind(self) -> Literal["cx", "rotation", "iswap"]:
        """What its two-qubit gate is, up to one-qubit gates."""
        rows = [(ENTANGLERS[offer.name], offer) for offer in self.entanglers]
        if any(row.fixed is None and offer.low < offer.high for row, offer in rows):
            return "rotation" if self.free_angles else "cx"
        return "iswap" if any(row.swaps for row, _ in rows) else "cx"

    def item_of(self, name: str) -> str:
        """Spell a gate for a list, with the limits that it has here."""
        limits = [o.limits_text() for o in self.offers if o.name == name and o.limited]
        return f"{name}({','.join(limits)})" if limits else name

    def holds(self, names: Collection[str], gates: Records) -> bool:
        """Tell whether it has the gates of these names, with the angles that they have there."""
        return self.gates.issuperset(names) and not len(self.beyond_limits(names, gates))

    def beyond_limits(self, names: Collection[str], gates: Records) -> np.ndarray:
        """The places of the gates of these names whose angle it does not allow."""
        limited = {offer.name for offer in self.offers if offer.limited}.intersection(names)
        found = [np.empty(0, np.intp)]
        for name in limited:
            places, angles = _angles_of(name, gates)
            for offer in (offer for offer in self.offers if offer.name == name):
                low, high = float(offer.low - ROUNDING), float(offer.high + ROUNDING)
                outside = (angles < low) | (angles > high)
                places, angles = places[outside], angles[outside]
            found.append(places)
        return np.concatenate(found)


def _makes_cx(offer: Offer) -> bool:
    row = ENTANGLERS[offer.name]
    if row.fixed is not None:
        return offer.low <= row.written <= offer.high
    angle = _HALF_TURN if row.controlled else _QUARTER_TURN
    return any(offer.reaches(angle // count) for count in PIECES)


def _angles_of(name: str, gates: Records) -> tuple[np.ndarray, np.ndarray]:
    """The places of the gates of this name, and their last angles as written, in units."""
    number = library.NUMBERS[name]
    places = np.flatnonzero((gates["kind"] == Kind.CALL) & (gates["arg"] == number))
    params = gates[places + library.GATES[number].qubits + library.GATES[number].params - 1]
    angles = params["wire"].astype(np.int32) * float(TURN) + params["arg"]
    if name != "rz":
        return places, angles
    basic = np.flatnonzero(gates["kind"] == Kind.RZ)
    signed_angles = -(-gates["arg"][basic]).astype(np.int64).astype(float)  # π stays positive.
    return np.concatenate([places, basic]), np.concatenate([angles, signed_angles])


BASES = {
    name: Basis(name, parse_offers(gates), is_machine)
    for name, gates, is_machine in (
        ("nam", "h,x,cx,rz", False),
        ("clifford+t", "h,x,y,z,s,sdg,t,tdg,cx", False),
        ("ibm", "rz,sx,x,cx", True),
        ("ibm-cz", "rz,sx,x,cz", True),
        ("u3", "u3,u,cx", False),
        ("ibm-ecr", "rz,sx,x,ecr", True),
        ("iqm", "r,cz", True),
        ("ionq", "rx,ry,rxx", True),
        ("quantinuum", "rz,r,rzz", True),
        ("rigetti", "rz,rx(pi/2,-pi/2,pi,-pi),iswap", True),
        ("ibm-fractional", "rz,sx,x,cz,rx,rzz(0..pi/2)", True),
    )
}
"""`u`, which is also written `U`, is the same gate as `u3`."""

NAM, CLIFFORD_T, U3 = BASES["nam"], BASES["clifford+t"], BASES["u3"]
_GENERAL = [BASES[name] for name in ("nam", "clifford+t", "ibm", "ibm-cz", "u3")]
"""`auto` takes one of these however few of its gates the input uses."""
_TELLING_PAIRS = frozenset({"rxx", "ryy", "rzz", "rzx", "ecr", "iswap", "ms", "xy"})
_TELLING = _TELLING_PAIRS | _PHASED_PULSES | {"rx", "ry", "r", "prx"}
"""One of these marks an input as written for a machine, unless it has gates that none has."""
_OF_MACHINES = _TELLING | {"rz", "sx", "x", "cx", "cz"}
_NATIVE = ((("gpi", "gpi2"), ("ms", "rzz")), (("rx", "rz"), ("xy", "cz")))
"""The one-qubit and the two-qubit gates of machines whose own gates the reader expands."""


def parse_basis(given: str | Iterable[str]) -> Basis:
    """A name or a list. A list that has a name comes back as that basis."""
    items = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not all(isinstance(item, str) for item in items):
        raise OptionError(f"the basis must be a name or a list of gates' names, not {given!r}")
    text = ",".join(sorted(items) if isinstance(given, set | frozenset) else items)
    if text in BASES:
        return BASES[text]
    try:
        basis = Basis("".join(text.split()), parse_offers(text))
    except UnknownGate as unknown:
        raise OptionError(
            f"the basis must be auto, {', '.join(BASES)}, or a list of standard gates as in "
            f"'rz,sx,x,ecr' or 'rz,rx(pi/2),rzz(0..pi/2)'; {unknown.args[0]!r} is none of these"
        ) from None
    if len(basis.offers) > MOST_OFFERS:
        raise OptionError(f"a basis may list at most {MOST_OFFERS} gates and angles")
    if lack := _lack(basis):
        raise OptionError(f"the basis {basis.name!r} is not universal for popqc: {lack}")
    return next((named for named in BASES.values() if named.offers == basis.offers), basis)


def _lack(basis: Basis) -> str | None:
    """What has to be added to the basis, if anything."""
    is_discrete = not basis.free_angles
    if is_discrete and not (basis.gates & {"t", "tdg"} and basis.gates & {"h", "sx"}):
        return (
            "add one-qubit gates, so that it has a rotation by any angle and a quarter turn about "
            "another axis (as in rz,sx or rx,ry), or r, or u3, or gpi and gpi2, or h and t"
        )
    if is_discrete and not basis.gates & {"cx", "cz"}:
        return "add cx or cz, or a rotation by any angle such as rz"
    if not basis.entanglers:
        return f"add one of {', '.join(ENTANGLERS)}, with an angle at which it can make a CX"
    return None


def choose(names: Collection[str], gates: Records, *, is_placed: bool = False) -> Basis:
    """Choose the basis for an input whose standard gates have these names."""
    if general := next((basis for basis in _GENERAL if basis.gates.issuperset(names)), None):
        return general
    usual = _OF_MACHINES | ({"h"} if _TELLING_PAIRS.intersection(names) else set())
    if _TELLING.isdisjoint(names) or not usual.issuperset(names):
        return NAM
    holding = [basis for basis in BASES.values() if basis.holds(names, gates)]
    if is_placed and holding:  # It may be for any of these machines.
        holding = [min(holding, key=lambda basis: _total_range(basis, names))]
    if mostly_used := [basis for basis in holding if 2 * len(names) > len(basis.gates)]:
        return mostly_used[0]
    # Fewer gates do not tell the machine, but a compiled circuit must stay within its ranges.
    is_compiled = is_placed or "sx" in names
    return _own(names, gates, holding[0] if holding and is_compiled else None)


def _total_range(basis: Basis, names: Collection[str]) -> int:
    return sum(offer.high - offer.low for offer in basis.offers if offer.name in names)


def choose_native(called: frozenset[str], gates: Records) -> Basis | None:
    """Choose the vendor's basis for a text that called only its gates, which are now expanded."""
    for narrow, wide in _NATIVE:
        if called & library.VENDOR_GATES and called <= {*narrow, *wide}:
            basis = parse_basis([*narrow, *([name for name in wide if name in called] or wide[:1])])
            return basis if basis.holds(called & {"rx"}, gates) else None
    return None


def _own(names: Collection[str], gates: Records, machine: Basis | None) -> Basis:
    """List these gates within the machine's ranges, and what they need to be universal."""
    listed = set(names) if ENTANGLERS.keys() & set(names) else {*names, "cx"}
    if listed & _PHASED_PULSES:
        listed |= _PHASED_PULSES
    for rotation in ("rz", "rx"):
        if not Basis("", tuple(map(Offer, listed))).free_angles:
            listed.add(rotation)
    items = sorted(listed, key=lambda name: (name in ENTANGLERS, name))
    basis = parse_basis([machine.item_of(name) for name in items] if machine else items)
    if basis.holds(names, gates):
        return basis
    limited = {offer.name for offer in basis.offers if offer.limited}
    return parse_basis([f"{name}({ANY_ANGLE})" if name in limited else name for name in items])


def stray_angle(gates: Records, basis: Basis) -> int | None:
    """An angle that the basis cannot express, if there is one."""
    if basis.free_angles:
        return None
    angles = gates["arg"][gates["kind"] == Kind.RZ]
    return next(map(int, angles[angles % _EIGHTH_TURN != 0]), None)


class StrayAngleError(OptionError):
    """A basis without free angles has met one."""


def stray_angle_in_a_loop() -> OptionError:
    return OptionError(
        "a rotation within a loop cannot be approximated: its error would add up without a bound"
    )


def check_angles(gates: Records, basis: Basis) -> None:
    if (angle := stray_angle(gates, basis)) is not None:
        raise StrayAngleError(
            f"the basis {basis.name} cannot express a rotation by {to_radians(signed(angle))!r}, "
            "which is not a multiple of pi/4; "
            "choose another basis, or allow an error with --epsilon"
        )
