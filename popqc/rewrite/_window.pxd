from libc.stdint cimport uint32_t, uint64_t

from popqc._angles cimport Drift, angle_t
from popqc._core cimport CX, Gate, GateList, GateSpan, reserve, wire_t
from popqc._memory cimport Arena, recycle
from popqc.circuit._pairs cimport Pairs, allows

# A position within a window, which is far shorter than 2^30 records.
ctypedef uint32_t place_t

cdef enum:
    SCRATCH_PER_GATE = 160  # About the most bytes that a pass takes on up to 64 wires.


cdef struct Window:
    # What a pass works on. It owns the lists and the arena, and is reused from call to call.
    GateList gates  # Qubits are numbered from 0 here. There are no tombstones between passes.
    GateList out  # Where a pass builds the next `gates`.
    wire_t wires
    wire_t* circuit_wire  # By wire: its number in the circuit.
    size_t circuit_wire_capacity
    wire_t* local_wire  # By qubit of the circuit: its wire plus one, or zero.
    size_t local_wire_capacity
    Pairs pairs
    angle_t phase  # The global phase that the passes have shed.
    Drift drift
    uint64_t random  # While it is not zero, passes make random moves that leave the cost unchanged.
    Arena arena  # A pass's scratch memory, which lasts until the next pass begins.


cdef int load(Window* window, GateSpan gates) except -1 nogil
cdef tuple unload(Window* window, GateSpan loaded)
cdef void transpose(Window* window) noexcept nogil
cdef void free_window(Window* window) noexcept nogil


cdef inline int begin_pass(Window* window, size_t room) except -1 nogil:
    """Make `room` in `out`, which `emit` does not check."""
    window.out.size = 0
    reserve(&window.out, room)
    return recycle(&window.arena, SCRATCH_PER_GATE * window.gates.size)


cdef inline void emit(Window* window, Gate gate) noexcept nogil:
    window.out.data[window.out.size] = gate
    window.out.size += 1


cdef inline void end_pass(Window* window) noexcept nogil:
    window.gates, window.out = window.out, window.gates


cdef inline wire_t wire_at(const Gate* gate, int side) noexcept nogil:
    """Side 0 is the gate's `wire`, and side 1 the control of a CX."""
    return <wire_t>gate.arg if side else gate.wire


cdef inline int sides(const Gate* gate) noexcept nogil:
    return 2 if gate.kind == CX else 1


cdef inline bint may_couple(const Window* window, wire_t control, wire_t target) noexcept nogil:
    if window.pairs.keys == NULL:
        return True
    return allows(&window.pairs, window.circuit_wire[control], window.circuit_wire[target])


cdef inline uint64_t scramble(uint64_t value) noexcept nogil:
    """The output function of SplitMix64."""
    value = (value ^ value >> 30) * <uint64_t>0xBF58476D1CE4E5B9ULL
    value = (value ^ value >> 27) * <uint64_t>0x94D049BB133111EBULL
    return value ^ value >> 31


cdef inline uint32_t draw(Window* window, uint32_t choices) noexcept nogil:
    """A random number below `choices`, or 0 while randomness is off."""
    if window.random == 0:
        return 0
    window.random = window.random * <uint64_t>6364136223846793005ULL | 1
    return (window.random >> 32) * choices >> 32


cdef inline size_t table_size(size_t entries) noexcept nogil:
    """A power of two for a hash table that stays at most half full."""
    cdef size_t size = 16
    while size < 2 * entries:
        size *= 2
    return size
