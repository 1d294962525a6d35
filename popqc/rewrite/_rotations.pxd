from popqc.rewrite._window cimport Window


cdef int merge_rotations(Window* window) except -1 nogil
