"""Puts a two-qubit block into few entanglers.

Each kind of entangler has an exact way from the block's own gates, which keeps their angles.

- Two CX with a rotation on only one wire between them are one coupling, if an entangler reaches it.
- An iswap is a CZ and a swap, so each CX takes one, and the wires change places. They have to end
  where they began, so an odd number of CX is made even by writing one as two. With a swap added to
  the block, it is the even number that is made odd.

The block is synthesized anew if its Weyl coordinates promise fewer entanglers than that way takes.
For entanglers like CX, that is left to the optimizer, which knows the cost.

A block's gates are on the wires 0 and 1, and its first CX points from 0 to 1. The entanglers stand
where the block stood, so no depth is added. The time is linear in the block.
"""

from libc.string cimport memset

from popqc._core cimport CX, make_record
from popqc.algebra._matrices cimport identity
from popqc.native.synthesis._cliffords cimport HADAMARD, IDENTITY
from popqc.native.synthesis._euler cimport AXIS_Z
from popqc.native.synthesis._two_qubit cimport Border, Synthesis, synthesize
from popqc.native.synthesis._unitaries cimport Unitary, product, unitary_of
from popqc.native.synthesis._weyl cimport Weyl, decompose, entanglers_needed
from popqc.native.translation._entanglers cimport reaches
from popqc.native.translation._sequences cimport (
    MOST_ROTATIONS, Angles, Sequence, add_basic, add_clifford, find_angles, keeps_z,
)
from popqc.native.translation._speller cimport (
    put_angles, put_coupling, put_cz, put_gate, put_h, put_rz,
)
from popqc.native.translation._xy cimport put_as_xy
from popqc.native.workspace._workspace cimport LIKE_CX, LIKE_ISWAP, LIKE_ROTATION
from popqc.support._angles cimport QUARTER_TURN, Drift, angle_t


cdef struct Pair:
    # Two CX, seen as CZ gates, with these angles between them. One wire keeps Z.
    Angles between[2]
    int turning  # The other wire.


cdef int put_block(
    Speller* speller, const Record* gates, int size, const wire_t* wires, Entangler kind
) except -1 nogil:
    if speller.couplers.has_xy and size > 1 and put_as_xy(speller, gates, size, wires):
        return 0
    cdef Synthesis new
    cdef bint swapped = False
    if _shorten(speller, gates, size, kind, &new, &swapped):
        gates, size = new.gates, new.size
        speller.work.phase += new.phase
        speller.work.drift.moved += new.error
    else:
        swapped = False
    if kind == LIKE_ISWAP:
        return _put_swapping(speller, gates, size, wires, swapped)
    return _put_paired(speller, gates, size, wires)


cdef bint _shorten(
    const Speller* speller, const Record* gates, int size, Entangler kind, Synthesis* new,
    bint* swapped,
) noexcept nogil:
    """Find gates that take fewer entanglers. If they are `swapped`, they end with a swap more."""
    cdef angle_t tolerance = speller.work.drift.tolerance
    if kind == LIKE_CX or size == 1 or tolerance == 0:
        return False
    cdef int count = _count(speller, gates, size, kind, False)
    if count <= 1:
        return False
    cdef Unitary unitary = unitary_of(gates, size)
    cdef Weyl weyl = decompose(&unitary, tolerance)
    cdef int needed = entanglers_needed(&weyl, kind)
    if needed >= count:
        return False
    swapped[0] = kind == LIKE_ISWAP and needed % 2
    if swapped[0]:
        unitary = product(_swap(), unitary)
        weyl = decompose(&unitary, tolerance)
    cdef Border borders[2]
    borders[0] = borders[1] = Border(identity(), identity(), AXIS_Z, AXIS_Z, True)
    borders[1].may_control = False
    if not synthesize(&unitary, &weyl, borders, kind == LIKE_ROTATION, tolerance, new):
        return False
    return _count(speller, new.gates, new.size, kind, swapped[0]) < count


cdef Unitary _swap() noexcept nogil:
    cdef Record gates[3]
    gates[0] = gates[2] = make_record(CX, 1, 0)
    gates[1] = make_record(CX, 0, 1)
    return unitary_of(gates, 3)


cdef int _count(
    const Speller* speller, const Record* gates, int size, Entangler kind, bint swapped
) noexcept nogil:
    """How many entanglers the exact way takes."""
    cdef int place = 0, count = 0, length
    cdef Pair pair
    if kind == LIKE_ISWAP:
        count = _count_cx(gates, size)
        return 3 if swapped and count == 0 else count + (count % 2 != swapped)
    while place < size:
        length = _find_pair(speller, gates + place, size - place, &pair)
        if length:
            count += not keeps_z(&pair.between[pair.turning])
        elif gates[place].kind == CX:
            count += speller.couplers.pieces
        place += max(length, 1)
    return count


