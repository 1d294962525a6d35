from popqc.rewrite._window cimport Window


cdef int resynthesize_runs(Window* window) except -1 nogil
