"""Translates basic gates into any basis with free angles, in linear time.

`_blocks` chooses the entanglers of each two-qubit block, and `_speller` merges and respells what
lies between them. An entangler couples its qubits in the direction of a CX of its block, so a
routed circuit stays routed.
"""

cimport cython
from libc.string cimport memset

from popqc._core cimport (
    CX, TOMBSTONE, RecordSpan, append, control_of, has_qubit, is_fence, span_of, wire_t,
)
from popqc.native.translation._blocks cimport put_block
from popqc.native.translation._entanglers cimport Couplers, find_couplers
from popqc.native.translation._schemes cimport Schemes, find_schemes
from popqc.native.translation._sequences cimport Sequence
from popqc.native.translation._speller cimport Speller, flush, put_gate
from popqc.native.translation._virtual_z cimport VirtualZ
from popqc.native.two_qubit._block cimport LONGEST_CORE, Block, find_core
from popqc.native.two_qubit._graph cimport Node, link_gates
from popqc.native.workspace._workspace cimport (
    Entangler, Workspace, begin_pass, end_pass, free_workspace, load, prices_of, unload,
)
from popqc.support._angles cimport angle_t
from popqc.support._memory cimport take_zeroed

from functools import lru_cache

from popqc.native.prices import Prices


@cython.final
cdef class _Tables:
    """A basis, in a form that needs no GIL."""

    cdef Schemes schemes
    cdef Couplers couplers
    cdef Entangler kind
    cdef bint has_virtual_z

    def __cinit__(self, basis):
        find_schemes(&self.schemes, basis)
        find_couplers(&self.couplers, basis)
        self.kind = prices_of(Prices(entangler=basis.entangler_kind)).entangler
        self.has_virtual_z = basis.has_virtual_z
        if self.schemes.count == 0:
            raise ValueError(f"the basis {basis.name} has no free angles")


cdef object _tables_of = lru_cache(maxsize=16)(_Tables)


def translate_gates(gates, basis, angle_t tolerance):
    """Return the gates in `basis`, the phase, and how far angles moved."""
    cdef RecordSpan given = span_of(gates)
    cdef _Tables tables = _tables_of(basis)
    cdef Workspace work
    memset(&work, 0, sizeof(Workspace))
    work.drift.tolerance = tolerance
    cdef Speller speller = Speller(&work, &tables.schemes, &tables.couplers, NULL, NULL)
    try:
        with nogil:
            load(&work, given)
            if work.gates.size:
                _translate(&speller, tables.kind, tables.has_virtual_z)
        return unload(&work, given)
    finally:
        free_workspace(&work)


cdef int _translate(Speller* speller, Entangler kind, bint has_virtual_z) except -1 nogil:
    cdef Workspace* work = speller.work
    begin_pass(work, 2 * work.gates.size)
    speller.waiting = <Sequence*>take_zeroed(&work.arena, work.wires, sizeof(Sequence))
    if has_virtual_z:
        speller.virtual_z = <VirtualZ*>take_zeroed(&work.arena, work.wires, sizeof(VirtualZ))
    cdef Node* node = link_gates(work)
    while node != NULL:
        if is_fence(&node.gate):
            node = _put_fences(speller, node)
            continue
        if node.gate.kind == CX:
            _put_from(speller, node, kind)
        elif node.gate.kind != TOMBSTONE:
            put_gate(speller, node.gate.wire, node.gate)
        node = node.next
    cdef wire_t wire
    for wire in range(work.wires):
        flush(speller, wire)
    end_pass(work)
    return 0


cdef int _put_from(Speller* speller, Node* first, Entangler kind) except -1 nogil:
    """Put the block that begins with this CX, whose gates then become tombstones."""
    cdef Block block
    block.wires[0], block.wires[1], block.entangler = control_of(&first.gate), first.gate.wire, kind
    find_core(&block, first, LONGEST_CORE)
    cdef int place
    for place in range(block.size):
        block.nodes[place].gate.kind = TOMBSTONE
    return put_block(speller, block.gates, block.size, block.wires, kind)


cdef Node* _put_fences(Speller* speller, Node* first) except? NULL nogil:
    """Emit a stretch of fence records, after the sequences that end in it. Return its end."""
    cdef Node* end = first
    while end != NULL and is_fence(&end.gate):
        if has_qubit(&end.gate):
            flush(speller, end.gate.wire)
        end = end.next
    while first != end:
        append(&speller.work.out, first.gate)
        first = first.next
    return end
