"""Finds the parts of a window that level 3 resynthesizes."""

from popqc._core cimport CX, H, Gate, GateSpan, control_of, has_qubit, is_fence, span_of


def narrow_stretches(gates, size_t most_qubits):
    """Cut the basic gates into stretches on few enough qubits. Return each one's start and end."""
    cdef GateSpan span = span_of(gates)
    cdef const Gate* gate
    cdef size_t place, start = 0
    cdef set qubits = set()
    stretches = []
    for place in range(span.size):
        gate = &span.data[place]
        own = (gate.wire, control_of(gate) if gate.kind == CX else gate.wire)
        qubits.update(own)
        if is_fence(gate) or <size_t>len(qubits) > most_qubits:
            stretches.append((start, place))
            start, qubits = (place + 1, set()) if is_fence(gate) else (place, set(own))
    return [(first, end) for first, end in (*stretches, (start, span.size)) if first < end]


cdef class _Block:
    cdef list places
    cdef tuple qubits
    cdef size_t last_cx
    cdef size_t couplings
    cdef bint mixed  # It has an h, and so is beyond what phase folding settles.


def two_qubit_blocks(gates, size_t fewest_gates):
    """Return the maximal blocks on two qubits that have an h and two CX gates.

    Each is (places, (control, target) of its first CX, the place at which it can be gathered).
    """
    cdef GateSpan span = span_of(gates)
    cdef const Gate* gate
    cdef _Block block
    cdef size_t place
    cdef dict open_blocks = {}, loose = {}
    blocks = []
    for place in range(span.size):
        gate = &span.data[place]
        if not has_qubit(gate):
            continue
        block = open_blocks.get(gate.wire)
        if gate.kind == CX and (block is None or block is not open_blocks.get(control_of(gate))):
            block = _begin_block((control_of(gate), gate.wire), open_blocks, loose)
            blocks.append(block)
        if is_fence(gate):
            _close(gate.wire, open_blocks)
            loose.pop(gate.wire, None)
        elif block is None:
            loose.setdefault(gate.wire, []).append(place)
        else:
            block.places.append(place)
            block.mixed |= gate.kind == H
            if gate.kind == CX:
                block.last_cx, block.couplings = place, block.couplings + 1
    return [
        (block.places, block.qubits, block.last_cx)
        for block in blocks
        if block.mixed and block.couplings > 1 and <size_t>len(block.places) >= fewest_gates
    ]


cdef void _close(qubit, dict open_blocks) except *:
    if qubit in open_blocks:
        for own in (<_Block>open_blocks[qubit]).qubits:
            del open_blocks[own]


cdef _Block _begin_block(tuple qubits, dict open_blocks, dict loose):
    cdef _Block block = _Block()
    block.qubits, block.places = qubits, []
    for qubit in qubits:
        _close(qubit, open_blocks)
        open_blocks[qubit] = block
        block.places += loose.pop(qubit, ())
    return block
