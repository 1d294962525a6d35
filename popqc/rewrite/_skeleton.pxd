from libc.stdint cimport uint8_t, uint32_t, uint64_t

from popqc._angles cimport angle_t
from popqc._core cimport wire_t
from popqc.rewrite._window cimport Window, place_t

ctypedef uint32_t term_t  # Term 0 stands for every parity that is not in the table.
ctypedef place_t port_t  # Twice a node's number, plus the side: 0 target, 1 control.


cdef struct Label:
    # A parity: the XOR of one random 128-bit number for each variable in it.
    uint64_t low
    uint64_t high


cdef struct Term:
    Label label
    angle_t angle
    uint32_t appearances  # The stretches of wire that hold this parity.


cdef struct Node:
    # Node k + 1 is gate k of the window. Nodes 0 and n + 1 are the ends of all wires.
    port_t earlier[2]  # By side: the neighbours on that wire. Rotations are not linked.
    port_t later[2]
    wire_t wire[2]
    term_t arriving[2]  # By side: the parity on the wire before the node.
    term_t leaving  # The parity on side 0 after the node.
    # Twice the node's number. A rebuilt block stands at an odd position, after another node, and
    # all records in a stretch of fences stand where its last one does.
    place_t position
    place_t inserted  # The first of the steps that stand right after this node, or 0.
    uint8_t kind  # A Kind. TOMBSTONE once it has been rebuilt.
    uint8_t seen[2]  # By side: a block with this node and the next has been tried.


cdef struct Insertion:
    # One gate of a rebuilt block.
    wire_t wire[2]
    term_t leaving
    place_t following
    uint8_t kind


cdef struct Skeleton:
    # A window as its h, x, cx and fences, and a table from parity to angle. It is in the arena.
    Window* window
    Node* nodes
    place_t count
    Insertion* insertions  # Number 0 is not used.
    place_t insertion_count
    Term* terms  # Term w + 1 is the first parity of wire w.
    term_t term_count
    term_t term_capacity
    term_t* slots  # Open addressing by label.
    size_t slot_mask


cdef inline Label combine(Label a, Label b) noexcept nogil:
    a.low ^= b.low
    a.high ^= b.high
    return a


cdef inline term_t* slot_of(const Skeleton* skeleton, Label label) noexcept nogil:
    cdef size_t place = label.low
    cdef term_t* slot
    while True:
        slot = &skeleton.slots[place & skeleton.slot_mask]
        if slot[0] == 0:
            return slot
        if skeleton.terms[slot[0]].label.low == label.low:
            if skeleton.terms[slot[0]].label.high == label.high:
                return slot
        place += 1


cdef inline term_t intern(Skeleton* skeleton, Label label) noexcept nogil:
    """The caller sees to it that there is room for a new term."""
    cdef term_t* slot = slot_of(skeleton, label)
    cdef Term* term = &skeleton.terms[skeleton.term_count]
    if slot[0] == 0:
        term.label, term.angle, term.appearances = label, 0, 0
        slot[0] = skeleton.term_count
        skeleton.term_count += 1
    return slot[0]
