from popqc.rewrite._cliffords cimport Alphabet
from popqc.rewrite._window cimport Window


# With `as_cz`, the CX records of the result stand for CZ gates.
cdef int regauge(Window* window, const Alphabet* alphabet, bint as_cz) except -1 nogil
