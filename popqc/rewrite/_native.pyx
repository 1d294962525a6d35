"""Runs the passes on a window, without the GIL, until they find nothing more."""

cimport cython
from libc.stdint cimport uint64_t

from popqc._angles cimport angle_t
from popqc._core cimport GateSpan, span_of
from popqc._memory cimport release
from popqc.circuit._pairs cimport pairs_of
from popqc.rewrite._cancel cimport cancel
from popqc.rewrite._cliffords cimport Alphabet, alphabet_named
from popqc.rewrite._euler cimport resynthesize_runs
from popqc.rewrite._fold cimport fold_phases
from popqc.rewrite._gauge cimport regauge
from popqc.rewrite._networks cimport Networks
from popqc.rewrite._rotations cimport merge_rotations
from popqc.rewrite._window cimport Window, free_window, load, transpose, unload


@cython.final
cdef class Rewriter:
    """One worker's scratch memory. Only one thread may use it at a time."""

    cdef Window window
    cdef Networks networks
    cdef const Alphabet* alphabet
    cdef object pairs

    def __cinit__(self, angle_t tolerance, pairs=None):
        self.pairs, self.window.pairs = pairs, pairs_of(pairs)
        self.window.drift.tolerance = tolerance
        self.alphabet = alphabet_named("nam")

    def __dealloc__(self):
        free_window(&self.window)
        release(&self.networks.arena)

    def run(self, gates, bytes passes not None, bytes cycle=b"", uint64_t seed=0):
        cdef GateSpan given = span_of(gates)
        cdef const char* first = passes
        cdef const char* again = cycle
        cdef size_t size = -1
        with nogil:
            load(&self.window, given)
            self.window.random = seed
            self.run_passes(first)
            while self.window.gates.size < size:
                size = self.window.gates.size
                self.run_passes(again)
        return unload(&self.window, given)

    cdef int run_passes(self, const char* letter) except -1 nogil:
        cdef Window* window = &self.window
        while letter[0]:
            if letter[0] == c'c':
                cancel(window)
            elif letter[0] == c'e':
                resynthesize_runs(window)
            elif letter[0] == c'g':
                regauge(window, self.alphabet, False)
            elif letter[0] == c'f':
                fold_phases(window, NULL)
            elif letter[0] == c'b':
                fold_phases(window, &self.networks)
            elif letter[0] == c'r':
                merge_rotations(window)
            elif letter[0] == c't':
                transpose(window)
            letter += 1
        return 0
