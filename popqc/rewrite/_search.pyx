"""A seeded random walk over circuits of about the same cost, which keeps the shortest it meets.

A step runs the passes with their ties broken at random.
"""

from libc.stdlib cimport free
from libc.string cimport memcpy

from popqc._angles cimport Drift, angle_t
from popqc._core cimport Gate, GateList, reserve
from popqc.rewrite._passes cimport (
    BLOCKS, EULER, GAUGE, ROTATIONS, SHUFFLE, TRANSPOSE, run_pass,
)
from popqc.rewrite._window cimport draw, scramble


cdef struct Snapshot:
    GateList gates
    angle_t phase
    Drift drift
    bint transposed


cdef int search(Workshop* shop, size_t patience, size_t most_steps, uint64_t seed) except -1 nogil:
    """Stop after `patience` steps without a gain."""
    cdef Snapshot best
    cdef size_t idle = 0
    best.gates = GateList(NULL, 0, 0)
    shop.window.random = scramble(seed) | 1
    try:
        _save(shop, &best)
        while idle < patience and most_steps:
            _step(shop)
            idle = 0 if shop.window.gates.size < best.gates.size else idle + 1
            most_steps -= 1
            if shop.window.gates.size <= best.gates.size:
                _save(shop, &best)
        _restore(shop, &best)
    finally:
        free(best.gates.data)
    return 0


cdef int _step(Workshop* shop) except -1 nogil:
    run_pass(shop, SHUFFLE)
    run_pass(shop, BLOCKS)
    if draw(&shop.window, 2):
        run_pass(shop, GAUGE)
    if draw(&shop.window, 4) == 0:
        run_pass(shop, ROTATIONS)
    if draw(&shop.window, 16) == 0:
        run_pass(shop, EULER)
    return run_pass(shop, TRANSPOSE)


cdef int _copy(GateList* into, const GateList* gates) except -1 nogil:
    into.size = 0
    reserve(into, gates.size)
    into.size = gates.size
    if gates.size:
        memcpy(into.data, gates.data, gates.size * sizeof(Gate))
    return 0


cdef int _save(const Workshop* shop, Snapshot* into) except -1 nogil:
    into.phase, into.drift, into.transposed = shop.window.phase, shop.window.drift, shop.transposed
    return _copy(&into.gates, &shop.window.gates)


cdef int _restore(Workshop* shop, const Snapshot* old) except -1 nogil:
    shop.window.phase, shop.window.drift, shop.transposed = old.phase, old.drift, old.transposed
    return _copy(&shop.window.gates, &old.gates)
