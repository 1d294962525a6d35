from popqc.rewrite._cliffords cimport Alphabet
from popqc.rewrite._networks cimport Networks
from popqc.rewrite._window cimport Window


cpdef enum Pass:
    END = 0  # Of a list of passes.
    CANCEL = 1
    EULER = 2
    FOLD = 3
    BLOCKS = 4  # Folds too.
    ROTATIONS = 5
    GAUGE = 6
    TRANSPOSE = 7
    SHUFFLE = 8
    SCHEDULE = 9
    IDLE_SLOTS = 10


cdef struct Workshop:
    # All that the passes need.
    Window window
    Networks networks
    const Alphabet* alphabet
    bint transposed


cdef int run_pass(Workshop* shop, Pass step) except -1 nogil
cdef int converge(Workshop* shop, int level) except -1 nogil
