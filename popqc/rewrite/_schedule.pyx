"""Lowers the depth: each gate moves to the earliest free layer that commutation lets it reach.

Run forwards and backwards in turn, this is the forward-backward improvement of project
scheduling. It never makes a window without fences deeper.
"""

from popqc._core cimport H, RZ, Gate, has_qubit, is_fence
from popqc._memory cimport take, take_zeroed
from popqc.rewrite._window cimport begin_pass, end_pass, place_t, sides, wire_at

cdef enum:
    GAPS = 12  # How many idle stretches a wire remembers.
    ALONG_X = 1
    ALONG_Z = 2


cdef struct Gap:
    place_t start
    place_t end


cdef struct Wire:
    # Its last gates all commute along `axis`. Another such gate may fill a gap among them.
    int axis
    place_t free_from
    int gap_count
    Gap gaps[GAPS]


cdef int schedule(Window* window) except -1 nogil:
    cdef size_t size = window.gates.size, start = 0, end, place
    begin_pass(window, size)
    cdef Wire* wires = <Wire*>take_zeroed(&window.arena, window.wires, sizeof(Wire))
    cdef place_t* layers = <place_t*>take(&window.arena, size, sizeof(place_t))
    cdef const Gate* gates = window.gates.data
    cdef place_t last_fence = 0
    while start < size:
        end = start
        while end < size and is_fence(&gates[end]):
            end += 1
        last_fence = _place_fences(wires, gates + start, end - start, last_fence)
        for place in range(start, end):
            layers[place] = last_fence
        if end < size:
            layers[end] = _place(wires, &gates[end])
        start = end + 1
    _sort_by_layer(window, layers, <place_t*>take_zeroed(&window.arena, size + 1, sizeof(place_t)))
    end_pass(window)
    return 0


cdef place_t _place_fences(
    Wire* wires, const Gate* first, size_t count, place_t layer
) noexcept nogil:
    cdef const Gate* gate
    for gate in first[:count]:
        if has_qubit(gate):
            layer = max(layer, wires[gate.wire].free_from)
    for gate in first[:count]:
        if has_qubit(gate):
            wires[gate.wire].axis, wires[gate.wire].free_from = 0, layer + 1
    return layer


cdef inline place_t _place(Wire* wires, const Gate* gate) noexcept nogil:
    cdef Wire* own[2]
    cdef int side, axis
    cdef place_t layer = 0, tried = 1
    for side in range(sides(gate)):
        own[side] = &wires[wire_at(gate, side)]
        axis = 0 if gate.kind == H else ALONG_Z if side or gate.kind == RZ else ALONG_X
        if axis == 0 or axis != own[side].axis:
            own[side].axis, own[side].gap_count = axis, 0
    while tried != layer:
        tried = layer
        for side in range(sides(gate)):
            layer = _first_free(own[side], layer)
    for side in range(sides(gate)):
        _occupy(own[side], layer)
    return layer


cdef inline place_t _first_free(Wire* wire, place_t earliest) noexcept nogil:
    cdef place_t best = max(earliest, wire.free_from)
    cdef const Gap* gap
    for gap in wire.gaps[:wire.gap_count]:
        if max(gap.start, earliest) < gap.end:
            best = min(best, max(gap.start, earliest))
    return best


cdef inline void _occupy(Wire* wire, place_t layer) noexcept nogil:
    cdef Gap* gap
    cdef Gap rest = Gap(wire.free_from, layer)
    for gap in wire.gaps[:wire.gap_count]:
        if gap.start <= layer < gap.end:
            rest, gap.end = Gap(layer + 1, gap.end), layer
            if gap.start == gap.end:
                gap[0], rest = rest, Gap(0, 0)
            break
    wire.free_from = max(wire.free_from, layer + 1)
    if rest.start < rest.end:
        wire.gaps[wire.gap_count if wire.gap_count < GAPS else layer % GAPS] = rest
        wire.gap_count += wire.gap_count < GAPS


cdef void _sort_by_layer(Window* window, const place_t* layers, place_t* starts) noexcept nogil:
    cdef size_t place, size = window.gates.size
    for place in range(size):
        starts[layers[place] + 1] += 1
    for place in range(size):
        starts[place + 1] += starts[place]
    for place in range(size):
        window.out.data[starts[layers[place]]] = window.gates.data[place]
        starts[layers[place]] += 1
    window.out.size = size
