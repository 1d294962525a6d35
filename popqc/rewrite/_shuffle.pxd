from popqc.rewrite._window cimport Window


cdef void shuffle(Window* window) noexcept nogil
