from popqc.rewrite._window cimport Window


cdef int schedule(Window* window) except -1 nogil
