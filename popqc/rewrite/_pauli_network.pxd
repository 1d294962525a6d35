from popqc.rewrite._window cimport Window


# Returns whether the window was rebuilt. Each rotation counts `discount` times the one before it.
cdef int build_pauli_network(Window* window, double discount) except -1 nogil
