"""The lowerings of `library`, as tables that compiled code reads. They last for the process."""

from popqc._core cimport H, X, make_gate
from popqc._memory cimport Arena, take_zeroed

from popqc.circuit import library
from popqc.records import TURN

cdef Arena _arena
cdef size_t _count = len(library.GATES)
cdef Template* _templates = <Template*>take_zeroed(&_arena, _count, sizeof(Template))


cdef const Template* template_of(uint64_t operation) noexcept nogil:
    """NULL for an operation that is not a standard gate."""
    return &_templates[operation] if operation < _count else NULL


cdef void _add_angle(Piece* piece, step, factors) except *:
    piece.gate.arg += <angle_t>(int(step.angle * (TURN // 2)) % TURN)
    for i, factor in enumerate(factors):
        piece.quarters[i] += <int8_t>int(4 * factor)


cdef void _fill(Template* template, gate) except *:
    steps = library.linear_form(gate.body, gate.params)
    cdef Piece* piece = <Piece*>take_zeroed(&_arena, len(steps), sizeof(Piece))
    template.pieces = piece
    template.qubits, template.params = gate.qubits, gate.params
    template.self_inverse = gate.self_inverse
    template.symmetric = sum([1 << operand for operand in gate.symmetric])
    for step, factors in steps:
        if step.name == "phase":
            _add_angle(&template.phase, step, factors)
            continue
        kind = {"h": <int>H, "x": <int>X, "p": <int>RZ, "cx": <int>CX}[step.name]
        piece.gate = make_gate(kind, step.qubits[-1], step.qubits[0] if step.name == "cx" else 0)
        _add_angle(piece, step, factors)
        piece += 1
        template.size += 1


for _number, _gate in enumerate(library.GATES):
    _fill(&_templates[<size_t>_number], _gate)
