"""The stretches of a window between its fences, and their qubits renumbered from 0."""

from libc.stdint cimport uint64_t

from popqc._core cimport CX, TOMBSTONE, Gate, GateSpan, control_of, has_qubit, is_fence, span_of

import numpy as np

from popqc._core import GATE


def split_at_fences(window):
    """Return the parts of the window in order, each with whether it consists of fence records."""
    cdef GateSpan span = span_of(window)
    cdef size_t start = 0, end
    parts = []
    for end in range(1, span.size + 1):
        if end == span.size or is_fence(&span.data[end]) != is_fence(&span.data[start]):
            parts.append((window[start:end], is_fence(&span.data[start])))
            start = end
    return parts


def qubits_in_order(gates):
    """The qubits in the order of their first use."""
    cdef GateSpan span = span_of(gates)
    cdef const Gate* gate
    cdef dict seen = {}
    for gate in span.data[:span.size]:
        if gate.kind == CX:
            seen[control_of(gate)] = None
        if has_qubit(gate):
            seen[gate.wire] = None
    return list(seen)


def relabelled(gates, new_numbers):
    """Return the gates with each qubit q moved to new_numbers[q]."""
    cdef GateSpan span = span_of(gates)
    moved = np.empty(span.size, GATE)
    cdef Gate* out = <Gate*>span_of(moved).data
    cdef size_t i
    for i in range(span.size):
        out[i] = span.data[i]
        if has_qubit(&out[i]):
            out[i].wire = new_numbers[<object>out[i].wire]
        if out[i].kind == CX:
            out[i].arg = new_numbers[<object>out[i].arg]
    return moved


def are_basic_within(gates, uint64_t qubits):
    """Tell whether all records are well-formed basic gates on the first `qubits` qubits."""
    cdef GateSpan span = span_of(gates)
    cdef const Gate* gate
    for gate in span.data[:span.size]:
        if gate.kind == TOMBSTONE or is_fence(gate) or gate.wire >= qubits:
            return False
        if gate.kind == CX and (gate.arg >= qubits or gate.arg == gate.wire):
            return False
    return True
