"""A table of names that Python code fills, and that compiled code reads without the GIL."""

from libc.stdlib cimport calloc, free

from popqc.qasm._scanner cimport Scanner, scan_name


cdef class Symbols:
    """It starts as a copy of `base`, if that is given."""

    def __cinit__(self, Symbols base=None):
        self._texts = [] if base is None else list(base._texts)
        if base is None:
            self._fill(16, self.table)
        else:
            self._fill(base.table.mask + 1, base.table)

    def __dealloc__(self):
        free(self.table.slots)

    def declare(
        self, str name, Meaning meaning, uint32_t index, uint32_t size=0, bint scalar=False
    ):
        """Add a name, or change its meaning."""
        cdef bytes text = name.encode()
        cdef Scanner scanner = Scanner(text, 0, len(text))
        cdef Name scanned = scan_name(&scanner)
        if scanned.length == 0:
            raise ValueError(f"{name!r} is not a name")
        self._texts.append(text)
        if 2 * <size_t>len(self._texts) > self.table.mask:
            self._fill(4 * (self.table.mask + 1), self.table)
        look_up(&self.table, scanned)[0] = Symbol(scanned, meaning, index, size, scalar)

    cdef int _fill(self, size_t slots, SymbolTable source) except -1:
        """Replace the table by one of this size, with the symbols of `source`."""
        cdef SymbolTable new = SymbolTable(<Symbol*>calloc(slots, sizeof(Symbol)), slots - 1)
        cdef size_t place
        if new.slots == NULL:
            raise MemoryError
        for place in range(source.mask + 1 if source.slots else 0):
            if source.slots[place].name.length:
                look_up(&new, source.slots[place].name)[0] = source.slots[place]
        free(self.table.slots)
        self.table = new
        return 0
