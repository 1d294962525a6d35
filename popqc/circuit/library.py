"""The standard gates, each with its lowering to h, x, cx and p(θ) = diag(1, e^iθ).

Matrices are Qiskit's or Braket's, global phase included. Angles in this file are in units of π.
Every lowering is linear in its parameters, so that it can be stored as a table of exact integers.
"""

from collections.abc import Callable
from typing import NamedTuple


class Part(NamedTuple):
    """A basic gate (`h`, `x`, `cx`, `p`) or a global `phase`."""

    name: str
    qubits: tuple[int, ...]
    angle: float = 0.0


Body = list[Part]


class StandardGate(NamedTuple):
    name: str
    qubits: int
    params: int
    body: Callable[..., Body]
    self_inverse: bool = False
    symmetric: range = range(0)
    """The operands that can be given in any order."""


def h(a: int = 0) -> Body:
    return [Part("h", (a,))]


def x(a: int = 0) -> Body:
    return [Part("x", (a,))]


def cx(control: int = 0, target: int = 1) -> Body:
    return [Part("cx", (control, target))]


def p(angle: float, a: int = 0) -> Body:
    return [Part("p", (a,), angle)]


def phase(angle: float) -> Body:
    return [Part("phase", (), angle)]


def conjugate(outer: Body, inner: Body) -> Body:
    """`outer`, then `inner`, then the inverse of `outer`."""
    return outer + inner + [part._replace(angle=-part.angle) for part in reversed(outer)]


def rz(theta: float, a: int = 0) -> Body:
    return p(theta, a) + phase(-theta / 2)


def rx(theta: float, a: int = 0) -> Body:
    return conjugate(h(a), rz(theta, a))


def ry(theta: float, a: int = 0) -> Body:
    return conjugate(p(-1 / 2, a) + h(a), rz(theta, a))


def u3(theta: float, phi: float, lam: float, a: int = 0) -> Body:
    return p(lam - 1 / 2, a) + rx(theta, a) + p(phi + 1 / 2, a)


def r(theta: float, phi: float) -> Body:
    return conjugate(p(-phi), rx(theta))


def sx(sign: int) -> Body:
    return p(-sign / 2) + h() + p(-sign / 2) + phase(sign / 4)


def crz(theta: float) -> Body:
    return p(theta / 2, 1) + conjugate(cx(), p(-theta / 2, 1))


def cp(theta: float) -> Body:
    return p(theta / 2) + crz(theta)


def cu(theta: float, phi: float, lam: float, gamma: float = 0.0) -> Body:
    before = p(gamma + (lam + phi) / 2) + p((lam - phi) / 2, 1)
    return (
        before + conjugate(cx(), u3(-theta / 2, 0, -(phi + lam) / 2, 1)) + u3(theta / 2, phi, 0, 1)
    )


def rzz(theta: float) -> Body:
    return conjugate(cx(), rz(theta, 1))


def rxx(theta: float) -> Body:
    return conjugate(cx() + h(), rz(theta))


def ms(first: float, second: float, theta: float) -> Body:
    """The Mølmer-Sørensen gate: `rxx`, with each qubit's axis turned about Z by its phase."""
    return conjugate(p(-first, 0) + p(-second, 1), rxx(theta))


Y_TO_Z = conjugate(h(0) + h(1), p(1 / 2, 0) + p(1 / 2, 1))
"""Conjugating `rzz` with this gives `ryy`."""


def xy(theta: float) -> Body:
    """exp(iθ(XX + YY)/4), which is `iswap` at π."""
    return conjugate(Y_TO_Z + cx(), rx(-theta / 2, 0) + rz(-theta / 2, 1))


def ryy(theta: float) -> Body:
    return conjugate(p(-1 / 2, 0) + p(-1 / 2, 1) + cx() + h(), rz(theta))


def ecr() -> Body:
    return p(1 / 2) + rx(1 / 2, 1) + cx() + x()


def iswap() -> Body:
    return p(1 / 2, 0) + p(1 / 2, 1) + h(0) + cx() + cx(1, 0) + h(1)


def t_ladder(controls: list[int], target: int, first: int) -> Body:
    """CX gates onto `target`, each followed by a T or its inverse, in turn."""
    signs = (first * (-1) ** place for place in range(len(controls)))
    rungs = (cx(c, target) + p(sign / 4, target) for c, sign in zip(controls, signs, strict=True))
    return [part for rung in rungs for part in rung]


def ccz() -> Body:
    return t_ladder([1, 0, 1, 0], 2, -1) + p(1 / 4, 1) + p(1 / 4, 0) + conjugate(cx(), p(-1 / 4, 1))


def ccx() -> Body:
    return conjugate(h(2), ccz())


def rccx() -> Body:
    return conjugate(h(2), p(1 / 4, 2) + t_ladder([1, 0, 1], 2, -1))


def rc3x() -> Body:
    cap = conjugate(h(3) + p(1 / 4, 3), cx(2, 3))
    return cap + t_ladder([0, 1, 0, 1], 3, 1) + cap


def phase_on_ones(theta: float, qubits: int) -> Body:
    """The phase θ on the state with all bits set: a rotation on each parity, in Gray code order."""
    share = theta / 2 ** (qubits - 1)
    body = []
    for top in range(qubits):
        body += p(share, top)
        for step in range(1, 2**top):
            body += cx((step & -step).bit_length() - 1, top) + p(share * (-1) ** step, top)
        body += cx(top - 1, top) if top else []
    return body


def controlled_root_of_x(power: float, controls: int) -> Body:
    return conjugate(h(controls), phase_on_ones(power, controls + 1))


