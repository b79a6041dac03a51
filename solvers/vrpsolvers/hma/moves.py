"""The five small moves (section 4.1).

A move has a task (the paper's u) and another node (v). That may be a depot node, which stands for
the place before its route's first task. A gain is the length saved.
"""

from vrpsolvers.compiled import helper
from vrpsolvers.hma.plan import WorkingSolution, lift, link, orient, put
from vrpsolvers.instance import Record

MOVES = 5
INVERSION, SINGLE_INSERTION, DOUBLE_INSERTION, SWAP, TWO_OPT = range(MOVES)


@helper
def _ways(plan: WorkingSolution, origin: int, node: Record, target: int) -> tuple[int, int]:
    """The legs to and from a task between two junctions: as it is, and turned."""
    legs = plan.legs
    return (
        legs[origin, node.entry] + legs[node.exit, target],
        legs[origin, node.back_entry] + legs[node.back_exit, target],
    )


@helper
def detour(plan: WorkingSolution, origin: int, node: Record, target: int) -> int:
    """The legs to and from a task that is served the better way."""
    ahead, back = _ways(plan, origin, node, target)
    return min(ahead, back)


@helper
def _pair_ways(
    plan: WorkingSolution, origin: int, a: Record, b: Record, target: int
) -> tuple[int, int]:
    """As `_ways` for `a`, when `b` follows it the better way."""
    return (
        plan.legs[origin, a.entry] + detour(plan, a.exit, b, target),
        plan.legs[origin, a.back_entry] + detour(plan, a.back_exit, b, target),
    )


@helper
def _pair_detour(plan: WorkingSolution, origin: int, a: Record, b: Record, target: int) -> int:
    ahead, back = _pair_ways(plan, origin, a, b, target)
    return min(ahead, back)


@helper
def insert(plan: WorkingSolution, task: int, anchor: int) -> None:
    """Serve an unserved task after `anchor`, the better way."""
    node, place = plan.nodes[task], plan.nodes[anchor]
    ahead, back = _ways(plan, place.exit, node, place.target)
    orient(plan, node.arc ^ (back < ahead))
    put(plan, task, anchor)


@helper
def _move_pair(plan: WorkingSolution, first: int, second: int, anchor: int) -> None:
    lift(plan, first)
    lift(plan, second)
    node, place = plan.nodes[first], plan.nodes[anchor]
    ahead, back = _pair_ways(plan, place.exit, node, plan.nodes[second], place.target)
    orient(plan, node.arc ^ (back < ahead))
    put(plan, first, anchor)
    insert(plan, second, first)


@helper
def _inversion_gain(plan: WorkingSolution, task: int) -> int:
    u = plan.nodes[task]
    ahead, back = _ways(plan, u.origin, u, u.target)
    return ahead - back


@helper
def _invert(plan: WorkingSolution, task: int) -> None:
    u = plan.nodes[task]
    orient(plan, u.arc ^ 1)
    link(plan, u.before, task)
    link(plan, task, u.after)


@helper
def _single_insertion_gain(plan: WorkingSolution, task: int, other: int) -> int:
    u, v = plan.nodes[task], plan.nodes[other]
    saved = u.leg_in + u.leg_out - plan.legs[u.origin, u.target]
    return saved + v.leg_out - detour(plan, v.exit, u, v.target)


@helper
def _double_insertion_gain(plan: WorkingSolution, task: int, other: int) -> int:
    u, v = plan.nodes[task], plan.nodes[other]
    x = plan.nodes[u.after]
    saved = u.leg_in + u.leg_out + x.leg_out - plan.legs[u.origin, x.target]
    return saved + v.leg_out - _pair_detour(plan, v.exit, u, x, v.target)


@helper
def _swap_gain(plan: WorkingSolution, task: int, other: int) -> int:
    u, v = plan.nodes[task], plan.nodes[other]
    if other == u.after or other == u.before:
        a, b = (u, v) if other == u.after else (v, u)
        return a.leg_in + a.leg_out + b.leg_out - _pair_detour(plan, a.origin, b, a, b.target)
    saved = u.leg_in + u.leg_out + v.leg_in + v.leg_out
    return saved - detour(plan, u.origin, v, u.target) - detour(plan, v.origin, u, v.target)


@helper
def _swap(plan: WorkingSolution, task: int, other: int) -> None:
    if other == plan.nodes[task].before:
        task, other = other, task
    before_task, before_other = plan.nodes[task].before, plan.nodes[other].before
    if before_other == task:
        _move_pair(plan, other, task, before_task)
        return
    lift(plan, task)
    lift(plan, other)
    insert(plan, other, before_task)
    insert(plan, task, before_other)


