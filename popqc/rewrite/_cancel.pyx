"""Cancels and merges gates that meet through gates that commute with them (Nam et al. 2018).

On each of its wires a gate has an axis: Z for `rz` and a control, X for `x` and a target. Gates
with the same axis commute there, and `h` exchanges the two axes.
"""

from popqc._angles cimport snap
from popqc._core cimport (
    CX, H, RZ, TOMBSTONE, X, Gate, drop_tombstones, has_qubit, is_fence, wire_t,
)
from popqc._memory cimport take, take_zeroed
from popqc.rewrite._window cimport begin_pass, place_t, sides, wire_at

cdef enum:
    REACH = 48  # How many gates a search looks back along a wire.

# One side of a gate: twice its place, plus the side, plus 2. Zero is the start of a wire.
ctypedef place_t port_t


cdef struct Links:
    Gate* gates
    port_t* earlier  # By port: the one before it on its wire. It may be a tombstone's.
    port_t* last  # By wire.


cdef inline Gate* _gate(const Links* links, port_t port) noexcept nogil:
    return &links.gates[port // 2 - 1]


cdef inline port_t _last(Links* links, wire_t wire) noexcept nogil:
    cdef port_t port = links.last[wire]
    while port and _gate(links, port).kind == TOMBSTONE:
        port = links.earlier[port]
    links.last[wire] = port
    return port


cdef inline bint _is_z(const Gate* gate, port_t port) noexcept nogil:
    return gate.kind == RZ or port % 2


cdef inline port_t _find_twin(Links* links, const Gate* gate, int side, int* flips) noexcept nogil:
    """Search one wire for a gate like this one. `flips` counts the passed `x`-`rz` crossings."""
    cdef port_t port = _last(links, wire_at(gate, side))
    cdef bint along_z = _is_z(gate, side), turned = False
    cdef const Gate* other
    for _ in range(REACH):
        if port == 0:
            break
        other = _gate(links, port)
        if other.kind == H:
            turned = not turned
        elif is_fence(other):
            break
        elif other.kind == TOMBSTONE:
            pass
        elif _is_z(other, port) != along_z ^ turned:
            if not (gate.kind == RZ and other.kind == X or gate.kind == X and other.kind == RZ):
                break
            flips[0] += 1
        elif other.kind == gate.kind and not turned:
            if gate.kind != CX or other.wire == gate.wire and other.arg == gate.arg:
                return port
        port = links.earlier[port]
    return 0


cdef void _negate_rotations(Window* window, Links* links, wire_t wire, port_t twin) noexcept nogil:
    """Take an `x` back to its twin: x rz(θ) x is rz(-θ), with the phase θ."""
    cdef port_t port = links.last[wire]
    cdef bint turned = False
    cdef Gate* gate
    while port != twin:
        gate = _gate(links, port)
        turned ^= gate.kind == H
        if gate.kind == RZ and not turned:
            window.phase += gate.arg
            gate.arg = -gate.arg
        port = links.earlier[port]


cdef inline bint _absorb(Window* window, Links* links, const Gate* gate) noexcept nogil:
    """Combine the gate with an earlier one, if there is one that it can reach."""
    cdef int flips = 0
    cdef port_t port
    if gate.kind == RZ and gate.arg == 0:
        return True
    if gate.kind == H:
        port = _last(links, gate.wire)
        port = port if port and _gate(links, port).kind == H else 0
    else:
        port = _find_twin(links, gate, 0, &flips)
    if port == 0 or gate.kind == CX and _find_twin(links, gate, 1, &flips) != port + 1:
        return False
    cdef Gate* twin = _gate(links, port)
    if gate.kind == X and flips:
        _negate_rotations(window, links, gate.wire, port)
    if gate.kind == RZ:
        window.phase += gate.arg if flips % 2 else 0
        twin.arg = snap(twin.arg + (-gate.arg if flips % 2 else gate.arg), &window.drift)
    if gate.kind != RZ or twin.arg == 0:
        twin.kind = TOMBSTONE
    return True


cdef int cancel(Window* window) except -1 nogil:
    cdef Links links
    cdef place_t place
    cdef Gate* gate
    cdef int side
    begin_pass(window, 0)
    links.gates = window.gates.data
    links.earlier = <port_t*>take(&window.arena, 2 * window.gates.size + 2, sizeof(port_t))
    links.last = <port_t*>take_zeroed(&window.arena, window.wires, sizeof(port_t))
    for place in range(window.gates.size):
        gate = &links.gates[place]
        if not is_fence(gate) and _absorb(window, &links, gate):
            gate.kind = TOMBSTONE
        elif has_qubit(gate):
            for side in range(sides(gate)):
                links.earlier[2 * place + side + 2] = links.last[wire_at(gate, side)]
                links.last[wire_at(gate, side)] = 2 * place + side + 2
    drop_tombstones(&window.gates)
    return 0