X_TO_H = p(1 / 2, 1) + h(1) + p(1 / 4, 1)
"""Conjugating `x` on qubit 1 with this gives `h`."""

GATES = (
    # The basic gates come first, in the order of their record kinds.
    StandardGate("h", 1, 0, h, True),
    StandardGate("x", 1, 0, x, True),
    StandardGate("rz", 1, 1, rz),
    StandardGate("cx", 2, 0, cx, True),
    StandardGate("id", 1, 0, list),
    StandardGate("u0", 1, 1, lambda _: []),
    StandardGate("y", 1, 0, lambda: p(1) + x() + phase(1 / 2), True),
    StandardGate("z", 1, 0, lambda: p(1), True),
    StandardGate("s", 1, 0, lambda: p(1 / 2)),
    StandardGate("sdg", 1, 0, lambda: p(-1 / 2)),
    StandardGate("t", 1, 0, lambda: p(1 / 4)),
    StandardGate("tdg", 1, 0, lambda: p(-1 / 4)),
    StandardGate("sx", 1, 0, lambda: sx(1)),
    StandardGate("sxdg", 1, 0, lambda: sx(-1)),
    StandardGate("p", 1, 1, p),
    StandardGate("u1", 1, 1, p),
    StandardGate("rx", 1, 1, rx),
    StandardGate("ry", 1, 1, ry),
    StandardGate("u2", 1, 2, lambda phi, lam: p(lam - 1) + h() + p(phi)),
    StandardGate("u3", 1, 3, u3),
    StandardGate("u", 1, 3, u3),
    StandardGate("cy", 2, 0, lambda: conjugate(p(-1 / 2, 1), cx()), True),
    StandardGate("cz", 2, 0, lambda: conjugate(h(1), cx()), True, range(2)),
    StandardGate("ch", 2, 0, lambda: conjugate(X_TO_H, cx()), True),
    StandardGate("swap", 2, 0, lambda: conjugate(cx(), cx(1, 0)), True, range(2)),
    StandardGate("csx", 2, 0, lambda: conjugate(h(1), cp(1 / 2))),
    StandardGate("cp", 2, 1, cp),
    StandardGate("cu1", 2, 1, cp),
    StandardGate("crx", 2, 1, lambda theta: conjugate(h(1), crz(theta))),
    StandardGate("cry", 2, 1, lambda theta: conjugate(p(-1 / 2, 1) + h(1), crz(theta))),
    StandardGate("crz", 2, 1, crz),
    StandardGate("cu3", 2, 3, cu),
    StandardGate("cu", 2, 4, cu),
    StandardGate("rxx", 2, 1, rxx),
    StandardGate("rzz", 2, 1, rzz),
    StandardGate("ccx", 3, 0, ccx, True, range(2)),
    StandardGate("ccz", 3, 0, ccz, True, range(3)),
    StandardGate("cswap", 3, 0, lambda: conjugate(cx(2, 1), ccx()), True, range(1, 3)),
    StandardGate("rccx", 3, 0, rccx, True),
    StandardGate("rc3x", 4, 0, rc3x),
    StandardGate("c3x", 4, 0, lambda: controlled_root_of_x(1, 3), True, range(3)),
    StandardGate("c3sqrtx", 4, 0, lambda: controlled_root_of_x(1 / 2, 3)),
    StandardGate("c4x", 5, 0, lambda: controlled_root_of_x(1, 4), True, range(4)),
    StandardGate("r", 1, 2, r),
    StandardGate("ryy", 2, 1, ryy),
    StandardGate("rzx", 2, 1, lambda theta: conjugate(h(1), rzz(theta))),
    StandardGate("ecr", 2, 0, ecr, True),
    StandardGate("iswap", 2, 0, iswap),
    StandardGate("prx", 1, 2, r),
    StandardGate("gpi", 1, 1, lambda phi: conjugate(p(-phi), x())),
    StandardGate("gpi2", 1, 1, lambda phi: r(1 / 2, phi)),
    StandardGate("ms", 2, 3, ms),
    StandardGate("xy", 2, 1, xy),
)
"""At most 64, since compiled code holds a set of them in a word."""

NUMBERS = {gate.name: number for number, gate in enumerate(GATES)}
"""A standard gate's place in every circuit's table of operations."""

VENDOR_GATES = frozenset({"prx", "gpi", "gpi2", "ms", "xy"})
"""Native gates of machines, as Braket defines them. Other tools give these names other units or
matrices, so a name alone does not identify one, and only a basis that lists them brings them in."""

ROTATIONS = frozenset(gate.name for gate in GATES if gate.params == 1) - {"gpi", "gpi2"}
"""The gates whose only parameter is the angle by which they turn, and not a phase."""

INVERSES = {"s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t", "sx": "sxdg", "sxdg": "sx"}
"""The gates whose inverse has another name."""


def synonyms(name: str) -> list[str]:
    """List all names of the same gate, such as `cp` and `cu1`."""
    gate = GATES[NUMBERS[name]]
    return [other.name for other in GATES if (other.body, other.params) == (gate.body, gate.params)]


def linear_form(body: Callable[..., Body], params: int) -> list[tuple[Part, list[float]]]:
    """Return each part as it is with all parameters zero, and the factor of each in its angle."""
    at_zero = body(*[0.0] * params)
    at_units = [body(*[float(i == j) for j in range(params)]) for i in range(params)]
    return [
        (part, [unit[place].angle - part.angle for unit in at_units])
        for place, part in enumerate(at_zero)
    ]
