"""Cirq's gates. A constant one is known by itself, and any other by its class.

The angle of a power, such as `X**t`, is πt. Its global shift is not part of this table.
"""

import cirq

from popqc.bridge import composites
from popqc.bridge.composites import QUARTER_TURN, conjugate, gate, phase
from popqc.bridge.encoder import Action
from popqc.bridge.parameters import Angle
from popqc.bridge.tables import Spelling, Table

_CONSTANT = {
    "h": cirq.H,
    "x": cirq.X,
    "y": cirq.Y,
    "z": cirq.Z,
    "s": cirq.S,
    "sdg": cirq.S**-1,
    "t": cirq.T,
    "tdg": cirq.T**-1,
    "sx": cirq.X**0.5,
    "sxdg": cirq.X**-0.5,
    "cx": cirq.CNOT,
    "cy": cirq.CY,
    "cz": cirq.CZ,
    "ch": cirq.H.controlled(),
    "swap": cirq.SWAP,
    "iswap": cirq.ISWAP,
    "ccx": cirq.CCX,
    "ccz": cirq.CCZ,
    "cswap": cirq.CSWAP,
    "c3x": cirq.ControlledGate(cirq.X, 3),
    "c4x": cirq.ControlledGate(cirq.X, 4),
}
ROTATIONS = {"rx": cirq.Rx, "ry": cirq.Ry, "rz": cirq.Rz}
_POWERS = {
    "rx": cirq.XPowGate,
    "ry": cirq.YPowGate,
    "rz": cirq.ZPowGate,
    "rxx": cirq.XXPowGate,
    "ryy": cirq.YYPowGate,
    "rzz": cirq.ZZPowGate,
}
ARGUMENTS = {
    cirq.PhasedXPowGate: ("exponent", "phase_exponent"),
    cirq.PhasedXZGate: ("x_exponent", "z_exponent", "axis_phase_exponent"),
    cirq.PhasedISwapPowGate: ("phase_exponent", "exponent"),
}
"""The names of the angles, where there is more than an `exponent`. All are in half turns."""


def _half_of_first(theta: Angle, *_: Angle) -> Angle:
    return theta / 2


def _pulse(name: str, theta: float) -> Spelling:
    """Spell `gpi`, which is a power of X as it stands, or `gpi2`, which lacks the power's phase."""
    excess = 0.0 if name == "gpi" else theta / 2
    return Spelling(name, cirq.PhasedXPowGate, lambda _: excess, None, lambda phi: (theta, phi))


def _ccz_power(theta: Angle) -> list[Action]:
    inner = conjugate(gate("cx", 0, 1), gate("cp", 1, 2, angle=-theta / 2))
    return gate("cp", 1, 2, angle=theta / 2) + inner + gate("cp", 0, 2, angle=theta / 2)


def _h_power(theta: Angle) -> list[Action]:
    tilt = gate("ry", 0, angle=-QUARTER_TURN / 2)
    return conjugate(tilt, gate("rz", 0, angle=theta)) + phase(theta / 2)


TABLE = Table(
    "Cirq",
    [
        *(Spelling(name, key) for name, key in (_CONSTANT | ROTATIONS).items()),
        *(Spelling(name, power, _half_of_first) for name, power in _POWERS.items()),
        *(Spelling(f"c{name}", (cirq.ControlledGate, key)) for name, key in ROTATIONS.items()),
        Spelling("p", cirq.ZPowGate, read=None),
        Spelling("xy", cirq.ISwapPowGate, read=None),
        *(
            _pulse(name, theta)
            for name, theta in (("gpi", 2 * QUARTER_TURN), ("gpi2", QUARTER_TURN))
        ),
        Spelling("cp", cirq.CZPowGate),
        Spelling("r", cirq.PhasedXPowGate, _half_of_first),
        Spelling(
            "u3",
            cirq.PhasedXZGate,
            _half_of_first,
            read=lambda x, z, axis: (x, z + axis - QUARTER_TURN, QUARTER_TURN - axis),
            write=lambda theta, phi, lam: (theta, phi + lam, QUARTER_TURN - lam),
        ),
    ],
    {
        cirq.HPowGate: _h_power,
        cirq.CXPowGate: composites.cx_power,
        cirq.CYPowGate: lambda theta: conjugate(gate("sdg", 1), composites.cx_power(theta)),
        cirq.SwapPowGate: composites.swap_power,
        cirq.ISwapPowGate: composites.hopping,
        cirq.PhasedISwapPowGate: composites.phased_hopping,
        cirq.FSimGate: composites.fsim,
        cirq.CCZPowGate: _ccz_power,
        cirq.CCXPowGate: lambda theta: conjugate(gate("h", 2), _ccz_power(theta)),
    },
    native=(cirq.ISwapPowGate, cirq.PhasedISwapPowGate, cirq.FSimGate),
)
