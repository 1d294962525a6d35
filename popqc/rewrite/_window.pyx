"""Moves gates into and out of a window, whose qubits are numbered from 0."""

from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from popqc._core cimport control_of, has_qubit, is_fence, span_of
from popqc._memory cimport grow, release

import numpy as np

from popqc._core import GATE


cdef inline int _local(Window* window, wire_t qubit) except -1 nogil:
    cdef size_t known = window.local_wire_capacity
    if qubit >= known:
        grow(&window.local_wire, &window.local_wire_capacity, qubit + 1, sizeof(wire_t))
        memset(window.local_wire + known, 0, (window.local_wire_capacity - known) * sizeof(wire_t))
    if window.local_wire[qubit] == 0:
        grow(&window.circuit_wire, &window.circuit_wire_capacity, window.wires + 1, sizeof(wire_t))
        window.circuit_wire[window.wires] = qubit
        window.wires += 1
        window.local_wire[qubit] = window.wires
    return window.local_wire[qubit] - 1


cdef GateSpan _between_fences(GateSpan gates) noexcept nogil:
    """Passes never see the fence records at either end, which may be parts of longer fences."""
    while gates.size and is_fence(gates.data):
        gates.data += 1
        gates.size -= 1
    while gates.size and is_fence(&gates.data[gates.size - 1]):
        gates.size -= 1
    return gates


cdef int load(Window* window, GateSpan gates) except -1 nogil:
    cdef size_t i
    cdef Gate gate
    gates = _between_fences(gates)
    for i in range(window.wires):
        window.local_wire[window.circuit_wire[i]] = 0
    window.wires, window.phase, window.drift.moved, window.random = 0, 0, 0, 0
    begin_pass(window, gates.size)
    for i in range(gates.size):
        gate = gates.data[i]
        if gate.kind == CX:
            gate.arg = _local(window, control_of(&gate))
        if has_qubit(&gate):
            gate.wire = _local(window, gate.wire)
        emit(window, gate)
    end_pass(window)
    return 0


cdef tuple unload(Window* window, GateSpan loaded):
    """Return what is to replace the loaded gates, the phase shed, and how far angles moved."""
    cdef GateSpan inner = _between_fences(loaded)
    cdef size_t head = inner.data - loaded.data, tail = loaded.size - head - inner.size
    gates = np.empty(head + window.gates.size + tail, GATE)
    cdef Gate* out = <Gate*>span_of(gates).data
    with nogil:
        memcpy(out, loaded.data, head * sizeof(Gate))
        _copy_with_circuit_wires(window, out + head)
        memcpy(out + head + window.gates.size, inner.data + inner.size, tail * sizeof(Gate))
    return gates, window.phase, int(window.drift.moved)


cdef void _copy_with_circuit_wires(const Window* window, Gate* out) noexcept nogil:
    cdef size_t i
    for i in range(window.gates.size):
        out[i] = window.gates.data[i]
        if out[i].kind == CX:
            out[i].arg = window.circuit_wire[control_of(&out[i])]
        if has_qubit(&out[i]):
            out[i].wire = window.circuit_wire[out[i].wire]


cdef void transpose(Window* window) noexcept nogil:
    """Reverse the order. Every basic gate is a symmetric matrix, so passes may run either way."""
    cdef Gate* gates = window.gates.data
    cdef size_t i, size = window.gates.size
    for i in range(size // 2):
        gates[i], gates[size - 1 - i] = gates[size - 1 - i], gates[i]


cdef void free_window(Window* window) noexcept nogil:
    free(window.gates.data)
    free(window.out.data)
    free(window.circuit_wire)
    free(window.local_wire)
    release(&window.arena)
