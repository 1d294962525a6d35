from libc.stdint cimport uint8_t, uint16_t

from popqc._memory cimport Arena
from popqc.rewrite._window cimport Window

# On three wires a parity is a number from 1 to 7, and a set of parities has bit p - 1 for p.
ctypedef uint8_t parities_t
# A linear map: the parity of wire w is in bits 3w to 3w + 2.
ctypedef uint16_t map_t

cdef enum:
    IDENTITY_MAP = 0b100_010_001
    UNREACHABLE = 100
    ALL_MOVES = 63  # Move m is a CX onto wire m // 2, from the wire (m // 2 + 1 + m % 2) % 3.


cdef struct Distances:
    # The fewest CX gates that reach a map, and on the way a set of parities that it does not hold.
    uint8_t steps[512][128]


cdef struct Networks:
    # By the set of allowed moves, built when first needed.
    Distances* tables[ALL_MOVES + 1]
    Arena arena  # Holds the tables. Whoever holds this struct releases it.


cdef const Distances* distances_for(Networks* networks, int moves) except NULL nogil
cdef void trace_network(
    const Distances* table, int moves, map_t goal, parities_t needed, uint8_t* path, Window* window
) noexcept nogil


cdef inline int move_target(int move) noexcept nogil:
    return move // 2


cdef inline int move_control(int move) noexcept nogil:
    return (move // 2 + 1 + move % 2) % 3


cdef inline int parity_on(map_t state, int wire) noexcept nogil:
    return state >> 3 * wire & 7


cdef inline map_t add_wire(map_t state, int control, int target) noexcept nogil:
    return state ^ parity_on(state, control) << 3 * target


cdef inline parities_t held_by(map_t state) noexcept nogil:
    return (1 << parity_on(state, 0) | 1 << parity_on(state, 1) | 1 << parity_on(state, 2)) >> 1


cdef inline int network_length(
    const Distances* table, map_t goal, parities_t needed
) noexcept nogil:
    return table.steps[goal][needed & ~held_by(goal)]
