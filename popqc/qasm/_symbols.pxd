from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp

from popqc.qasm._scanner cimport Name


cpdef enum Meaning:
    UNDECLARED = 0
    GATE_NAME = 1  # `index` numbers a definition.
    QUBITS = 2  # `index` is the first wire.
    BITS = 3
    FORMAL_QUBIT = 4
    FORMAL_PARAM = 5
    FREE_PARAM = 6  # An `input`.
    CONSTANT = 7  # `index` is 0 for e, and otherwise a multiple of π.
    FUNCTION = 8  # `index` is an opcode.
    MEASURE_WORD = 9  # `index` numbers the operation.


cdef struct Symbol:
    Name name  # Its text belongs to the table.
    Meaning meaning
    uint32_t index
    uint32_t size
    bint scalar


cdef struct SymbolTable:
    Symbol* slots  # Open addressing, at most half full.
    size_t mask


cdef class Symbols:
    cdef SymbolTable table
    cdef list _texts

    cdef int _fill(self, size_t slots, SymbolTable source) except -1


cdef inline Symbol* look_up(const SymbolTable* table, Name name) noexcept nogil:
    """Return the name's slot, which is UNDECLARED if the name is."""
    cdef size_t place = name.key * <uint64_t>0x9E3779B97F4A7C15ULL >> 32
    cdef Symbol* symbol
    while True:
        symbol = &table.slots[place & table.mask]
        if symbol.name.key == name.key and symbol.name.length == name.length:
            if name.length < 8 or memcmp(symbol.name.text, name.text, name.length) == 0:
                return symbol
        elif symbol.name.length == 0:
            return symbol
        place += 1
