# A cache from the text of a statement to the records that it gave, which lie in the output.

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr, memcpy

from popqc._angles cimport angle_t
from popqc._core cimport GateList, reserve

cdef enum:
    REPEAT_BITS = 12
    REPEATS = 4096
    LONGEST_REPEAT = 256
    LEAST_TEXT = 16384  # Less text does not repay the table.


cdef struct Repeat:
    const uint8_t* text  # Borrowed, as are the records; both hold within one generation.
    uint64_t generation
    size_t first
    uint32_t count
    uint32_t length
    angle_t phase
    int64_t cost


cdef inline uint64_t _word(const uint8_t* text) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, text, 8)
    return word


cdef inline uint64_t _last_word(const uint8_t* text, size_t length) noexcept nogil:
    """The eight bytes that end the text, or all of it if it is shorter."""
    cdef const uint8_t* masks = b"\377\377\377\377\377\377\377\0\0\0\0\0\0\0"
    return _word(text + length - 8) if length >= 8 else _word(text) & _word(masks + 7 - length)


cdef inline size_t statement_length(const uint8_t* text, size_t available) noexcept nogil:
    """The length up to and with the next semicolon, or zero if that is not to be cached."""
    if available < LONGEST_REPEAT:
        return 0
    cdef const uint8_t* end = <const uint8_t*>memchr(text, c';', LONGEST_REPEAT)
    return 0 if end == NULL else end + 1 - text


cdef inline Repeat* slot_for(Repeat* table, const uint8_t* text, size_t length) noexcept nogil:
    cdef uint64_t factor = 0x9E3779B97F4A7C15ULL, key = _last_word(text, length) * factor
    cdef size_t at = 0
    while at + 8 < length:
        key = (key ^ key >> 29 ^ _word(text + at)) * factor
        at += 8
    return &table[(key ^ key >> 29) * factor >> (64 - REPEAT_BITS)]


cdef inline bint matches(const Repeat* known, const uint8_t* text, size_t length) noexcept nogil:
    if known.length != length:
        return False
    cdef uint64_t difference = _last_word(known.text, length) ^ _last_word(text, length)
    cdef size_t at = 0
    while at + 8 < length:
        difference |= _word(known.text + at) ^ _word(text + at)
        at += 8
    return difference == 0


cdef inline int replay(Repeat* known, GateList* out, const uint8_t* text) except -1 nogil:
    """Append the records again. The entry moves to this copy, which is the warmer in the cache."""
    cdef size_t i
    reserve(out, known.count)
    for i in range(known.count):
        out.data[out.size + i] = out.data[known.first + i]
    known.text, known.first = text, out.size
    out.size += known.count
    return 0