@helper
def update(plan: WorkingSolution, route: int) -> None:
    """Bring a route's marks, and its load, up to date."""
    position = carried = reversal = 0
    earlier = plan.nodes[route]
    while earlier.after != route:
        node, mark = plan.nodes[earlier.after], plan.marks[earlier.after]
        position += 1
        carried += node.demand
        reversal += plan.legs[node.back_exit, earlier.back_entry] - node.leg_in
        mark.position, mark.carried, mark.reversal = position, carried, reversal
        node.route, earlier = route, node
    plan.nodes[route].load = carried
    plan.totals.effort -= position


@helper
def _in_order(plan: WorkingSolution, task: int, other: int) -> tuple[int, int]:
    if plan.marks[task].position < plan.marks[other].position:
        return task, other
    return other, task


@helper
def _two_opt_gain(plan: WorkingSolution, task: int, other: int) -> int:
    u, v, legs = plan.nodes[task], plan.nodes[other], plan.legs
    saved = u.leg_out + v.leg_out
    if u.route != v.route:
        return saved - legs[u.exit, v.target] - legs[v.exit, u.target]
    anchor, last = _in_order(plan, task, other)
    first = plan.nodes[anchor].after
    saved -= plan.marks[last].reversal - plan.marks[first].reversal
    saved -= legs[plan.nodes[anchor].exit, plan.nodes[last].back_entry]
    return saved - legs[plan.nodes[first].back_exit, plan.nodes[last].target]


@helper
def _reverse(plan: WorkingSolution, anchor: int, last: int) -> None:
    """Drive the tasks after `anchor`, up to `last`, backwards."""
    end, task, beyond = anchor, last, plan.nodes[last].after
    while task != anchor:
        earlier = plan.nodes[task].before
        orient(plan, plan.nodes[task].arc ^ 1)
        link(plan, end, task)
        end, task = task, earlier
    link(plan, end, beyond)


@helper
def _end_with(plan: WorkingSolution, anchor: int, first: int, last: int) -> None:
    """Have the route go on from `anchor` with a tail, which is empty if `first` is a depot."""
    route = plan.nodes[anchor].route
    if first < plan.totals.tasks:
        link(plan, anchor, first)
        anchor = last
    link(plan, anchor, route)


@helper
def _two_opt(plan: WorkingSolution, task: int, other: int) -> None:
    u, v = plan.nodes[task], plan.nodes[other]
    if u.route == v.route:
        anchor, last = _in_order(plan, task, other)
        _reverse(plan, anchor, last)
    else:
        first, last = u.after, plan.nodes[u.route].before
        _end_with(plan, task, v.after, plan.nodes[v.route].before)
        _end_with(plan, other, first, last)
        update(plan, v.route)
    update(plan, u.route)


@helper
def exists(plan: WorkingSolution, move: int, task: int, other: int) -> bool:
    """Whether there is such a move, and it changes something."""
    u, v = plan.nodes[task], plan.nodes[other]
    if move == INVERSION:
        return u.entry != u.back_entry
    # With & rather than `and`, since the processor would guess those branches badly.
    if move == SINGLE_INSERTION:
        real = other != u.before
    elif move == DOUBLE_INSERTION:
        real = (u.after != u.route) & (other != u.before) & (other != u.after)
    elif move == SWAP:
        real = other != v.route
    else:
        both_last = (u.after == u.route) & (v.after == v.route)
        real = (other != u.before) & (other != u.after) & (not both_last)
    return real & (other != task)


@helper
def loads_after(plan: WorkingSolution, move: int, task: int, other: int) -> tuple[int, int]:
    """The loads that a move would leave on the routes of `task` and of `other`."""
    u, v = plan.nodes[task], plan.nodes[other]
    here, there = plan.nodes[u.route].load, plan.nodes[v.route].load
    moved = u.demand
    if move == DOUBLE_INSERTION:
        moved += plan.nodes[u.after].demand
    elif move == SWAP:
        moved -= v.demand
    elif move == TWO_OPT:
        moved = (here - plan.marks[task].carried) - (there - plan.marks[other].carried)
    moved *= u.route != v.route
    return here - moved, there + moved


@helper
def gain_of(plan: WorkingSolution, move: int, task: int, other: int) -> int:
    if move == SINGLE_INSERTION:
        return _single_insertion_gain(plan, task, other)
    if move == DOUBLE_INSERTION:
        return _double_insertion_gain(plan, task, other)
    if move == SWAP:
        return _swap_gain(plan, task, other)
    if move == TWO_OPT:
        return _two_opt_gain(plan, task, other)
    return _inversion_gain(plan, task)


@helper
def make(plan: WorkingSolution, move: int, task: int, other: int) -> None:
    if move == SINGLE_INSERTION:
        lift(plan, task)
        insert(plan, task, other)
    elif move == DOUBLE_INSERTION:
        _move_pair(plan, task, plan.nodes[task].after, other)
    elif move == SWAP:
        _swap(plan, task, other)
    elif move == TWO_OPT:
        _two_opt(plan, task, other)
    else:
        _invert(plan, task)
