"""Resynthesizes runs of one-qubit gates from their matrix.

Only runs with three or more non-Clifford rotations can gain by that; `_gauge` settles the others
exactly. A run of Clifford and T gates is left alone, so that it keeps its angles.
"""

from popqc._angles cimport is_clifford, is_clifford_t
from popqc._core cimport CX, RZ, TOMBSTONE, Gate, drop_tombstones, has_qubit, wire_t
from popqc._memory cimport take, take_zeroed
from popqc.rewrite._matrices cimport Matrix, apply_gate, identity
from popqc.rewrite._synthesis cimport Word, longest_product, settle_word, shortest_word
from popqc.rewrite._window cimport begin_pass, place_t, sides, wire_at


cdef struct Run:
    place_t first
    place_t last
    place_t length
    place_t non_clifford
    bint generic  # Some angle is not a multiple of π/4.


cdef inline void _extend(
    Run* run, place_t* following, const Gate* gate, place_t place
) noexcept nogil:
    if run.length:
        following[run.last] = place
    else:
        run.first = place
    run.last = place
    run.length += 1
    run.non_clifford += gate.kind == RZ and not is_clifford(gate.arg)
    run.generic |= gate.kind == RZ and not is_clifford_t(gate.arg)


cdef void _overwrite(
    Gate* gates, const Run* run, const place_t* following, Word* word
) noexcept nogil:
    cdef place_t place = run.first, step
    for step in range(run.length):
        if step < <place_t>word.size:
            gates[place].kind, gates[place].arg = word.gates[step].kind, word.gates[step].arg
        else:
            gates[place].kind = TOMBSTONE
        place = following[place] if step + 1 < run.length else 0


cdef void _shorten(Window* window, const Run* run, const place_t* following) noexcept nogil:
    cdef Matrix product = identity()
    cdef place_t place = run.first
    apply_gate(&product, &window.gates.data[place])
    while place != run.last:
        place = following[place]
        apply_gate(&product, &window.gates.data[place])
    cdef Word word = shortest_word(&product, window.drift.tolerance)
    if <place_t>word.size + word.non_clifford >= run.length + run.non_clifford:
        return
    if settle_word(&word, &product, run.length, &window.phase, &window.drift):
        _overwrite(window.gates.data, run, following, &word)


cdef inline void _close(Window* window, Run* run, const place_t* following) noexcept nogil:
    if run.generic and run.non_clifford >= 3 and run.length >= 5:
        _shorten(window, run, following)
    run[0] = Run(0, 0, 0, 0, False)


cdef int resynthesize_runs(Window* window) except -1 nogil:
    cdef size_t longest = longest_product(window.drift.tolerance)
    if longest == 0:
        return 0
    begin_pass(window, 0)
    cdef place_t* following = <place_t*>take(&window.arena, window.gates.size, sizeof(place_t))
    cdef Run* runs = <Run*>take_zeroed(&window.arena, window.wires, sizeof(Run))
    cdef const Gate* gate
    cdef place_t place
    cdef wire_t wire
    cdef int side
    for place in range(window.gates.size):
        gate = &window.gates.data[place]
        if gate.kind < CX:
            if runs[gate.wire].length == longest:
                _close(window, &runs[gate.wire], following)
            _extend(&runs[gate.wire], following, gate, place)
        elif has_qubit(gate):
            for side in range(sides(gate)):
                _close(window, &runs[wire_at(gate, side)], following)
    for wire in range(window.wires):
        _close(window, &runs[wire], following)
    drop_tombstones(&window.gates)
    return 0
