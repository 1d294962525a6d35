"""A table of names that Python code fills, and that compiled code reads without the GIL."""

from libc.stdlib cimport calloc, free

from popqc.qasm._scanner cimport Scanner, scan_name


cdef class Symbols:
    def __cinit__(self):
        self._texts = []
        self._resize(16)

    def __dealloc__(self):
        free(self.table.slots)

    def declare(self, str name, Meaning meaning, uint32_t index, uint32_t size=0, bint scalar=False):
        """Add a name, or change its meaning."""
        cdef bytes text = name.encode()
        cdef Scanner scanner = Scanner(text, 0, len(text))
        cdef Name scanned = scan_name(&scanner)
        if scanned.length == 0:
            raise ValueError(f"{name!r} is not a name")
        self._texts.append(text)
        if 2 * <size_t>len(self._texts) > self.table.mask:
            self._resize(4 * (self.table.mask + 1))
        look_up(&self.table, scanned)[0] = Symbol(scanned, meaning, index, size, scalar)

    cdef int _resize(self, size_t slots) except -1:
        cdef SymbolTable larger = SymbolTable(<Symbol*>calloc(slots, sizeof(Symbol)), slots - 1)
        cdef size_t place
        if larger.slots == NULL:
            raise MemoryError
        for place in range(self.table.mask + 1 if self.table.slots else 0):
            if self.table.slots[place].name.length:
                look_up(&larger, self.table.slots[place].name)[0] = self.table.slots[place]
        free(self.table.slots)
        self.table = larger
        return 0
