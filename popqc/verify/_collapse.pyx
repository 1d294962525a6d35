"""Collapses a circuit and the inverse of another, as Pauli rotations followed by one Clifford.

Rotations about the same string merge when all between them commute with it, and a sum that is a
Clifford joins the frame. If no rotation is left and the frame is the identity, the circuits are
equal. That takes polynomial time at any width. A fence stands for an unknown operator on its
wire, which only its own mirror image can cancel.
"""

cimport cython
from libc.stdint cimport uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from popqc._angles cimport (
    QUARTER_TURN, angle_t, is_clifford, magnitude, nearest_multiple,
)
from popqc._core cimport (
    CX, H, RZ, X, Gate, GateSpan, control_of, has_qubit, span_of, trailing_zeros,
)
from popqc._memory cimport Arena, grow, release, take, take_zeroed
from popqc.rewrite._pauli cimport (
    Frame, anticommute, axis_hash, copy_pauli, frame_cx, frame_h, frame_rz, frame_x, multiply_by,
    opposite, pauli_t, pauli_words, reset_column, same_axis, x_row, z_row,
)
from popqc.rewrite._window cimport table_size


cdef struct Entry:
    # A rotation, or one of the two strings of a fence record. Live entries form a linked list.
    angle_t angle
    uint64_t key
    size_t fence  # The number of the record's pair, plus one, or 0 for a rotation.
    size_t earlier
    size_t later
    size_t older  # In the same bucket.
    bint live


