"""The dialects of toolkits: their names for gates, and what they cannot read.

The bodies follow the matrices that the vendors document. Angles are in units of π.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from popqc.circuit import library
from popqc.errors import OptionError
from popqc.qasm import dialects

Call: TypeAlias = tuple[str, tuple[int, ...], tuple[float, ...]]
"""A standard gate or `gphase`, with its qubits and its angles."""


class VendorGate(NamedTuple):
    params: int
    qubits: int
    body: Callable[..., list[Call]]
    """Its angles are linear in the parameters."""
    has_default: bool = False
    """A call may leave out the last angle, which is then π/2."""


class Opaque(NamedTuple):
    """An instruction that a vendor's include file declares without a body."""

    params: int
    qubits: int
    is_gate: bool = False


class Intrinsic(NamedTuple):
    """A function on one qubit that a vendor's include file declares. The qubit comes last."""

    arguments: int
    returns_int: bool


QDK_INCLUDE = "qdk.inc"
QDK_INTRINSICS = {"mresetz_checked": Intrinsic(1, True), "postselectz": Intrinsic(2, False)}


class Dialect(NamedTuple):
    name: str
    version: int | None = None
    """The only one that it has."""
    include: str | None = ""
    """Empty for the version's own file."""
    names: Mapping[str, str] = {}
    """From a standard gate to what it is called."""
    gates: Mapping[str, VendorGate] = {}
    opaque: Mapping[str, Opaque] = {}
    known: frozenset[str] | None = None
    """The standard gates that need no definition, if those are not the version's."""
    is_flat: bool = False
    """Even in version 3 it has no blocks, no barrier and no global phase."""
    misread: frozenset[str] = frozenset()
    """Its reader takes these standard names for other gates, even if they are defined."""
    drops_idle_qubits: bool = False
    """Its results have only the qubits that a gate or a measurement uses."""
    drops_added_phase: bool = False
    """Its machines refuse a global phase, so a program that measures gets none that it lacked."""
    controls_free_phase: bool = False
    """Its reader takes a phase with a parameter only under a control."""

    @property
    def standard_names(self) -> dict[str, str]:
        """From what it calls a standard gate to popqc's name."""
        return {theirs: ours for ours, theirs in self.names.items()}

    def in_full(self, version: int) -> bool:
        """Whether it can say blocks and a global phase."""
        return version == 3 and not self.is_flat


def _phase_on(*flipped: int) -> VendorGate:
    flips: list[Call] = [("x", (qubit,), ()) for qubit in flipped]
    return VendorGate(1, 2, lambda theta: [*flips, ("cp", (0, 1), (theta,)), *flips])


def _interactions(*angles: float) -> list[Call]:
    return [(name, (0, 1), (a,)) for name, a in zip(("rxx", "ryy", "rzz"), angles, strict=False)]


def _turns(first: float, second: float) -> list[Call]:
    return [("rz", (0,), (first,)), ("rz", (1,), (second,))]


def _molmer_sorensen(first: float, second: float, theta: float) -> list[Call]:
    return [*_turns(-first, -second), *_interactions(theta), *_turns(first, second)]