cdef int _count_cx(const Record* gates, int size) noexcept nogil:
    cdef int place, count = 0
    for place in range(size):
        count += gates[place].kind == CX
    return count


cdef int _find_pair(
    const Speller* speller, const Record* gates, int size, Pair* pair
) noexcept nogil:
    """If the gates begin with two CX that are one coupling, return how many gates that takes up."""
    if gates[0].kind != CX:
        return 0
    cdef Drift drift = Drift(speller.work.drift.tolerance, 0)
    cdef Sequence sequences[2]
    memset(sequences, 0, 2 * sizeof(Sequence))
    add_clifford(&sequences[gates[0].wire], HADAMARD)
    cdef int wire, last = 1
    while last < size and gates[last].kind != CX:
        if sequences[gates[last].wire].size == MOST_ROTATIONS:
            return 0
        add_basic(&sequences[gates[last].wire], &gates[last], &drift)
        last += 1
    if last == size:
        return 0
    add_clifford(&sequences[gates[last].wire], HADAMARD)
    for wire in range(2):
        if not find_angles(
            &sequences[wire], IDENTITY, IDENTITY, drift.tolerance, &pair.between[wire]
        ):
            return 0
    pair.between[0].moved += drift.moved
    pair.turning = keeps_z(&pair.between[0])
    cdef const Angles* turn = &pair.between[pair.turning]
    if not keeps_z(&pair.between[1 - pair.turning]):
        return 0
    return last + 1 if keeps_z(turn) or reaches(speller.couplers, turn.middle) else 0


cdef int _put_paired(
    Speller* speller, const Record* gates, int size, const wire_t* wires
) except -1 nogil:
    cdef int place = 0, length, target
    cdef Pair pair
    while place < size:
        if gates[place].kind != CX:
            put_gate(speller, wires[gates[place].wire], gates[place])
            place += 1
            continue
        target = gates[place].wire
        put_h(speller, wires[target])
        length = _find_pair(speller, gates + place, size - place, &pair)
        if length:
            _put_pair(speller, &pair, wires, target)
        else:
            put_cz(speller, wires[1 - target], wires[target])
        place += max(length, 1)
        put_h(speller, wires[gates[place - 1].wire])
    return 0


cdef int _put_pair(
    Speller* speller, const Pair* pair, const wire_t* wires, int target
) except -1 nogil:
    """Between two CZ, a rotation about X is a coupling between two h. An x sends a z across."""
    cdef Angles turn = pair.between[pair.turning], quiet = pair.between[1 - pair.turning]
    cdef wire_t wire = wires[pair.turning]
    put_rz(speller, wire, turn.first)
    put_h(speller, wire)
    put_coupling(speller, wires[1 - target], wires[target], turn.middle)
    put_h(speller, wire)
    put_angles(speller, wire, Angles(0, 0, turn.last + quiet.middle, turn.phase, turn.moved))
    return put_angles(speller, wires[1 - pair.turning], quiet)


cdef int _put_swapping(
    Speller* speller, const Record* gates, int size, const wire_t* wires, bint swapped
) except -1 nogil:
    cdef int place, count = _count_cx(gates, size)
    cdef bint doubles = count % 2 != swapped
    cdef bint crossed = False  # The block's wire 0 is now on `wires[1]`.
    if swapped and count == 0:
        _put_doubled_cx(speller, wires, 1)
        _put_swapping_cx(speller, wires, 1)
        crossed = True
    for place in range(size):
        if gates[place].kind != CX:
            put_gate(speller, wires[gates[place].wire ^ crossed], gates[place])
        elif doubles:
            _put_doubled_cx(speller, wires, gates[place].wire ^ crossed)
            doubles = False
        else:
            _put_swapping_cx(speller, wires, gates[place].wire ^ crossed)
            crossed = not crossed
    return 0


cdef int _put_swapping_cx(Speller* speller, const wire_t* wires, int target) except -1 nogil:
    put_h(speller, wires[target])
    put_cz(speller, wires[0], wires[1])
    return put_h(speller, wires[1 - target])


cdef int _put_doubled_cx(Speller* speller, const wire_t* wires, int target) except -1 nogil:
    """A CZ is cx, sdg on its target, cx, and s on both wires. The two swaps undo each other."""
    put_h(speller, wires[target])
    _put_swapping_cx(speller, wires, target)
    put_rz(speller, wires[1 - target], -QUARTER_TURN)
    _put_swapping_cx(speller, wires, 1 - target)
    put_rz(speller, wires[0], QUARTER_TURN)
    put_rz(speller, wires[1], QUARTER_TURN)
    return put_h(speller, wires[target])
