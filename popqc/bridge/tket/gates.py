"""The gates of pytket, by their `OpType`."""

import math

from pytket import OpType

from popqc.bridge import composites
from popqc.bridge.composites import QUARTER_TURN, gate, phase
from popqc.bridge.encoder import Action
from popqc.bridge.parameters import Angle
from popqc.bridge.tables import FixedAngle, Spelling, Table

_SAME_NAME = """H X Y Z S Sdg T Tdg SX SXdg Rx Ry Rz U2 U3
    CX CY CZ CH CSX CRx CRy CRz CU3 ECR SWAP CCX CSWAP GPI GPI2"""
_RENAMED = {
    "p": OpType.U1,
    "cp": OpType.CU1,
    "r": OpType.PhasedX,
    "rxx": OpType.XXPhase,
    "ryy": OpType.YYPhase,
    "rzz": OpType.ZZPhase,
    "iswap": OpType.ISWAPMax,
    "xy": OpType.ISWAP,
}
CONTROLLED = {
    OpType.CnX: OpType.X,
    OpType.CnY: OpType.Y,
    OpType.CnZ: OpType.Z,
    OpType.CnRx: OpType.Rx,
    OpType.CnRy: OpType.Ry,
    OpType.CnRz: OpType.Rz,
}
"""All qubits but the last are controls of this gate."""


def _interaction(xx: Angle, yy: Angle, zz: Angle) -> list[Action]:
    return [Action(name, (0, 1), (a,)) for name, a in (("rxx", xx), ("ryy", yy), ("rzz", zz))]


TABLE = Table(
    "pytket",
    [
        *(Spelling(name.lower(), getattr(OpType, name)) for name in _SAME_NAME.split()),
        *(Spelling(name, key) for name, key in _RENAMED.items()),
        Spelling(
            "u3",
            OpType.TK1,
            lambda _, phi, lam: -(phi + lam) / 2,
            read=lambda last, x, first: (x, last - QUARTER_TURN, first + QUARTER_TURN),
            write=lambda theta, phi, lam: (phi + QUARTER_TURN, theta, lam - QUARTER_TURN),
        ),
        Spelling(
            "ms",
            OpType.AAMS,
            read=lambda theta, first, second: (first, second, theta),
            write=lambda first, second, theta: (theta, first, second),
        ),
        *(Spelling(name, OpType.CnX, read=None) for name in ("c3x", "c4x")),
        Spelling("ccz", OpType.CnZ, read=None),
    ],
    {
        OpType.noop: list,
        OpType.Phase: phase,
        OpType.V: lambda: gate("sx", 0) + phase(-math.pi / 4),
        OpType.Vdg: lambda: gate("sxdg", 0) + phase(math.pi / 4),
        OpType.CV: lambda: gate("crx", 0, 1, angle=QUARTER_TURN),
        OpType.CVdg: lambda: gate("crx", 0, 1, angle=-QUARTER_TURN),
        OpType.CSXdg: lambda: composites.cx_power(-QUARTER_TURN),
        OpType.CS: lambda: gate("cp", 0, 1, angle=QUARTER_TURN),
        OpType.CSdg: lambda: gate("cp", 0, 1, angle=-QUARTER_TURN),
        OpType.TK2: _interaction,
        OpType.PhasedISWAP: composites.phased_hopping,
        OpType.FSim: composites.fsim,
        OpType.Sycamore: lambda: composites.fsim(QUARTER_TURN, math.pi / 6),
        OpType.ESWAP: lambda theta: composites.swap_power(theta) + phase(-theta / 2),
        OpType.BRIDGE: lambda: 2 * (gate("cx", 0, 1) + gate("cx", 1, 2)),
    },
    native=(OpType.TK2, OpType.PhasedISWAP, OpType.FSim, OpType.Sycamore),
    fixed=[FixedAngle("rzz", OpType.ZZMax, QUARTER_TURN)],
)
