"""The vendors' gates by the matrices that they document, with the first qubit as the high bit."""

import math
import random

import numpy as np

from popqc import Gate

X, Y = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]])


def gpi(phi):
    return math.cos(phi) * X + math.sin(phi) * Y


def rotation(axis, theta):
    return math.cos(theta / 2) * np.eye(len(axis)) - 1j * math.sin(theta / 2) * axis


MATRICES = {
    "prx": lambda theta, phi: rotation(gpi(phi), theta),
    "gpi": gpi,
    "gpi2": lambda phi: rotation(gpi(phi), math.pi / 2),
    "ms": lambda first, second, theta: rotation(np.kron(gpi(first), gpi(second)), theta),
    "xy": lambda theta: rotation(np.kron(X, X), -theta / 2) @ rotation(np.kron(Y, Y), -theta / 2),
}

_QUARTERS = [math.pi / 2, -math.pi / 2, math.pi, -math.pi]
MACHINES = {
    "gpi,gpi2,ms": {
        "gpi": (1, [(0, math.tau)]),
        "gpi2": (1, [(0, math.tau)]),
        "ms": (2, [(0, math.tau), (0, math.tau), (0, math.pi / 2)]),
    },
    "prx,cz": {"prx": (1, [(-math.tau, math.tau)] * 2), "cz": (2, [])},
    "rx,rz,xy": {
        "rx": (1, [_QUARTERS]),
        "rz": (1, [(-math.pi, math.pi)]),
        "xy": (2, [(-math.pi, math.pi)]),
    },
}
"""By gate: its qubits, and for each angle a range or a list of values."""


def native_gates(basis, seed, qubits, length):
    rng, gates = random.Random(seed), []
    for name in rng.choices(list(MACHINES[basis]), k=length):
        width, limits = MACHINES[basis][name]
        angles = [rng.choice(s) if isinstance(s, list) else rng.uniform(*s) for s in limits]
        gates.append(Gate(name, tuple(rng.sample(range(qubits), width)), tuple(angles)))
    return gates


def assert_native(basis, gates):
    for name, _, angles in gates:
        for angle, allowed in zip(angles, MACHINES[basis][name][1], strict=True):
            if isinstance(allowed, list):
                assert angle in allowed
            else:
                assert allowed[0] <= angle <= allowed[1]
