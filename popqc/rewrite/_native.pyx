"""The built-in oracle as Python sees it. It releases the GIL for the whole of a window."""

cimport cython
from libc.stdint cimport uint64_t

from popqc._angles cimport angle_t
from popqc._core cimport GateSpan, span_of
from popqc._memory cimport release
from popqc.circuit._pairs cimport pairs_of
from popqc.rewrite._cliffords cimport alphabet_named
from popqc.rewrite._passes cimport END, TRANSPOSE, Pass, Workshop, converge, run_pass
from popqc.rewrite._pauli_network cimport build_pauli_network
from popqc.rewrite._search cimport search
from popqc.rewrite._window cimport free_window, load, unload


@cython.final
cdef class Rewriter:
    """One worker's scratch memory. Only one thread may use it at a time.

    Every method returns the new gates, the global phase shed, and how far angles moved.
    """

    cdef Workshop shop
    cdef object pairs

    def __cinit__(self, angle_t tolerance, pairs=None):
        self.pairs, self.shop.window.pairs = pairs, pairs_of(pairs)
        self.shop.window.drift.tolerance = tolerance
        self.shop.alphabet = alphabet_named("nam")

    def __dealloc__(self):
        free_window(&self.shop.window)
        release(&self.shop.networks.arena)

    def optimize(self, gates, int level):
        cdef GateSpan given = span_of(gates)
        with nogil:
            self._begin(given)
            converge(&self.shop, level)
        return self._finish(given)

    def apply(self, gates, passes, uint64_t seed=0):
        """Run each pass once. With a seed they also make random moves that cost no gate."""
        cdef GateSpan given = span_of(gates)
        cdef bytes listed = bytes([*passes, END])
        cdef const char* step = listed
        with nogil:
            self._begin(given)
            self.shop.window.random = seed
            while step[0] != END:
                run_pass(&self.shop, <Pass>step[0])
                step += 1
        return self._finish(given)

    def search(self, gates, size_t patience, size_t most_steps, uint64_t seed):
        """Wander among circuits of about the same cost, and return the shortest one seen."""
        cdef GateSpan given = span_of(gates)
        with nogil:
            self._begin(given)
            search(&self.shop, patience, most_steps, seed)
        return self._finish(given)

    def resynthesize(self, gates, double discount, bint backwards):
        """Rebuild basic gates on at most 64 qubits as a Pauli network, then run level 2.

        The result may be longer. It is the input if the network turns out to be hopeless.
        """
        cdef GateSpan given = span_of(gates)
        with nogil:
            self._begin(given)
            if backwards:
                run_pass(&self.shop, TRANSPOSE)
            if build_pauli_network(&self.shop.window, discount):
                converge(&self.shop, 2)
        return self._finish(given)

    cdef int _begin(self, GateSpan given) except -1 nogil:
        self.shop.transposed = False
        return load(&self.shop.window, given)

    cdef tuple _finish(self, GateSpan given):
        if self.shop.transposed:
            run_pass(&self.shop, TRANSPOSE)
        return unload(&self.shop.window, given)
