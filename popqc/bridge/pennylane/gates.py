"""PennyLane's gates, by their classes. The adjoint of a class is known by a pair."""

import math

import pennylane as qml
from pennylane.ops import Adjoint

from popqc.bridge import composites
from popqc.bridge.composites import QUARTER_TURN, gate
from popqc.bridge.encoder import Action
from popqc.bridge.parameters import Angle
from popqc.bridge.tables import Spelling, Table

_SAME_NAME = "H X Y Z S T SX RX RY RZ U2 U3 CY CZ CH CRX CRY CRZ ECR SWAP ISWAP CCZ CSWAP"
_RENAMED = {
    "sdg": (Adjoint, qml.S),
    "tdg": (Adjoint, qml.T),
    "sxdg": (Adjoint, qml.SX),
    "p": qml.PhaseShift,
    "cx": qml.CNOT,
    "cp": qml.ControlledPhaseShift,
    "rxx": qml.IsingXX,
    "ryy": qml.IsingYY,
    "rzz": qml.IsingZZ,
    "xy": qml.IsingXY,
    "ccx": qml.Toffoli,
}


def _controlled_rot(first: Angle, y: Angle, last: Angle) -> list[Action]:
    return [Action(name, (0, 1), (a,)) for name, a in (("crz", first), ("cry", y), ("crz", last))]


def _givens(theta: Angle) -> list[Action]:
    return composites.conjugate(gate("cx", 0, 1), gate("cry", 1, 0, angle=theta))


TABLE = Table(
    "PennyLane",
    [
        *(Spelling(name.lower(), getattr(qml, name)) for name in _SAME_NAME.split()),
        *(Spelling(name, key) for name, key in _RENAMED.items()),
        Spelling("p", qml.U1),
        Spelling(
            "u3",
            qml.Rot,
            lambda _, phi, lam: -(phi + lam) / 2,
            read=lambda first, y, last: (y, last, first),
            write=lambda theta, phi, lam: (lam, theta, phi),
        ),
        Spelling(
            "r",
            qml.U3,
            read=None,
            write=lambda theta, phi: (theta, phi - QUARTER_TURN, QUARTER_TURN - phi),
        ),
        *(Spelling(name, qml.MultiControlledX, read=None) for name in ("c3x", "c4x")),
    ],
    {
        qml.Identity: list,
        qml.GlobalPhase: lambda phi: composites.phase(-phi),
        qml.SISWAP: lambda: composites.hopping(math.pi / 2),
        qml.CRot: _controlled_rot,
        qml.SingleExcitation: _givens,
    },
    native=(qml.SISWAP,),
)
