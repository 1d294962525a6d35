from libc.stdint cimport uint64_t

from popqc._angles cimport angle_t
from popqc._core cimport Gate
from popqc.rewrite._narrow cimport NARROW, Pauli


cdef struct State:
    # A stabilizer state with its global phase, which is pinned by one amplitude that is not zero.
    Pauli stabilizers[NARROW]
    int wires
    uint64_t basis_state
    angle_t phase  # Of that state's amplitude.


cdef void prepare_zeros(State* state, int wires) noexcept nogil
cdef void evolve(State* state, const Gate* gate) noexcept nogil
