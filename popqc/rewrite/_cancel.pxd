from popqc.rewrite._window cimport Window


cdef int cancel(Window* window) except -1 nogil
