"""Sorts gates into layers, and measures how far they can slide."""

cimport numpy as cnp
from libc.stdint cimport int64_t

from popqc._core cimport CX, H, RZ, Gate, GateSpan, control_of, has_qubit, is_fence, span_of, width

import numpy as np

cnp.import_array()


cdef int64_t* _data(cnp.ndarray array):
    return <int64_t*>cnp.PyArray_DATA(array)


def earliest_layers(gates):
    """Return the earliest layer of each record, from 0.

    Adjacent fence records share a layer, and no fence comes earlier than the one before it. So a
    stable sort by layer keeps all fences whole and in order.
    """
    cdef GateSpan span = span_of(gates)
    layers, free_from = np.empty(span.size, np.int64), np.zeros(width(span), np.int64)
    cdef int64_t* layer = _data(layers)
    cdef int64_t* free = _data(free_from)
    cdef size_t start = 0, end, place
    cdef int64_t earliest, last_fence = 0
    cdef const Gate* gate
    with nogil:
        while start < span.size:
            end, earliest = start + 1, last_fence if is_fence(&span.data[start]) else 0
            while end < span.size and is_fence(&span.data[start]) and is_fence(&span.data[end]):
                end += 1
            for gate in span.data[start:end]:
                if has_qubit(gate):
                    earliest = max(earliest, free[gate.wire], free[_other_wire(gate)])
            for place in range(start, end):
                gate, layer[place] = &span.data[place], earliest
                if has_qubit(gate):
                    free[gate.wire] = free[_other_wire(gate)] = earliest + 1
            last_fence, start = earliest if is_fence(&span.data[start]) else last_fence, end
    return layers


cdef inline size_t _other_wire(const Gate* gate) noexcept nogil:
    return control_of(gate) if gate.kind == CX else gate.wire


def slides(gates):
    """Return how many places each gate can move back through gates that commute with it."""
    cdef GateSpan span = span_of(gates)
    distances, blockers = np.zeros(span.size, np.int64), np.zeros(2 * width(span), np.int64)
    cdef int64_t* distance = _data(distances)
    cdef int64_t* stop = _data(blockers)  # By wire, for the X and then the Z axis.
    cdef const Gate* gate
    cdef size_t place, own, control
    with nogil:
        for place in range(span.size):
            gate = &span.data[place]
            if not has_qubit(gate):
                continue
            own = 2 * gate.wire + (gate.kind == RZ)
            control = 2 * control_of(gate) + 1 if gate.kind == CX else own
            if gate.kind == H or is_fence(gate):
                control = own + 1
            distance[place] = place - max(stop[own], stop[control])
            stop[own ^ 1] = stop[control ^ 1] = place + 1
    return distances
