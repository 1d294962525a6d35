"""Rebuilds the blocks of cx and x gates on three wires of a skeleton, with the fewest gates.

A block must compute the same affine map, and visit those parities that have an angle and appear
nowhere else. Each block is also tried with every phase identity on three wires added: Z on
parities that sum to zero, and ±S on all seven, which turns a Toffoli into its conjugate.
"""

from libc.stdint cimport uint8_t, uint32_t

from popqc._angles cimport HALF_TURN, QUARTER_TURN, angle_t, is_clifford
from popqc._core cimport CX, TOMBSTONE, X, wire_t
from popqc.rewrite._networks cimport (
    IDENTITY_MAP, Distances, add_wire, distances_for, map_t, move_control, move_target,
    network_length, parities_t, parity_on, trace_network,
)
from popqc.rewrite._skeleton cimport (
    Insertion, Label, Node, Term, combine, intern, port_t, slot_of, term_t,
)
from popqc.rewrite._window cimport Window, draw, may_couple, place_t

cdef enum:
    REACH = 24  # The most nodes that a block takes on either side of its cut.
    LONGEST_NETWORK = 32
    ODD_PARITIES = 0b1001011  # Those of one or of three wires.
    TWO_WIRE_MOVES = 0b001001

cdef uint8_t _SIZES[128]  # By set of parities.
cdef parities_t _ZERO_SUMS[16]  # The sets that sum to zero. The first two need only two wires.


cdef struct Block:
    int width
    wire_t wires[3]
    port_t before[3]  # By wire: the ports next to the block.
    port_t after[3]
    place_t position
    place_t nodes[2 * REACH]  # Those from `first` to `end`, in an order that can be executed.
    int first
    int end


cdef struct Action:
    # What a block does, in terms of the parities that enter it.
    map_t linear
    uint8_t flips  # One bit for each wire that leaves negated.
    int cx
    int x
    Label labels[8]  # By parity.
    term_t terms[8]
    uint8_t visits[8]


cdef struct Angles:
    parities_t at[4]  # By quarter turns: the parities with that Clifford angle.
    parities_t private  # Those that appear nowhere but in the block.


cdef struct Plan:
    int cost  # Gates, counting the rotations on all seven parities wherever they stand.
    int cx
    parities_t needed
    parities_t add_z
    bint add_s
    uint8_t path[LONGEST_NETWORK]
    int flip_time  # The x gates stand before this step of the path.
    uint8_t flips


cdef int rebuild_blocks(Skeleton* skeleton, Networks* networks) except -1 nogil:
    """Grow a block around each two CX gates that are neighbours: on three wires, then on two."""
    cdef Block block
    cdef place_t number
    cdef int width, side
    for width in range(3, 1, -1):
        for number in range(1, skeleton.count + 1):
            for side in range(2):
                if skeleton.nodes[number].kind != CX or skeleton.nodes[number].seen[side]:
                    continue
                if _cut(skeleton.nodes, 2 * number + side, width, &block):
                    _grow(skeleton.nodes, &block)
                    _improve(skeleton, networks, &block)
    return 0


