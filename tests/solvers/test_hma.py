"""The arc routing method: gains against recomputation, and each step on a worked case."""

import itertools
import random

import numpy as np
import pytest

from tests.brute_force import agrees, optimum
from vrpsolvers.compiled import kernel
from vrpsolvers.contract import Run
from vrpsolvers.hma import moves, scanning
from vrpsolvers.hma import search as outline
from vrpsolvers.hma.arcs import DEPOT, Solution, feasible_part, routes_in
from vrpsolvers.hma.descent import descend, merge_split, new_penalty, note_move, sample_pairs
from vrpsolvers.hma.parameters import HmaParameters, Replacement
from vrpsolvers.hma.plan import best_of, load, new_plan
from vrpsolvers.hma.population import Pool, distance, replace_route, serve_the_rest
from vrpsolvers.hma.search import search
from vrpsolvers.hma.thresholding import new_thresholding, threshold
from vrpstudio.model import InputError, Itinerary, Problem, Street, Vehicle, evaluate
from vrpstudio.solving import Settings, solve
from vrpstudio.solving.encoding import Encoding
from vrpstudio.travel import Network

PLENTY = 10**15


@kernel
def priced(plan, move, task, other):
    for route in range(plan.totals.tasks, plan.totals.nodes):
        moves.update(plan, route)
    gain = moves.gain_of(plan, move, task, other)
    return moves.exists(plan, move, task, other), gain, moves.loads_after(plan, move, task, other)


@kernel
def made(plan, move, task, other):
    moves.make(plan, move, task, other)


@kernel
def scanned_and_split(plan, scan, rule):
    scanning.scan_paths(plan, scan, len(scan.waiting), rule)
    return scanning.split(plan, scan, len(scan.waiting))


@kernel
def noted(plan, penalty):
    note_move(plan, penalty)


def job(streets, capacity, **vehicle):
    fleet = (Vehicle(capacity=capacity, **vehicle) if capacity else Vehicle(),)
    network = Network(tuple(streets))
    return Problem(depots=(Network.depot("0"),), stops=streets, fleet=fleet, travel=network)


