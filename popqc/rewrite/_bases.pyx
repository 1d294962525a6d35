"""Spells basic gates in the gates of an output basis."""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from popqc._angles cimport EIGHTH_TURN, HALF_TURN, QUARTER_TURN, angle_t, signed_turns
from popqc._core cimport (
    CALL, CX, H, QUBIT, RZ, Gate, GateSpan, control_of, has_qubit, is_fence, make_gate, make_param,
    span_of, wire_t,
)
from popqc._memory cimport take_zeroed
from popqc.rewrite._cliffords cimport Alphabet, alphabet_named
from popqc.rewrite._gauge cimport regauge
from popqc.rewrite._matrices cimport Matrix, apply_gate, identity
from popqc.rewrite._synthesis cimport Euler, Word, euler_angles, settle_word
from popqc.rewrite._window cimport Window, begin_pass, emit, end_pass, free_window, load, unload

from popqc.circuit.library import NUMBERS

cdef uint64_t CZ = NUMBERS["cz"]
cdef uint64_t U3 = NUMBERS["u3"]
cdef uint64_t NAMED_PHASES[8]  # By eighths of a turn. Three and five have no name.
NAMED_PHASES[:] = [NUMBERS[name] for name in ("id", "t", "s", "id", "z", "id", "sdg", "tdg")]


cdef struct Run:
    # The gates of one wire that are waiting to become a u3. Angles before a missing h are zero.
    Euler angles
    int hadamards


def express(gates, str basis, angle_t tolerance):
    """Return the gates in `basis`, the phase shed, and how far angles moved.

    For `clifford+t`, all angles must be multiples of π/4.
    """
    cdef GateSpan given = span_of(gates)
    cdef const Alphabet* alphabet = alphabet_named({"ibm-cz": "ibm", "u3": "nam"}.get(basis, basis))
    cdef bint as_cz = basis == "ibm-cz", as_u3 = basis == "u3", as_t = basis == "clifford+t"
    cdef Window window
    memset(&window, 0, sizeof(Window))
    window.drift.tolerance = tolerance
    # No pair is allowed, so that no CX turns around.
    window.pairs.keys = NAMED_PHASES
    try:
        with nogil:
            load(&window, given)
            if as_u3:
                _gather_u3(&window)
            else:
                regauge(&window, alphabet, as_cz)
                _name_gates(&window, as_cz, as_t)
        return unload(&window, given)
    finally:
        free_window(&window)


cdef int _name_gates(Window* window, bint as_cz, bint as_t) except -1 nogil:
    cdef const Gate* gate
    cdef uint64_t eighths
    begin_pass(window, 2 * window.gates.size)
    for gate in window.gates.data[:window.gates.size]:
        if gate.kind == CX and as_cz:
            emit(window, make_gate(CALL, control_of(gate), CZ))
            emit(window, make_gate(QUBIT, gate.wire, 0))
        elif gate.kind == RZ and as_t:
            eighths = gate.arg // EIGHTH_TURN
            if eighths == 3 or eighths == 5:
                emit(window, make_gate(CALL, gate.wire, NAMED_PHASES[eighths - 1]))
                eighths = 1
            emit(window, make_gate(CALL, gate.wire, NAMED_PHASES[eighths]))
        else:
            emit(window, gate[0])
    end_pass(window)
    return 0


cdef int _gather_u3(Window* window) except -1 nogil:
    begin_pass(window, 4 * window.gates.size)
    cdef Run* runs = <Run*>take_zeroed(&window.arena, window.wires, sizeof(Run))
    cdef const Gate* gates = window.gates.data
    cdef size_t place, ahead = 0
    cdef wire_t wire
    for place in range(window.gates.size):
        # The runs that end in a stretch of fences go in front of all of it.
        ahead = max(ahead, place)
        while ahead < window.gates.size and is_fence(&gates[place]) and is_fence(&gates[ahead]):
            if has_qubit(&gates[ahead]):
                _flush(window, runs, gates[ahead].wire)
            ahead += 1
        if gates[place].kind < CX:
            _extend(window, runs, &gates[place])
            continue
        if gates[place].kind == CX:
            _flush(window, runs, control_of(&gates[place]))
            _flush(window, runs, gates[place].wire)
        emit(window, gates[place])
    for wire in range(window.wires):
        _flush(window, runs, wire)
    end_pass(window)
    return 0


cdef void _extend(Window* window, Run* runs, const Gate* gate) noexcept nogil:
    cdef Run* run = &runs[gate.wire]
    if gate.kind == RZ:
        run.angles.last += gate.arg
    elif gate.kind != H and run.hadamards:
        # Taken back through the last rz and the last h, an x is a z.
        window.phase += run.angles.last
        run.angles.last = -run.angles.last
        run.angles.middle += HALF_TURN
    elif gate.kind != H:
        run.angles, run.hadamards = Euler(run.angles.last, HALF_TURN, 0), 2
    elif run.hadamards < 2 or not _absorb_hadamard(window, run):
        if run.hadamards == 2:
            _flush(window, runs, gate.wire)
        run.angles = Euler(run.angles.middle, run.angles.last, 0)
        run.hadamards += 1


cdef Word _word(Euler angles) noexcept nogil:
    cdef Word word
    word.gates[0], word.gates[1] = make_gate(RZ, 0, angles.first), make_gate(H, 0, 0)
    word.gates[2], word.gates[3] = make_gate(RZ, 0, angles.middle), make_gate(H, 0, 0)
    word.gates[4], word.size = make_gate(RZ, 0, angles.last), 5
    return word


cdef bint _absorb_hadamard(Window* window, Run* run) noexcept nogil:
    """A third h takes floating point, which the tolerance may not allow."""
    cdef Word word = _word(run.angles)
    cdef Matrix product = identity()
    cdef int place
    word.gates[5] = make_gate(H, 0, 0)
    for place in range(6):
        apply_gate(&product, &word.gates[place])
    cdef Euler angles = euler_angles(&product, window.drift.tolerance)
    word = _word(angles)
    if not settle_word(&word, &product, 6, &window.phase, &window.drift):
        return False
    run.angles = angles
    return True


cdef void _flush(Window* window, Run* runs, wire_t wire) noexcept nogil:
    cdef Run run = runs[wire]
    cdef Euler angles = run.angles
    memset(&runs[wire], 0, sizeof(Run))
    if run.hadamards == 1:
        # h is s, h, s, h, s, with the phase -π/4.
        angles = Euler(angles.middle + QUARTER_TURN, QUARTER_TURN, angles.last + QUARTER_TURN)
        window.phase -= EIGHTH_TURN
    if angles.middle == 0:
        angles = Euler(angles.first + angles.last - QUARTER_TURN, 0, QUARTER_TURN)
    if angles.middle == 0 and angles.first == -QUARTER_TURN:
        return
    emit(window, make_gate(CALL, wire, U3))
    emit(window, make_param(signed_turns(angles.middle)))
    emit(window, make_param(signed_turns(angles.last - QUARTER_TURN)))
    emit(window, make_param(signed_turns(angles.first + QUARTER_TURN)))
    window.phase += <angle_t>(signed_turns(angles.middle) // 2)
