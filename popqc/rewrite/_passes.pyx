"""All passes by name, and the order of those that make up levels 1 and 2.

No pass adds a CX or a non-Clifford rotation.
"""

from popqc.rewrite._cancel cimport cancel
from popqc.rewrite._euler cimport resynthesize_runs
from popqc.rewrite._fold cimport fold_for_depth, fold_phases
from popqc.rewrite._gauge cimport regauge
from popqc.rewrite._rotations cimport merge_rotations
from popqc.rewrite._schedule cimport schedule
from popqc.rewrite._shuffle cimport shuffle
from popqc.rewrite._window cimport transpose

cdef Pass LEVEL_1[4]
LEVEL_1[:] = [CANCEL, EULER, FOLD, END]
cdef Pass LEVEL_2[6]
LEVEL_2[:] = [BLOCKS, ROTATIONS, GAUGE, EULER, TRANSPOSE, END]


cdef int run_pass(Workshop* shop, Pass step) except -1 nogil:
    if step == CANCEL:
        cancel(&shop.window)
    elif step == EULER:
        resynthesize_runs(&shop.window)
    elif step == FOLD or step == BLOCKS:
        fold_phases(&shop.window, &shop.networks if step == BLOCKS else NULL)
    elif step == ROTATIONS:
        merge_rotations(&shop.window)
    elif step == GAUGE:
        regauge(&shop.window, shop.alphabet, False)
    elif step == SCHEDULE:
        schedule(&shop.window)
    elif step == IDLE_SLOTS:
        fold_for_depth(&shop.window)
    elif step == SHUFFLE:
        shuffle(&shop.window)
    elif step == TRANSPOSE:
        transpose(&shop.window)
        shop.transposed = not shop.transposed
    return 0


cdef int converge(Workshop* shop, int level) except -1 nogil:
    """Go round the level's passes until each has run once since the last gain."""
    cdef const Pass* cycle = LEVEL_2
    cdef size_t length = 0, step = 0, idle = 0, size
    if level == 1:
        cycle = LEVEL_1
    while cycle[length] != END:
        length += 1
    while idle < length:
        size = shop.window.gates.size
        run_pass(shop, cycle[step % length])
        idle = 0 if shop.window.gates.size < size else idle + 1
        step += 1
    return 0
