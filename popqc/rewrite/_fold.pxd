from popqc.rewrite._networks cimport Networks
from popqc.rewrite._window cimport Window


# Blocks of the skeleton are rebuilt unless `networks` is NULL.
cdef int fold_phases(Window* window, Networks* networks) except -1 nogil
cdef int fold_for_depth(Window* window) except -1 nogil