_OF_ION_TRAPS = {
    "gpi": VendorGate(1, 1, lambda phi: [("r", (0,), (1, phi)), ("gphase", (), (0.5,))]),
    "gpi2": VendorGate(1, 1, lambda phi: [("r", (0,), (0.5, phi))]),
    "ms": VendorGate(3, 2, _molmer_sorensen, has_default=True),
}
_SAME_NAME = "h x y z s t rx ry rz cy cz swap cswap iswap ecr"
SAME_IN_BRAKET = frozenset(_SAME_NAME.split())
_BRAKET_NAMES = {
    "id": "i",
    "sdg": "si",
    "tdg": "ti",
    "sx": "v",
    "sxdg": "vi",
    "csx": "cv",
    "r": "prx",
    "cx": "cnot",
    "ccx": "ccnot",
    "rxx": "xx",
    "ryy": "yy",
    "rzz": "zz",
    "u3": "U",
    "u": "U",
    "u1": "phaseshift",
    "p": "phaseshift",
    "cu1": "cphaseshift",
    "cp": "cphaseshift",
}
BRAKET = Dialect(
    "braket",
    version=3,
    include=None,
    names=_BRAKET_NAMES,
    gates={
        "cphaseshift00": _phase_on(0, 1),
        "cphaseshift01": _phase_on(0),
        "cphaseshift10": _phase_on(1),
        "xy": VendorGate(1, 2, lambda theta: _interactions(-theta / 2, -theta / 2)),
        "pswap": VendorGate(
            1, 2, lambda a: [("swap", (0, 1), ()), ("rzz", (0, 1), (a,)), ("gphase", (), (a / 2,))]
        ),
        **_OF_ION_TRAPS,
    },
    known=frozenset({*_BRAKET_NAMES, *SAME_IN_BRAKET, *library.VENDOR_GATES}),
    drops_idle_qubits=True,
    drops_added_phase=True,
    controls_free_phase=True,
)
_MISREAD_BY_PYTKET = frozenset({"cu", "rccx", "rc3x", "c3sqrtx", "c4x"})
QUANTINUUM = Dialect(
    "quantinuum",
    version=2,
    include="hqslib1.inc",
    names={"r": "U1q", "rz": "Rz", "rzz": "RZZ", "cp": "cu1"},
    gates={
        "ZZ": VendorGate(0, 2, lambda: [("rzz", (0, 1), (0.5,))]),
        "Rxxyyzz": VendorGate(3, 2, _interactions),
        "cs": VendorGate(0, 2, lambda: [("cp", (0, 1), (0.5,))]),
        "csdg": VendorGate(0, 2, lambda: [("cp", (0, 1), (-0.5,))]),
    },
    opaque={"Rxxyyzz_zphase": Opaque(5, 2, is_gate=True)},
    known=(dialects.UNDECLARED_IN[2] | {"r"}) - {"u0"} - _MISREAD_BY_PYTKET,
    misread=_MISREAD_BY_PYTKET,
)
_SCHEDULING = {f"{name}{n}": Opaque(0, n) for name in ("order", "group") for n in range(2, 21)}
QUANTINUUM_DEV = QUANTINUUM._replace(
    name="quantinuum-dev",
    include="hqslib1_dev.inc",
    opaque={**QUANTINUUM.opaque, "sleep": Opaque(1, 1), **_SCHEDULING},
)
QIBO = Dialect(
    "qibo",
    names={"r": "prx"},
    gates={
        **_OF_ION_TRAPS,
        "fswap": VendorGate(0, 2, lambda: [("swap", (0, 1), ()), ("cz", (0, 1), ())]),
        "csxdg": VendorGate(0, 2, lambda: [("cx", (0, 1), ()), ("csx", (0, 1), ())]),
    },
)
"""It is only read. Its files include qelib1.inc, and call these gates without a definition."""
CIRQ = Dialect(
    "cirq", known=(dialects.UNDECLARED_IN[2] | {"r", "ryy", "iswap"}) - {"cu"}, is_flat=True
)
"""Its own `cu` lacks the fourth angle."""
STANDARD = Dialect("standard")
DIALECTS = {d.name: d for d in (STANDARD, BRAKET, QUANTINUUM, CIRQ)}
"""Those that a user can ask for."""
BY_INCLUDE = {dialect.include: dialect for dialect in (QUANTINUUM, QUANTINUUM_DEV)}
BY_NAME = DIALECTS | {QUANTINUUM_DEV.name: QUANTINUUM_DEV}


def choose(
    version: int | None, dialect: str | None, read_version: int, read_dialect: str
) -> tuple[int, Dialect]:
    """What to write. What is not asked for is as it was read, if the two go together."""
    if version not in (None, 2, 3):
        raise OptionError(f"the OpenQASM version must be 2 or 3, not {version!r}")
    if dialect is not None and dialect not in DIALECTS:
        raise OptionError(f"the dialect must be one of {', '.join(DIALECTS)}, not {dialect!r}")
    chosen = BY_NAME[dialect or read_dialect]
    if version is None or chosen.version in (None, version):
        return version or chosen.version or read_version, chosen
    if dialect is None:
        return version, STANDARD
    raise OptionError(f"the dialect {dialect} has only OpenQASM {chosen.version}")
