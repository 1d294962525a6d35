from libc.stdint cimport uint64_t

from popqc.rewrite._passes cimport Workshop


cdef int search(Workshop* shop, size_t patience, size_t most_steps, uint64_t seed) except -1 nogil
