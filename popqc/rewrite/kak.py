"""Synthesizes a two-qubit unitary with the fewest CX gates (Vatan and Williams 2004).

Any such unitary is one-qubit gates around exp(i(a·XX + b·YY + c·ZZ)): its KAK decomposition,
which is a real diagonalization in the magic basis. Every CX here has control 0 and target 1.
"""

import cmath
import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from popqc._core import GATE, Kind
from popqc.records import TURN, Gates, to_units
from popqc.verify._simulate import evolve

Matrix: TypeAlias = NDArray[np.complex128]
_Record: TypeAlias = tuple[int, int, int]

_X, _Y, _Z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_MAGIC = np.array([[1, 0, 0, 1j], [0, 1j, 1, 0], [0, 1j, -1, 0], [1, 0, 0, -1j]]) / math.sqrt(2)
_SPECTRA = np.array([np.diag(_MAGIC.conj().T @ np.kron(p, p) @ _MAGIC).real for p in (_X, _Y, _Z)])
"""The eigenvalues of XX, YY and ZZ, which are diagonal in the magic basis."""
_CYCLE = np.kron(*[(np.eye(2) - 1j * (_X + _Y + _Z)) / 2] * 2)
"""Takes X to Y, Y to Z and Z to X on both qubits."""
_CX: _Record = (Kind.CX, 1, 0)


def matrix_of(gates: Gates) -> Matrix:
    """Qubit 0 is the low bit. Two more qubits carry the four columns through at once."""
    return evolve(np.eye(4, dtype=complex).ravel(), gates).reshape(4, 4).T


def synthesize(unitary: Matrix, tolerance: float) -> Gates:
    """Return gates for the unitary up to a phase. The caller checks how close they are."""
    before, coordinates = _decompose(unitary)
    coordinates -= np.round(coordinates / (math.pi / 2)) * (math.pi / 2)
    coordinates[np.abs(coordinates) <= tolerance / 8] = 0
    # Zeros save CX gates if they stand at YY first, and then at XX.
    turns = min(range(3), key=lambda n: tuple(np.roll(coordinates, n)[[1, 0]] != 0))
    before = np.linalg.matrix_power(_CYCLE, turns) @ before
    a, b, c = np.roll(coordinates, turns)
    start = np.array([*_one_qubit_gates(before), *_interaction(a, b, c, tolerance)], GATE)
    after = unitary @ matrix_of(start).conj().T
    return np.concatenate([start, np.array(_one_qubit_gates(after), GATE)])


def _decompose(unitary: Matrix) -> tuple[Matrix, NDArray[np.float64]]:
    """Return the one-qubit gates that come first, and (a, b, c)."""
    special = _MAGIC.conj().T @ unitary @ _MAGIC / complex(np.linalg.det(unitary)) ** 0.25
    symmetric = special.T @ special
    # Its real and imaginary parts commute. A generic mix of them has their common eigenvectors.
    vectors = np.linalg.eigh(symmetric.real + math.e / 4 * symmetric.imag)[1]
    vectors[:, 0] *= np.sign(np.linalg.det(vectors))
    angles = np.angle(np.diag(vectors.T @ symmetric @ vectors)) / 2
    angles[0] -= angles.sum()
    return _MAGIC @ vectors.T @ _MAGIC.conj().T, _SPECTRA @ angles / 4


def _rz(radians: float, qubit: int) -> _Record:
    return (Kind.RZ, qubit, to_units(radians) % TURN)


def _between_hadamards(record: _Record, qubit: int) -> list[_Record]:
    return [(Kind.H, qubit, 0), record, (Kind.H, qubit, 0)]


def _interaction(a: float, b: float, c: float, tolerance: float) -> list[_Record]:
    """exp(i(a·XX + b·YY + c·ZZ)), up to one-qubit gates after it."""
    if a == b == c == 0:
        return []
    cz = _between_hadamards(_CX, 1)
    if a == b == 0 and abs(abs(c) - math.pi / 4) <= tolerance / 8:
        return cz
    last = [*_between_hadamards(_rz(-2 * a, 0), 0), _rz(-2 * c, 1), _CX]
    if b == 0:
        return [_CX, *last]
    cx_then_cz = [_rz(-math.pi / 2, 1), _CX, _rz(math.pi / 2, 1), _rz(math.pi / 2, 0)]
    return [*cx_then_cz, *_between_hadamards(_rz(2 * b, 0), 0), *cz, *last]


def _one_qubit_gates(product: Matrix) -> list[_Record]:
    """Split a product of two one-qubit unitaries through its largest entry."""
    factors = product.reshape(2, 2, 2, 2)
    i, j, k, m = np.unravel_index(np.abs(factors).argmax(), factors.shape)
    return [*_euler_gates(factors[i, :, k, :], 0), *_euler_gates(factors[:, j, :, m], 1)]


def _euler_gates(matrix: Matrix, qubit: int) -> list[_Record]:
    (top, _), (bottom, _) = matrix / cmath.sqrt(np.linalg.det(matrix))
    total, difference = -cmath.phase(top), cmath.phase(1j * bottom)
    middle = _between_hadamards(_rz(2 * math.atan2(abs(bottom), abs(top)), qubit), qubit)
    return [_rz(total - difference, qubit), *middle, _rz(total + difference, qubit)]