@cython.final
cdef class Collapse:
    """`tolerance` is how far a sum may be from a Clifford's angle and still count as one."""

    cdef Arena arena
    cdef Frame frame
    cdef size_t qubits
    cdef Entry* entries  # Entry 0 is both ends of the list.
    cdef size_t count
    cdef size_t capacity
    cdef uint64_t* strings  # By entry.
    cdef size_t strings_capacity
    cdef size_t* buckets
    cdef size_t bucket_mask
    cdef pauli_t spare
    cdef angle_t tolerance
    cdef readonly size_t left
    """The entries that have not collapsed."""
    cdef readonly double moved

    def __cinit__(self, size_t qubits, size_t gates, angle_t tolerance):
        cdef size_t column
        self.qubits, self.tolerance, self.frame.words = qubits, tolerance, qubits // 64 + 1
        cdef size_t string_size = pauli_words(self.frame.words) * sizeof(uint64_t)
        self.frame.rows = <uint64_t*>take(&self.arena, 2 * qubits, string_size)
        self.spare = <pauli_t>take(&self.arena, 1, string_size)
        self.bucket_mask = table_size(gates // 2) - 1
        self.buckets = <size_t*>take_zeroed(&self.arena, self.bucket_mask + 1, sizeof(size_t))
        grow(&self.entries, &self.capacity, 1, sizeof(Entry))
        memset(self.entries, 0, sizeof(Entry))
        self.count = 1
        for column in range(qubits):
            reset_column(self.frame, column)

    def __dealloc__(self):
        release(&self.arena)
        free(self.entries)
        free(self.strings)

    def apply(self, gates):
        """Append gates, whose qubits must all be below `qubits`."""
        cdef GateSpan span = span_of(gates)
        cdef size_t i
        with nogil:
            for i in range(span.size):
                self._add_gate(span.data[i], False)

    def undo(self, gates, angle_t slack=0):
        """Append the inverse of gates.

        With `slack`, an rz that comes that close to cancelling a rotation is taken to do so
        exactly, and its angle is corrected in the array.
        """
        cdef GateSpan span = span_of(gates)
        cdef Gate* gate = <Gate*>span.data + span.size
        with nogil:
            while gate > span.data:
                gate -= 1
                if slack and gate.kind == RZ:
                    self._correct(gate, slack)
                self._add_gate(gate[0], True)

    def cycle(self):
        """Carry rotations from the front to the back while that merges some.

        This conjugates the whole, which cannot change whether it is the identity.
        """
        cdef size_t patience = self.left, left
        with nogil:
            while patience and self.left and not self.entries[self.entries[0].later].fence:
                left = self.left
                self._carry_first()
                patience = self.left if self.left < left else patience - 1

    def frame_is_identity(self):
        cdef size_t row, word, words = self.frame.words
        cdef pauli_t string
        cdef uint64_t bit
        for row in range(2 * self.qubits):
            string, bit = self.frame.rows + row * pauli_words(words), <uint64_t>1 << row // 2 % 64
            for word in range(2 * words):
                if string[word] != (bit if word == row % 2 * words + row // 128 else 0):
                    return False
            if string[2 * words] % 4:
                return False
        return True

    def rest(self):
        """Return the rotations that are left as (x, z, k, angle), or None if a fence is."""
        cdef size_t entry = self.entries[0].later
        rotations = []
        while entry:
            if self.entries[entry].fence:
                return None
            rotations.append((*self._integers(self._string(entry)), self.entries[entry].angle))
            entry = self.entries[entry].later
        return rotations

    def rows(self):
        """Return C†PC as (x, z, k), for P the X and then the Z of each qubit."""
        cdef size_t row, size = pauli_words(self.frame.words)
        return [self._integers(self.frame.rows + row * size) for row in range(2 * self.qubits)]

    cdef tuple _integers(self, pauli_t string):
        cdef size_t word, words = self.frame.words
        x = z = 0
        for word in reversed(range(words)):
            x, z = x << 64 | string[word], z << 64 | string[words + word]
        return x, z, string[2 * words] % 4

    cdef inline pauli_t _string(self, size_t entry) noexcept nogil:
        return self.strings + entry * pauli_words(self.frame.words)

    cdef int _add_gate(self, Gate gate, bint inverse) except -1 nogil:
        cdef angle_t angle = -gate.arg if inverse else gate.arg
        if gate.kind == H:
            frame_h(self.frame, gate.wire)
        elif gate.kind == X:
            frame_x(self.frame, gate.wire)
        elif gate.kind == CX:
            frame_cx(self.frame, control_of(&gate), gate.wire)
        elif gate.kind == RZ:
            frame_rz(self.frame, gate.wire, self._rotate(z_row(self.frame, gate.wire), angle))
        elif has_qubit(&gate):
            self._add_fence(&gate, inverse)
        return 0

    cdef size_t _push(self, pauli_t string, angle_t angle, size_t fence) except 0 nogil:
        cdef size_t entry = self.count, words = self.frame.words
        grow(&self.entries, &self.capacity, entry + 1, sizeof(Entry))
        grow(&self.strings, &self.strings_capacity, (entry + 1) * pauli_words(words), 8)
        cdef uint64_t key = axis_hash(string, words)
        cdef size_t* bucket = &self.buckets[key & self.bucket_mask]
        self.entries[entry] = Entry(angle, key, fence, self.entries[0].earlier, 0, bucket[0], True)
        self.entries[self.entries[0].earlier].later = entry
        self.entries[0].earlier = bucket[0] = entry
        copy_pauli(self._string(entry), string, words)
        self.count += 1
        self.left += 1
        return entry

    cdef void _drop(self, size_t index) noexcept nogil:
        cdef Entry* entry = &self.entries[index]
        self.entries[entry.earlier].later = entry.later
        self.entries[entry.later].earlier = entry.earlier
        entry.live = False
        self.left -= 1

    cdef size_t _latest(self, pauli_t string) noexcept nogil:
        cdef uint64_t key = axis_hash(string, self.frame.words)
        cdef size_t* link = &self.buckets[key & self.bucket_mask]
        while link[0]:
            if not self.entries[link[0]].live:
                link[0] = self.entries[link[0]].older
            elif same_axis(self._string(link[0]), string, self.frame.words):
                break
            else:
                link = &self.entries[link[0]].older
        return link[0]

    cdef bint _reaches(self, size_t entry, pauli_t string) noexcept nogil:
        """Tell whether the string commutes with everything after the entry."""
        entry = self.entries[entry].later
        while entry and not anticommute(self._string(entry), string, self.frame.words):
            entry = self.entries[entry].later
        return entry == 0

    cdef size_t _twin(self, pauli_t axis) noexcept nogil:
        """The rotation with which one about `axis` would merge, or 0."""
        cdef size_t twin = self._latest(axis)
        return twin if twin and not self.entries[twin].fence and self._reaches(twin, axis) else 0

    cdef inline angle_t _angle_about(self, size_t entry, pauli_t axis) noexcept nogil:
        cdef angle_t angle = self.entries[entry].angle
        return -angle if opposite(self._string(entry), axis, self.frame.words) else angle

    cdef angle_t _rotate(self, pauli_t axis, angle_t angle) except? 1 nogil:
        """Append a rotation. Return the Clifford angle that the frame is to take instead."""
        if is_clifford(angle):
            return angle
        cdef size_t twin = self._twin(axis)
        if twin:
            angle += self._angle_about(twin, axis)
            self._drop(twin)
        cdef angle_t clifford = nearest_multiple(angle, QUARTER_TURN)
        if magnitude(angle - clifford) > self.tolerance:
            self._push(axis, angle, 0)
            return 0
        self.moved += <double>magnitude(angle - clifford)
        return clifford

    cdef void _correct(self, Gate* gate, angle_t slack) noexcept nogil:
        cdef pauli_t axis = z_row(self.frame, gate.wire)
        cdef size_t twin = self._twin(axis)
        cdef angle_t excess = (self._angle_about(twin, axis) if twin else 0) - gate.arg
        excess -= nearest_multiple(excess, QUARTER_TURN)
        if magnitude(excess) <= slack:
            gate.arg += excess

    cdef int _add_fence(self, const Gate* fence, bint inverse) except -1 nogil:
        cdef pauli_t x = x_row(self.frame, fence.wire), z = z_row(self.frame, fence.wire)
        cdef size_t number = fence.arg + 1, twin = self._latest(x) if inverse else 0
        cdef size_t words = self.frame.words
        if twin and self.entries[twin].fence == number and self.entries[twin].later == twin + 1:
            if (
                self.entries[twin + 1].fence == number
                and same_axis(self._string(twin + 1), z, words)
                and not opposite(self._string(twin), x, words)
                and not opposite(self._string(twin + 1), z, words)
                and self._reaches(twin + 1, x)
                and self._reaches(twin + 1, z)
            ):
                self._drop(twin)
                self._drop(twin + 1)
                return 0
        self._push(x, 0, number)
        self._push(z, 0, number)
        return 0

    cdef int _carry_first(self) except -1 nogil:
        cdef size_t first = self.entries[0].later
        cdef angle_t angle = self.entries[first].angle
        self._through_frame(self._string(first))
        self._drop(first)
        self._turn_frame(self.spare, self._rotate(self.spare, angle) // QUARTER_TURN)
        return 0

    cdef void _through_frame(self, pauli_t string) noexcept nogil:
        """Set `spare` to C†PC, as the product of the rows of P's letters."""
        cdef size_t word, column, words = self.frame.words
        cdef uint64_t bits
        memset(self.spare, 0, 2 * words * sizeof(uint64_t))
        self.spare[2 * words] = string[2 * words]
        for word in range(2 * words):
            bits = string[word]
            while bits:
                column = word % words * 64 + trailing_zeros(bits)
                multiply_by(
                    self.spare,
                    x_row(self.frame, column) if word < words else z_row(self.frame, column),
                    words,
                )
                bits &= bits - 1

    cdef void _turn_frame(self, pauli_t axis, uint8_t quarters) noexcept nogil:
        """Put quarter turns about `axis` in front of the frame's Clifford."""
        cdef size_t row, words = self.frame.words
        cdef pauli_t string
        for row in range(2 * self.qubits if quarters else 0):
            string = self.frame.rows + row * pauli_words(words)
            if anticommute(string, axis, words):
                if quarters % 2:
                    multiply_by(string, axis, words)
                string[2 * words] -= quarters
