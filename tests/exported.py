"""Plans that try an export hard: many scripts, text that looks like code, and broken rules."""

from dataclasses import replace

from tests.extracts import degrees, town
from tests.streets import with_streets
from vrpstudio.model import Depot, Itinerary, Problem, Stop, Street, Vehicle, evaluate
from vrpstudio.travel import Globe, Network, Roads

NAMES = ("Café Żółć & Co.", "Пекарня", "مخبز النور", "北京烤鸭店", "=1+1", "<r><t>x</t></r>")


def deliveries():
    """Route 1 is overloaded, route 2 is sound, and S5 is on neither."""
    stops = [
        Stop(
            f"S{at}",
            2.35 + at / 100,
            48.85 + at % 2 / 100,
            name=name,
            address=f"{at + 1} St. Mark's Road",
            demand=4.5,
            service=10,
            extra=(f"00{at}", "1.5"),
        )
        for at, name in enumerate(NAMES)
    ]
    problem = Problem(
        depots=[Depot("D", 2.3, 48.8, name="Yard", window_start=480)],
        stops=stops,
        fleet=[Vehicle("van [a/b]: the long one's 'name'", capacity=10)],
        travel=Globe(),
        name="Monday",
        extra_columns=("gate", "note"),
    )
    return evaluate(problem, [Itinerary(("S0", "S1", "S2")), Itinerary(("S3", "S4"))])


JUNCTIONS = {"a": (0.0, 50.0), "b": (0.01, 50.0), "c": (0.01, 50.01), "d": (0.0, 50.01)}


def gritting():
    """Round a one-way block, of which only the far side is to be served."""
    streets = [
        Street(a + b, start=a, end=b, length=1.5, one_way=True, required=a == "c")
        for a, b in ("ab", "bc", "cd", "da")
    ]
    network = Network((), JUNCTIONS, geographic=True)
    problem = Problem(depots=[Network.depot("a")], stops=(), travel=network)
    return evaluate(with_streets(problem, streets), [Itinerary(("cd",))])


def on_town_roads(folder):
    """One route, none of whose legs is straight. C has no position."""
    stops = [
        Stop("A", *degrees(700, 400), name="Apothecary"),
        Stop("B", *degrees(200, 700), name="Baker"),
        Stop("C", name="Cobbler", address="9 Nowhere Lane"),
    ]
    roads = Roads(town().write(folder / "town.osm.pbf"))
    problem = Problem(depots=[Depot("D", *degrees(100, 0))], stops=stops, travel=roads)
    return evaluate(problem, [Itinerary(("A", "B"))])


def reopened(plan, source=None):
    """As a project brings it back: with its figures, but no lines, and no leave to connect."""
    roads = Roads(source or plan.problem.travel.source)
    roads.legs, roads.may_connect = plan.problem.travel.legs, False
    return evaluate(replace(plan.problem, travel=roads), plan.itineraries)