def town(seed, count, capacity=12, one_way=0.3):
    """A ring, and then any streets: loops and parallel ones among them."""
    rng, junctions = random.Random(seed), max(count // 2, 1)
    ends = [(at, (at + 1) % junctions) for at in range(junctions)]
    ends += [rng.choices(range(junctions), k=2) for _ in range(count - junctions)]
    streets = [
        Street(
            str(at),
            start=str(start),
            end=str(end),
            length=rng.randint(1, 30),
            demand=rng.randint(0, 5),
            one_way=rng.random() < one_way,
        )
        for at, (start, end) in enumerate(ends)
    ]
    return job(streets, capacity)


class Case:
    """Routes are written as text, such as "ab Dc": a capital is a street served backwards."""

    def __init__(self, capacity, **streets):
        rows = [
            Street(id, start=str(start), end=str(end), length=length, demand=demand)
            for id, (start, end, length, demand) in streets.items()
        ]
        self.encoding = Encoding(job(rows, capacity))
        self.instance, self.generator = self.encoding.instance(), np.random.default_rng(0)
        self.plan, self.scan = new_plan(self.instance, self.generator), scanning.new_scan(len(rows))
        self.plan.totals.effort = PLENTY
        self.unit = self.plan.totals.service / sum(row.length for row in rows)

    def sequence(self, text):
        ids = self.encoding.ids
        arcs = [DEPOT if c == " " else 2 * ids.index(c.lower()) + c.isupper() for c in text + " "]
        return np.array(arcs, np.int32)

    def text(self, arcs):
        ids = self.encoding.ids
        return "".join(ids[arc // 2].upper() if arc % 2 else ids[arc // 2] for arc in arcs)

    def routes(self):
        return sorted(self.text(route) for route in rings(self.plan))


def road(capacity):
    """0 -a- 1 -b- 2 -c- 3 -d- 4"""
    return Case(capacity, **{id: (at, at + 1, 1, 1) for at, id in enumerate("abcd")})


def rings(plan):
    nodes, routes = plan.nodes, []
    for route in range(plan.totals.tasks, plan.totals.nodes):
        arcs, at = [], nodes[route].after
        while at != route:
            assert nodes[at].route == route
            arcs.append(int(nodes[at].arc))
            at = nodes[at].after
        assert nodes[route].load == plan.arcs.demand[arcs].sum()
        routes += [arcs] if arcs else []
    return routes


def cost_of(plan, routes):
    arcs, depot = plan.arcs, plan.totals.depot
    assert sorted(arc // 2 for route in routes for arc in route) == list(range(plan.totals.tasks))
    legs = (plan.legs[[depot, *arcs.exit[r]], [*arcs.entry[r], depot]] for r in routes)
    return plan.totals.service + sum(each.sum(dtype=int) for each in legs)


def started(problem):
    instance = Encoding(problem).instance()
    plan = new_plan(instance, np.random.default_rng(1))
    load(plan, scanning.random_path_scan(plan, scanning.new_scan(len(instance.stops))))
    plan.totals.effort = PLENTY
    return instance, plan


@pytest.mark.parametrize("one_way", [0, 0.4])
@pytest.mark.parametrize("move", range(moves.MOVES))
def test_a_move_gains_and_loads_what_it_predicts(move, one_way):
    _, plan = started(town(move, 16, one_way=one_way))
    rng, tried = random.Random(0), 0
    for _ in range(300):
        task = rng.randrange(plan.totals.tasks)
        other = task if move == moves.INVERSION else rng.randrange(plan.totals.nodes)
        exists, gain, loads = priced(plan, move, task, other)
        if exists:
            before, routes = plan.totals.cost, plan.nodes.route[[task, other]]
            made(plan, move, task, other)
            assert cost_of(plan, rings(plan)) == plan.totals.cost == before - gain
            assert tuple(plan.nodes.load[routes]) == loads
            tried += 1
    assert tried > 50


def test_path_scanning_takes_the_nearest_street_that_fits():
    case = Case(3, a=(0, 1, 1, 2), b=(1, 2, 1, 2), c=(2, 3, 1, 1))
    routes = routes_in(scanning.random_path_scan(case.plan, case.scan))
    assert sorted(map(case.text, routes)) == ["ac", "b"]


@pytest.mark.parametrize(
    ("rule", "first"),
    [
        (scanning.FARTHEST, "a"),
        (scanning.NEAREST, "b"),
        (scanning.DENSEST, "c"),
        (scanning.LIGHTEST, "d"),
        (scanning.OUT_AND_BACK, "a"),
    ],
)
def test_each_scanning_rule_breaks_a_tie_its_own_way(rule, first):
    case = Case(99, a=(0, 1, 9, 9), b=(0, 2, 1, 1), c=(0, 3, 2, 8), d=(0, 4, 5, 1))
    case.scan.waiting[:] = range(4)
    scanned_and_split(case.plan, case.scan, rule)
    assert case.text(case.scan.order[:1]) == first


def test_the_split_cuts_where_it_is_cheapest_and_not_where_the_vehicle_is_full():
    case = road(capacity=3)
    case.scan.waiting[:] = range(4)
    # "abc d" deadheads 3 + 3 + 4, and "a bcd" 1 + 1 + 4.
    assert scanned_and_split(case.plan, case.scan, scanning.FARTHEST) == 6 * case.unit


def test_merge_split_rebuilds_a_pair_of_routes():
    case = road(capacity=2)
    load(case.plan, case.sequence("ac bd"))
    assert not list(merge_split(case.plan, case.scan, new_penalty(case.plan), 9, case.generator))
    assert case.routes() == ["ab", "cd"]
    assert best_of(case.plan).cost == 12 * case.unit


def test_merge_split_tries_every_pair_unless_there_are_too_many():
    case = road(capacity=1)
    load(case.plan, case.sequence("a b c d"))
    pairs = sample_pairs(case.plan, 100, case.generator).tolist()
    assert sorted(map(tuple, pairs)) == list(itertools.combinations(range(4, 8), 2))
    assert len(sample_pairs(case.plan, 2, case.generator)) == 2


def test_the_crossover_drops_the_dearer_copy_and_serves_what_is_left():
    case = road(capacity=3)
    load(case.plan, case.sequence("a Bd c"))
    # Dropping B saves 1, and the donor's b -1. Dropping d then saves 7, and the donor's D 3.
    replace_route(case.plan, 4, case.sequence("bD")[:-1])
    assert case.routes() == ["bD", "c"]
    # Dropping a saves -1, and the donor's a 5. Dropping c saves 5, and the donor's C -1.
    load(case.plan, case.sequence("ab c d"))
    replace_route(case.plan, 6, case.sequence("DaC")[:-1])
    assert case.routes() == ["DC", "ab"]
    load(case.plan, case.sequence("a cd"))
    serve_the_rest(case.plan, case.generator)
    assert [route.lower() for route in case.routes()] in (["a", "bcd"], ["a", "cdb"])


def test_the_penalty_halves_or_doubles_after_five_of_a_kind():
    case = road(capacity=2)
    load(case.plan, case.sequence("ab cd"))
    penalty, prices = new_penalty(case.plan), []
    for capacity in [2] * 7 + [1] * 5:
        case.plan.totals.capacity = capacity
        noted(case.plan, penalty)
        prices.append(penalty.price / case.unit)
    assert prices == [3] * 4 + [1.5] * 7 + [3]


def test_the_descent_overloads_when_that_is_cheap_but_keeps_the_feasible_best():
    case = road(capacity=2)
    load(case.plan, case.sequence("ab cd"))
    penalty = new_penalty(case.plan)
    penalty.price = case.unit / 10
    list(descend(case.plan, penalty))
    assert len(case.routes()) == 1
    assert (case.plan.totals.cost, best_of(case.plan).cost) == (8 * case.unit, 12 * case.unit)


def test_thresholding_climbs_but_never_beyond_its_threshold():
    instance, plan = started(town(3, 40))
    work, climbs = new_thresholding(instance, HmaParameters(patience=2)), []
    plan.totals.effort = 1
    for _ in threshold(plan, work, 0.02):
        climbs.append(plan.totals.cost / work.rounds.best_optimum)
        plan.totals.effort = 1
    assert 1 < max(climbs) <= 1.02
    best = best_of(plan)
    assert cost_of(plan, routes_in(best.sequence)) == best.cost <= work.rounds.best_optimum
    assert max(plan.arcs.demand[route].sum() for route in routes_in(best.sequence)) <= 12


def test_distance_counts_the_deadheading_links_that_differ():
    case = road(capacity=4)
    pool = Pool(case.instance, HmaParameters())
    links = pool.links(case.sequence("ab cd"))  # 0-0 1-1 2-0 0-2 3-3 4-0
    assert distance(links, pool.links(case.sequence("DC BA"))) == 0
    assert distance(links, pool.links(case.sequence("abcd"))) == 1  # 2-2
    assert distance(links, pool.links(case.sequence("a bcd"))) == 3  # 1-0 0-1 2-2


def test_the_pool_prefers_a_different_plan_to_a_slightly_better_copy():
    case = road(capacity=4)
    pool, common = Pool(case.instance, HmaParameters(population=3)), case.sequence("ab cd")
    for cost in (10, 10, 11, 12):
        pool.found(Solution(cost, common))
    assert [member.cost for member in pool.members] == [10, 11, 12]
    pool.update(Solution(13, case.sequence("Ac Bd")), ratio=2)
    pool.update(Solution(14, common), ratio=0)
    assert [member.cost for member in pool.members] == [10, 11, 13]
    assert pool.successes.tolist() == [1, 1, 2, 1]


@pytest.mark.parametrize("capacity", [6, 12, None])
@pytest.mark.parametrize("count", [1, 2, 6, 7])
def test_small_towns_are_solved_exactly(count, capacity):
    problem = town(count, count, capacity)
    plan = solve(problem, Settings("hma", iterations=60, threads=1))
    assert plan.feasible
    assert agrees(plan, optimum(problem))


def test_a_seed_gives_one_lawful_plan_and_the_search_ends_by_itself():
    problem, settings = town(5, 60), Settings("hma", {"generations": 5}, time=600, threads=2)
    first, second = solve(problem, settings), solve(problem, settings)
    assert first.feasible
    assert not first.unserved
    assert first.itineraries == second.itineraries


def test_an_earlier_plan_is_kept_or_else_repaired():
    case = road(capacity=2)
    earlier = [Itinerary(("a", "b", "c"), turned=frozenset("b"))]
    start = case.encoding.encode(evaluate(case.encoding.problem, earlier))
    assert feasible_part(case.instance, start).tolist() == case.sequence("aB").tolist()
    problem = town(2, 40)
    encoding, good = Encoding(problem), solve(problem, Settings("hma", iterations=20, threads=1))
    run = Run(start=encoding.encode(good))
    first = next(search(encoding.instance(), HmaParameters(), run))
    assert first.best.tolist() == run.start.tolist()
    overloaded = [Itinerary(tuple(map(str, range(30))))]
    plan = solve(problem, Settings("hma", iterations=1), start=overloaded)
    assert plan.feasible
    assert not plan.unserved


def test_a_limit_on_vehicles_is_refused():
    with pytest.raises(InputError, match="a limit on vehicles"):
        solve(job(town(1, 6).stops, 12, count=3), Settings("hma"))


@pytest.fixture
def stages(monkeypatch):
    """A letter for each procedure as it starts, in the paper's notation."""
    called = []

    def noting(letter, procedure):
        def start(*arguments):
            called.append(letter)
            yield from procedure(*arguments)

        return start

    monkeypatch.setattr(outline, "threshold", noting("R", threshold))
    monkeypatch.setattr(outline, "merge_split", noting("I", merge_split))
    return called


@pytest.mark.parametrize(
    ("refinement", "letters"),
    [
        ("descent", "I"),
        ("thresholding", "R"),
        ("descent-first", "IR"),
        ("thresholding-first", "RI"),
    ],
)
def test_a_variant_refines_in_its_own_order(stages, refinement, letters):
    params = {"refinement": refinement, "crossover": False, "generations": 3}
    assert solve(town(1, 20), Settings("hma", params, threads=1)).feasible
    assert "".join(stages) == 3 * letters


@pytest.mark.parametrize("starts", [1, 5])
def test_without_crossover_no_thread_makes_a_start_too_many(stages, starts, monkeypatch):
    monkeypatch.setattr(outline, "cross", None)
    params = {"crossover": False, "generations": starts, "population": 2}
    plan = solve(town(1, 20), Settings("hma", params, threads=3))
    assert stages.count("R") == stages.count("I") == plan.search.iterations == starts
    assert not plan.search.cut_short


@pytest.mark.parametrize("shuffled", [False, True])
def test_plain_thresholding_keeps_the_moves_in_order(shuffled):
    instance = Encoding(town(1, 20)).instance()
    plan = new_plan(instance, np.random.default_rng(0))
    load(plan, scanning.random_path_scan(plan, scanning.new_scan(20)))
    work, plan.totals.effort = (
        new_thresholding(instance, HmaParameters(shuffle_moves=shuffled)),
        PLENTY,
    )
    list(threshold(plan, work, 0.01))
    assert (work.moves.tolist() != sorted(work.moves)) == shuffled


def test_the_traditional_pool_drops_its_longest_plan_however_different():
    case = road(capacity=4)
    pool = Pool(case.instance, HmaParameters(population=3, replacement=Replacement.WORST))
    for cost in (10, 11, 12):
        pool.found(Solution(cost, case.sequence("ab cd")))
    pool.update(Solution(13, case.sequence("Ac Bd")), ratio=2)
    assert [member.cost for member in pool.members] == [10, 11, 12]
