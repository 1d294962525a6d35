"""Simulates Clifford gates with their global phase, which a tableau alone does not tell."""

from popqc._angles cimport EIGHTH_TURN, HALF_TURN
from popqc._core cimport CX, H, RZ, control_of, trailing_zeros
from popqc.rewrite._narrow cimport conjugate_all
from popqc.rewrite._pauli cimport multiply_by, odd_bits


cdef void prepare_zeros(State* state, int wires) noexcept nogil:
    cdef int wire
    state.wires, state.basis_state, state.phase = wires, 0, 0
    for wire in range(wires):
        state.stabilizers[wire] = Pauli(0, <uint64_t>1 << wire, 0)


cdef void evolve(State* state, const Gate* gate) noexcept nogil:
    if gate.kind == H:
        _interfere(state, gate.wire)
    elif gate.kind == RZ:
        state.phase += gate.arg * (state.basis_state >> gate.wire & 1)
    elif gate.kind != CX or state.basis_state >> control_of(gate) & 1:
        state.basis_state ^= <uint64_t>1 << gate.wire
    conjugate_all(state.stabilizers, state.wires, gate)


cdef bint _find_flip(State* state, int wire, Pauli* found) noexcept nogil:
    """Find a stabilizer that flips only this wire, by elimination on the X parts."""
    cdef Pauli* pivots[NARROW]
    cdef uint64_t taken = 0, bit = <uint64_t>1 << wire
    cdef Pauli* row
    for row in state.stabilizers[:state.wires]:
        while row.x & ~bit and taken >> trailing_zeros(row.x & ~bit) & 1:
            multiply_by(&row.x, &pivots[trailing_zeros(row.x & ~bit)].x, 1)
        if row.x == bit:
            found[0] = row[0]
            return True
        if row.x:
            pivots[trailing_zeros(row.x & ~bit)] = row
            taken |= <uint64_t>1 << trailing_zeros(row.x & ~bit)
    return False


cdef void _interfere(State* state, int wire) noexcept nogil:
    """Follow the pinned amplitude through an h, where it meets the one with this wire flipped."""
    cdef uint64_t bit = <uint64_t>1 << wire, quarters = 0
    cdef bint was_one = state.basis_state & bit != 0
    cdef Pauli flip
    if _find_flip(state, wire, &flip):
        quarters = (flip.k + 2 * odd_bits(flip.z & state.basis_state)) % 4
    # The two amplitudes are 1 and i^quarters. Their sum, on wire value 0, vanishes only for -1.
    state.basis_state &= ~bit
    if quarters == 2:
        state.basis_state |= bit
        state.phase += HALF_TURN * was_one
    else:
        state.phase += EIGHTH_TURN if quarters == 1 else -EIGHTH_TURN if quarters else 0