cdef inline port_t _later(const Node* nodes, port_t port) noexcept nogil:
    return nodes[port // 2].later[port % 2]


cdef inline port_t _earlier(const Node* nodes, port_t port) noexcept nogil:
    return nodes[port // 2].earlier[port % 2]


cdef inline int _index(const Block* block, wire_t wire) noexcept nogil:
    """The wire's number within the block, or 3."""
    if wire == block.wires[0] or wire == block.wires[1]:
        return wire != block.wires[0]
    return 2 if wire == block.wires[2] else 3


cdef inline bint _fits(const Node* nodes, const Block* block, port_t port) noexcept nogil:
    cdef const Node* node = &nodes[port // 2]
    return node.kind == X or node.kind == CX and _index(block, node.wire[1 - port % 2]) < 3


cdef inline bint _cut(Node* nodes, port_t first, int width, Block* block) noexcept nogil:
    """Find a position at which the CX at `first` and the next one on that wire can be gathered."""
    cdef port_t second = _later(nodes, first), port
    if nodes[second // 2].kind == X:
        second = _later(nodes, second)
    if nodes[second // 2].kind != CX:
        nodes[first // 2].seen[first % 2] = True
        return False
    block.wires[0] = nodes[first // 2].wire[first % 2]
    block.wires[1] = nodes[first // 2].wire[1 - first % 2]
    block.wires[2] = nodes[second // 2].wire[1 - second % 2]
    block.width = 2 if block.wires[1] == block.wires[2] else 3
    if block.width != width:
        return False
    block.position = nodes[first // 2].position | 1
    if width == 3:
        port = _earlier(nodes, second ^ 1)
        for _ in range(REACH):
            if nodes[port // 2].position <= block.position or not _fits(nodes, block, port):
                break
            port = _earlier(nodes, port)
        block.position = max(block.position, nodes[port // 2].position | 1)
        block.before[2], block.after[2] = port, second ^ 1
        while _earlier(nodes, block.after[2]) != port:
            block.after[2] = _earlier(nodes, block.after[2])
    return _reach_cut(nodes, block, 0, first) and _reach_cut(nodes, block, 1, first ^ 1)


cdef inline bint _reach_cut(const Node* nodes, Block* block, int wire, port_t port) noexcept nogil:
    """Follow a wire up to the cut, unless a gate that does not fit the block is in the way."""
    for _ in range(REACH):
        block.before[wire], block.after[wire] = port, _later(nodes, port)
        port = block.after[wire]
        if nodes[port // 2].position > block.position:
            return True
        if not _fits(nodes, block, port):
            break
    return False


cdef inline place_t _take(Node* nodes, Block* block, port_t* edge, bint forwards) noexcept nogil:
    """Move one edge of the block past a node that lies wholly on it. Return the node, or 0."""
    cdef int wire, other
    cdef port_t port
    cdef Node* node
    for wire in range(block.width):
        port = edge[wire]
        node = &nodes[port // 2]
        if node.kind == CX:
            other = _index(block, node.wire[1 - port % 2])
            if other == 3 or edge[other] != port ^ 1:
                continue
            edge[other] = _later(nodes, port ^ 1) if forwards else _earlier(nodes, port ^ 1)
        elif node.kind != X:
            continue
        edge[wire] = _later(nodes, port) if forwards else _earlier(nodes, port)
        return port // 2
    return 0


cdef inline void _grow(Node* nodes, Block* block) noexcept nogil:
    cdef place_t number
    block.first = block.end = REACH
    while block.first > 0:
        number = _take(nodes, block, block.before, False)
        if number == 0:
            break
        block.first -= 1
        block.nodes[block.first] = number
    while block.end < 2 * REACH:
        number = _take(nodes, block, block.after, True)
        if number == 0:
            break
        block.nodes[block.end] = number
        block.end += 1


cdef inline bint _analyse(Skeleton* skeleton, const Block* block, Action* action) noexcept nogil:
    """Also marks the pairs of neighbours in the block as seen. False if it leaves a wire idle."""
    cdef uint8_t* last_seen[3]
    cdef Node* node
    cdef int place, side, wire = 0, control = 0, parity
    action.linear, action.flips, action.cx, action.x = IDENTITY_MAP, 0, 0, 0
    for parity in range(8):
        action.terms[parity], action.visits[parity] = 0, 0
    last_seen[0] = last_seen[1] = last_seen[2] = NULL
    for place in range(block.first, block.end):
        node = &skeleton.nodes[block.nodes[place]]
        if node.kind == X:
            action.flips ^= 1 << _index(block, node.wire[0])
            action.x += 1
            continue
        for side in range(1, -1, -1):
            control, wire = wire, _index(block, node.wire[side])
            if last_seen[wire] == NULL:
                action.terms[1 << wire] = node.arriving[side]
            else:
                last_seen[wire][0] = True
            last_seen[wire] = &node.seen[side]
        action.linear = add_wire(action.linear, control, wire)
        action.flips ^= (action.flips >> control & 1) << wire
        action.cx += 1
        action.terms[parity_on(action.linear, wire)] = node.leaving
        action.visits[parity_on(action.linear, wire)] += 1
    return last_seen[0] != NULL and last_seen[1] != NULL and last_seen[block.width - 1] != NULL


cdef inline void _look_up_terms(Skeleton* skeleton, int width, Action* action) noexcept nogil:
    cdef int parity
    for parity in range(1, 1 << width):
        if action.terms[parity]:
            action.labels[parity] = skeleton.terms[action.terms[parity]].label
        else:
            action.labels[parity] = combine(
                action.labels[parity & -parity], action.labels[parity & (parity - 1)]
            )
            action.terms[parity] = slot_of(skeleton, action.labels[parity])[0]


cdef inline int _allowed_moves(const Skeleton* skeleton, const Block* block) noexcept nogil:
    cdef int move, moves = 63 if block.width == 3 else TWO_WIRE_MOVES
    for move in range(6 if skeleton.window.pairs.keys != NULL else 0):
        if not may_couple(
            skeleton.window, block.wires[move_control(move)], block.wires[move_target(move)]
        ):
            moves &= ~(1 << move)
    return moves


cdef inline Angles _classify(const Skeleton* skeleton, const Action* action) noexcept nogil:
    cdef Angles angles
    cdef const Term* term
    cdef uint32_t at = 0, private = 0, parity
    for parity in range(1, 8):
        term = &skeleton.terms[action.terms[parity]]
        at |= <uint32_t>is_clifford(term.angle) << (8 * (term.angle // QUARTER_TURN) + parity - 1)
        private |= (term.appearances == action.visits[parity]) << (parity - 1)
    for parity in range(4):
        angles.at[parity] = at >> 8 * parity
    angles.private = private
    return angles


cdef inline void _choose_identity(
    Window* window, int width, const Action* action, Angles angles, const Distances* table,
    Plan* plan,
) noexcept nogil:
    """Find the cheapest plan, without its x gates."""
    cdef parities_t zero = angles.at[0], half = angles.at[2], nonzero
    cdef int add_s, add_z, cx, score, best = 1 << 30
    cdef int fewest_cx = network_length(table, action.linear, 0)
    for add_s in range(2 if width == 3 else 1):
        if add_s:
            zero = angles.at[3] & ODD_PARITIES | angles.at[1] & ~ODD_PARITIES
            half = angles.at[1] & ODD_PARITIES | angles.at[3] & ~ODD_PARITIES
        if fewest_cx + _SIZES[127 & ~(zero | half)] > plan.cost:
            continue
        # Adding Z gains only where it cancels one, but a search also wants the ties.
        for add_z in range(1 if not (half or window.random) else 16 if width == 3 else 2):
            nonzero = 127 & ~(zero & ~_ZERO_SUMS[add_z] | half & _ZERO_SUMS[add_z])
            cx = network_length(table, action.linear, nonzero & angles.private)
            if cx > action.cx or cx + _SIZES[nonzero] > plan.cost:
                continue
            score = 64 * (64 * (cx + _SIZES[nonzero]) + cx) + draw(window, 64)
            if score < best:
                best, plan.cost, plan.cx = score, cx + _SIZES[nonzero], cx
                plan.needed = nonzero & angles.private
                plan.add_s, plan.add_z = add_s, _ZERO_SUMS[add_z]


cdef void _place_flips(Skeleton* skeleton, Plan* plan, uint8_t flips) noexcept nogil:
    """Carry the x gates back through the path, to where they are fewest."""
    cdef int time, move
    plan.flip_time, plan.flips = plan.cx, flips
    for time in reversed(range(plan.cx)):
        move = plan.path[time]
        flips ^= (flips >> move_control(move) & 1) << move_target(move)
        if _SIZES[flips] < _SIZES[plan.flips] + draw(skeleton.window, 2):
            plan.flip_time, plan.flips = time, flips
    plan.cost += _SIZES[plan.flips]


cdef int _improve(Skeleton* skeleton, Networks* networks, const Block* block) except -1 nogil:
    cdef Action action
    cdef Plan plan
    if block.end - block.first < block.width and not skeleton.window.random:
        return 0
    if not _analyse(skeleton, block, &action):
        return 0
    _look_up_terms(skeleton, block.width, &action)
    cdef int moves = _allowed_moves(skeleton, block)
    cdef const Distances* table = distances_for(networks, moves)
    plan.cost = plan.cx = LONGEST_NETWORK * 4
    cdef Angles angles = _classify(skeleton, &action)
    cdef int cost = action.cx + action.x + _SIZES[127 & ~angles.at[0]]
    _choose_identity(skeleton.window, block.width, &action, angles, table, &plan)
    # A plan must beat this bar: fewer gates, or as many with fewer CX, or a tie that is drawn.
    cdef int bar = 64 * cost + action.cx + (draw(skeleton.window, 3) == 1)
    if 64 * (plan.cost + (action.flips != 0)) + plan.cx >= bar:
        return 0
    trace_network(table, moves, action.linear, plan.needed, plan.path, skeleton.window)
    _place_flips(skeleton, &plan, action.flips)
    if 64 * plan.cost + plan.cx < bar and _has_room(skeleton, &plan):
        _replace(skeleton, block, &action, &plan)
    return 0


cdef inline bint _has_room(const Skeleton* skeleton, const Plan* plan) noexcept nogil:
    cdef place_t gates = plan.cx + _SIZES[plan.flips]
    return (
        skeleton.term_count + 4 <= skeleton.term_capacity
        and skeleton.insertion_count + gates <= skeleton.count + 1
    )


cdef void _replace(
    Skeleton* skeleton, const Block* block, Action* action, const Plan* plan
) noexcept nogil:
    cdef int place, parity
    cdef angle_t angle
    for place in range(block.first, block.end):
        skeleton.nodes[block.nodes[place]].kind = TOMBSTONE
        skeleton.nodes[block.nodes[place]].position = block.position
    for parity in range(1, 1 << block.width):
        angle = HALF_TURN * (plan.add_z >> (parity - 1) & 1)
        if plan.add_s:
            angle += QUARTER_TURN if ODD_PARITIES >> (parity - 1) & 1 else -QUARTER_TURN
        action.terms[parity] = intern(skeleton, action.labels[parity])
        skeleton.terms[action.terms[parity]].angle += angle
        skeleton.terms[action.terms[parity]].appearances -= action.visits[parity]
    _insert_plan(skeleton, block, action, plan)


cdef void _insert_plan(
    Skeleton* skeleton, const Block* block, const Action* action, const Plan* plan
) noexcept nogil:
    cdef place_t* link = &skeleton.nodes[block.position // 2].inserted
    cdef map_t state = IDENTITY_MAP
    cdef int time, wire, control
    cdef term_t term
    while link[0]:
        link = &skeleton.insertions[link[0]].following
    for time in range(plan.cx + 1):
        for wire in range(3 if time == plan.flip_time else 0):
            if plan.flips >> wire & 1:
                link = _insert(skeleton, link, X, block.wires[wire], 0, 0)
        if time < plan.cx:
            wire, control = move_target(plan.path[time]), move_control(plan.path[time])
            state = add_wire(state, control, wire)
            term = action.terms[parity_on(state, wire)]
            skeleton.terms[term].appearances += 1
            link = _insert(skeleton, link, CX, block.wires[wire], block.wires[control], term)


cdef place_t* _insert(
    Skeleton* skeleton, place_t* link, uint8_t kind, wire_t wire, wire_t control, term_t leaving
) noexcept nogil:
    cdef Insertion* step = &skeleton.insertions[skeleton.insertion_count]
    step.kind, step.leaving, step.following = kind, leaving, 0
    step.wire[0], step.wire[1] = wire, control
    link[0] = skeleton.insertion_count
    skeleton.insertion_count += 1
    return &step.following


cdef void _fill_tables() noexcept:
    cdef int members, parity, total, found = 0
    for members in range(128):
        total = 0
        for parity in range(1, 8):
            _SIZES[members] += members >> (parity - 1) & 1
            total ^= parity * (members >> (parity - 1) & 1)
        if total == 0:
            _ZERO_SUMS[found] = members
            found += 1


_fill_tables()
