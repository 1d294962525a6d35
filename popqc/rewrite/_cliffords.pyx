"""The one-qubit Clifford group with exact phases, and its cheapest spellings in a set of gates."""

from libc.math cimport M_PI, lrint
from libc.stdint cimport uint64_t

from popqc._angles cimport QUARTER_TURN
from popqc._core cimport CALL, H, RZ, X, make_gate
from popqc.circuit._templates cimport Template, template_of
from popqc.rewrite._matrices cimport (
    Matrix, apply_gate, argument, identity, mix, modulus, overlap, times,
)

from popqc.circuit.library import NUMBERS

cdef enum:
    GATE_COST = 16  # The rest of a cost breaks ties: `h` stops phase folding, and `x` hinders it.
    UNREACHED = 255

cdef Group _group
cdef Matrix _matrices[CLIFFORDS]
cdef Alphabet _alphabets[3]
cdef dict _built = {}


cdef const Group* clifford_group() noexcept nogil:
    return &_group


cdef const Alphabet* alphabet_named(str name) except NULL:
    """`nam` has h and x, `clifford+t` also y, and `ibm` has sx and x. All have S^k."""
    if name not in _built:
        _build_alphabet(
            &_alphabets[<int>len(_built)],
            {"nam": ("h", "x"), "clifford+t": ("h", "x", "y"), "ibm": ("sx", "x")}[name],
        )
        _built[name] = len(_built)
    return &_alphabets[<int>_built[name]]


cdef int _identify(const Matrix* m, int known, uint8_t* eighths) noexcept:
    """Return the element that `m` is a multiple of, or `known` if it is a new one."""
    cdef int element
    for element in range(known):
        if modulus(overlap(m, &_matrices[element])) > 0.99:
            eighths[0] = lrint(argument(overlap(m, &_matrices[element])) * 4 / M_PI) & 7
            return element
    return known


cdef Matrix _after(Matrix m, Gate gate) noexcept:
    apply_gate(&m, &gate)
    return m


cdef Matrix _product(const Matrix* first, const Matrix* second) noexcept:
    return Matrix(
        mix(times(second.a, first.a), times(second.b, first.c), 1, 1),
        mix(times(second.a, first.b), times(second.b, first.d), 1, 1),
        mix(times(second.c, first.a), times(second.d, first.c), 1, 1),
        mix(times(second.c, first.b), times(second.d, first.d), 1, 1),
    )


cdef void _enumerate_elements() noexcept:
    cdef int known = HADAMARD + 1, element, generator
    cdef uint8_t eighths
    cdef Matrix m
    for element in range(4):
        _matrices[element] = _after(identity(), make_gate(RZ, 0, element * QUARTER_TURN))
    _matrices[PAULI_X] = _after(identity(), make_gate(X, 0, 0))
    _matrices[HADAMARD] = _after(identity(), make_gate(H, 0, 0))
    for element in range(CLIFFORDS):
        for generator in (1, HADAMARD):
            m = _product(&_matrices[element], &_matrices[generator])
            if _identify(&m, known, &eighths) == known:
                _matrices[known] = m
                known += 1


cdef void _build_group() noexcept:
    cdef int first, second, k
    cdef Matrix m
    _enumerate_elements()
    for first in range(CLIFFORDS):
        for second in range(CLIFFORDS):
            m = _product(&_matrices[first], &_matrices[second])
            _group.product[first][second] = _identify(&m, CLIFFORDS, &_group.eighths[first][second])
            if _group.product[first][second] == IDENTITY:
                _group.inverse[first] = second
    for k in range(4):
        _group.gauge[<int>Z_PORT][k] = k
        _group.gauge[<int>X_PORT][k] = _group.product[_group.product[HADAMARD][k]][HADAMARD]
        _group.gauge[<int>ROTATION][k] = PAULI_X if k % 2 else IDENTITY


cdef clifford_t _letter_element(Gate gate, angle_t* phase) noexcept:
    """The element of a basic Clifford gate, or of a call of a standard one."""
    if gate.kind != CALL:
        return element_of(&gate)
    cdef const Template* template = template_of(gate.arg)
    cdef clifford_t element = IDENTITY
    cdef int place
    phase[0] += template.phase.gate.arg
    for place in range(template.size):
        element = then(&_group, element, _letter_element(template.pieces[place].gate, phase), phase)
    return element


cdef void _extend_spellings(Spelling* spellings, Gate letter, int cost) noexcept:
    cdef Spelling longer
    cdef angle_t phase
    cdef clifford_t start, element
    for start in range(CLIFFORDS):
        longer, phase = spellings[start], 0
        element = then(&_group, start, _letter_element(letter, &phase), &phase)
        if longer.size < LONGEST_SPELLING and longer.cost + cost < spellings[element].cost:
            longer.gates[longer.size] = letter
            longer.size += 1
            longer.cost += cost
            longer.eighths = (longer.eighths - phase // EIGHTH_TURN) & 7
            spellings[element] = longer


cdef void _spell_alone(Spelling* spellings, letters) except *:
    cdef int element
    cdef uint64_t k
    for element in range(1, CLIFFORDS):
        spellings[element].cost = UNREACHED
    for _ in range(LONGEST_SPELLING):
        for k in range(1, 4):
            _extend_spellings(spellings, make_gate(RZ, 0, k * QUARTER_TURN), GATE_COST)
        for name in letters:
            if name == "h":
                _extend_spellings(spellings, make_gate(H, 0, 0), GATE_COST + 2)
            elif name == "x":
                _extend_spellings(spellings, make_gate(X, 0, 0), GATE_COST + 1)
            else:
                _extend_spellings(spellings, make_gate(CALL, 0, NUMBERS[name]), GATE_COST + 2)


cdef void _spell_between(Alphabet* alphabet, int has_before, int has_after) noexcept:
    cdef Spelling* spellings = alphabet.spellings[has_before][has_after]
    cdef Spelling wrapped
    cdef angle_t phase
    cdef clifford_t core, element, before, after
    for element in range(CLIFFORDS):
        spellings[element].cost = UNREACHED
    for before in range(4 if has_before else 1):
        for after in range(4 if has_after else 1):
            for core in range(CLIFFORDS):
                wrapped, phase = alphabet.spellings[0][0][core], 0
                element = then(&_group, then(&_group, before, core, &phase), after, &phase)
                if wrapped.cost < spellings[element].cost:
                    wrapped.before, wrapped.after = before, after
                    wrapped.eighths = (wrapped.eighths - phase // EIGHTH_TURN) & 7
                    spellings[element] = wrapped


cdef void _tabulate_costs(Alphabet* alphabet, int earlier, int later) noexcept:
    cdef const Spelling* spellings = alphabet.spellings[earlier == ROTATION][later == ROTATION]
    cdef int element, i, j
    cdef clifford_t run
    for element in range(CLIFFORDS):
        for i in range(4):
            for j in range(4):
                run = _group.product[_group.inverse[_group.gauge[earlier][i]]][element]
                run = _group.product[run][_group.gauge[later][j]]
                alphabet.costs[earlier][later][element][j][i] = spellings[run].cost


cdef void _build_alphabet(Alphabet* alphabet, letters) except *:
    cdef int pair
    _spell_alone(alphabet.spellings[0][0], letters)
    for pair in range(1, 4):
        _spell_between(alphabet, pair // 2, pair % 2)
    for pair in range(16):
        _tabulate_costs(alphabet, pair // 4, pair % 4)


_build_group()
