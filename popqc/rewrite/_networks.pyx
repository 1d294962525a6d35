"""Optimal CX networks on three wires, by breadth-first search over maps and parities visited."""

from libc.string cimport memset

from popqc._memory cimport take
from popqc.rewrite._window cimport draw

cdef enum:
    STATES = 168 * 16  # Invertible maps, times the subsets of the four parities that one lacks.


cdef inline map_t _moved(map_t state, int move) noexcept nogil:
    return add_wire(state, move_control(move), move_target(move))


cdef void _search(Distances* table, int moves) noexcept nogil:
    cdef uint16_t queue[STATES]
    cdef int head = 0, tail = 1, move, keep
    cdef map_t state, reached
    cdef parities_t visited, wanted
    memset(table, UNREACHABLE, sizeof(Distances))
    table.steps[IDENTITY_MAP][0], queue[0] = 0, IDENTITY_MAP << 7
    while head < tail:
        state, visited = queue[head] >> 7, queue[head] & 127
        head += 1
        for move in range(6):
            reached = _moved(state, move)
            # The parity that the move overwrites may count as visited, or not.
            for keep in range(2 if moves >> move & 1 else 0):
                wanted = (visited | held_by(state) * keep) & ~held_by(reached)
                if table.steps[reached][wanted] == UNREACHABLE:
                    table.steps[reached][wanted] = table.steps[state][visited] + 1
                    queue[tail] = reached << 7 | wanted
                    tail += 1


cdef const Distances* distances_for(Networks* networks, int moves) except NULL nogil:
    if networks.tables[moves] == NULL:
        networks.tables[moves] = <Distances*>take(&networks.arena, 1, sizeof(Distances))
        _search(networks.tables[moves], moves)
    return networks.tables[moves]


cdef void trace_network(
    const Distances* table, int moves, map_t goal, parities_t needed, uint8_t* path, Window* window
) noexcept nogil:
    """Write the moves of a shortest network to `path`, walking back from its end."""
    cdef int move, length = network_length(table, goal, needed)
    while length:
        length -= 1
        needed &= ~held_by(goal)
        move = draw(window, 6)
        while ~moves >> move & 1 or network_length(table, _moved(goal, move), needed) != length:
            move = (move + 1) % 6
        path[length], goal = move, _moved(goal, move)
