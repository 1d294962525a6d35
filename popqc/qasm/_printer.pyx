"""Prints records as statements. What they are called is decided by `writer`."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from popqc._angles cimport signed_turns
from popqc._core cimport (
    BIT, CALL, CLOSE, CX, H, MARK, OPEN, PARAM, QUBIT, RZ, Gate, GateSpan, call_length, control_of,
    param_turns, span_of, wire_t,
)
from popqc._memory cimport Arena, grow, release, take_zeroed
from popqc.qasm._numerals cimport LONGEST_NUMERAL, put_angle, put_integer

from popqc.circuit import operations

cdef size_t BARRIER = operations.BARRIER

cdef enum:
    WORD = 8  # Texts are padded to this many bytes, so that a short one is copied in one move.


cdef struct Text:
    const char* bytes
    size_t length


cdef struct Label:
    # How the wires of a register are written: the prefix, the index unless scalar, the suffix.
    wire_t first
    Text prefix
    Text suffix
    bint scalar


cdef struct Labels:
    Label* registers
    size_t count


cdef struct Page:
    char* bytes
    size_t size
    size_t capacity
    size_t depth  # Open blocks.
    Text condition  # What precedes each statement of an open block in OpenQASM 2.


@cython.final
cdef class Printer:
    """`names` has the text of each operation. A label is (first wire, prefix, suffix, scalar)."""

    cdef Arena arena
    cdef Text* names
    cdef Labels qubits
    cdef Labels bits
    cdef size_t longest  # An upper bound on the text of one record.
    cdef int version

    def __cinit__(self, int version, names, qubit_labels, bit_labels):
        self.version = version
        self.names = <Text*>take_zeroed(&self.arena, len(names), sizeof(Text))
        for number, name in enumerate(names):
            self.names[<size_t>number] = self._text(name)
        self.qubits, self.bits = self._labels(qubit_labels), self._labels(bit_labels)

    def __dealloc__(self):
        release(&self.arena)

    def print(self, gates):
        """The records must not begin or end within an instruction or a block."""
        cdef GateSpan span = span_of(gates)
        cdef Page page
        memset(&page, 0, sizeof(Page))
        try:
            with nogil:
                self._print(&page, span)
            return PyBytes_FromStringAndSize(page.bytes, page.size)
        finally:
            free(page.bytes)

    cdef Text _text(self, str text) except *:
        cdef bytes encoded = text.encode()
        cdef size_t length = len(encoded)
        cdef char* copy = <char*>take_zeroed(&self.arena, length + WORD, 1)
        self.longest = max(self.longest, 4 * (length + LONGEST_NUMERAL))
        return Text(<char*>memcpy(copy, <const char*>encoded, length), length)

    cdef Labels _labels(self, given) except *:
        cdef Label* labels = <Label*>take_zeroed(&self.arena, len(given), sizeof(Label))
        for place, (first, prefix, suffix, scalar) in enumerate(given):
            labels[<size_t>place] = Label(first, self._text(prefix), self._text(suffix), scalar)
        return Labels(labels, len(given))

    cdef int _print(self, Page* page, GateSpan gates) except -1 nogil:
        cdef const Gate* gate = gates.data
        cdef const Gate* end = gate + gates.size
        cdef size_t length, needed
        cdef char* out
        grow(&page.bytes, &page.capacity, 20 * gates.size, 1)
        while gate < end:
            length = call_length(gate, end) if gate.kind == CALL else 1
            needed = page.size + length * self.longest + 2 * page.depth
            if needed > page.capacity:
                grow(&page.bytes, &page.capacity, needed, 1)
            out = page.bytes + page.size
            if gate.kind < CALL:
                out = self._put_basic(out, gate)
            elif gate.kind == MARK:
                out = self._put_mark(out, page, gate)
            elif gate.arg == BARRIER and self.version == 2:
                # OpenQASM 2 allows it no condition, and it needs none.
                out = self._put_call(out, gate, length)
            else:
                out = self._put_call(self._put_indent(out, page), gate, length)
            page.size = out - page.bytes
            gate += length
        return 0

    cdef inline char* _put_basic(self, char* out, const Gate* gate) noexcept nogil:
        out = _put(out, self.names[gate.kind - H])
        if gate.kind == RZ:
            out = _put_byte(put_angle(_put_byte(out, c'('), signed_turns(gate.arg)), c')')
        out = _put_byte(out, c' ')
        if gate.kind == CX:
            out = _put_byte(_put_wire(out, &self.qubits, control_of(gate)), c',')
        return _end_statement(_put_wire(out, &self.qubits, gate.wire))

    cdef char* _put_call(self, char* out, const Gate* call, size_t length) noexcept nogil:
        cdef size_t i, qubits = 1
        cdef bint has_result = length > 1 and call[1].kind == BIT
        if has_result and self.version == 3:
            out = _put(_put_wire(out, &self.bits, call[1].wire), Text(b" = \0\0\0\0\0", 3))
        out = _put(out, self.names[call.arg])
        while qubits < length and call[qubits].kind == QUBIT:
            qubits += 1
        if call[length - 1].kind == PARAM:
            for i in range(qubits, length):
                out = _put_byte(out, c'(' if i == qubits else c',')
                out = put_angle(out, param_turns(&call[i]))
            out = _put_byte(out, c')')
        for i in range(qubits):
            out = _put_wire(_put_byte(out, c',' if i else c' '), &self.qubits, call[i].wire)
        if has_result and self.version == 2:
            out = _put_wire(_put(out, Text(b" -> \0\0\0\0", 4)), &self.bits, call[1].wire)
        return _end_statement(out)

    cdef char* _put_mark(self, char* out, Page* page, const Gate* mark) noexcept nogil:
        if self.version == 2:
            page.condition = self.names[mark.arg]
            return out
        page.depth -= mark.wire != OPEN
        out = _put_byte(_put(self._put_indent(out, page), self.names[mark.arg]), c'\n')
        page.depth += mark.wire != CLOSE
        return out

    cdef inline char* _put_indent(self, char* out, Page* page) noexcept nogil:
        if page.condition.length:
            return _put(out, page.condition)
        return <char*>memset(out, c' ', 2 * page.depth) + 2 * page.depth


cdef inline char* _put(char* out, Text text) noexcept nogil:
    if text.length <= WORD:
        memcpy(out, text.bytes, WORD)
    else:
        memcpy(out, text.bytes, text.length)
    return out + text.length


cdef inline char* _put_byte(char* out, char byte) noexcept nogil:
    out[0] = byte
    return out + 1


cdef inline char* _end_statement(char* out) noexcept nogil:
    return _put_byte(_put_byte(out, c';'), c'\n')


cdef inline char* _put_wire(char* out, const Labels* labels, wire_t wire) noexcept nogil:
    cdef const Label* label = labels.registers
    cdef size_t count = labels.count, half
    while count > 1:
        half = count // 2
        label += half if label[half].first <= wire else 0
        count -= half
    out = _put(out, label.prefix)
    return out if label.scalar else _put(put_integer(out, wire - label.first), label.suffix)
