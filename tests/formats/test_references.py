from pathlib import Path

import pytest

from vrpstudio.formats import write_export
from vrpstudio.formats.plans.references import ReferenceTable, reference_in
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.travel import Plane

PROBLEM = Problem(
    depots=(Depot("D", 0, 0),),
    stops=(Stop("A", 3, 0), Stop("B", 3, 4)),
    fleet=(Vehicle(),),
    travel=Plane(),
)
FILE = Path("sets/east/Town-7.vrp")


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "known").write_text(text, encoding=encoding)
        return tmp_path / "known"

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "instance,best\nTown-6,1\nTown-7,784.5\n",
        "Best known values\n\nName;BKS\ntown-7.vrp;784,5\n",
        "Instance\tBest_known\nTown-7\t784.5\n",
        "instance,file,best\nTown-7,west/Town-7.vrp,1\nTown-7,east\\Town-7.vrp,784.5\n",
        "Cost 784.5\n",
    ],
)
def test_a_value_is_found_however_the_table_is_written(saved, text, encoding):
    assert reference_in(saved(text, encoding), PROBLEM, FILE) == 784.5


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("instance,size\nTown-7,3\n", "needs a column 'instance' and a column 'best'"),
        ("instance,best\nTown-7,lots\n", "row 2, column 'best'"),
        ("instance,best\nTown-7,1\nTown-7,2\n", "rows 2, 3: Town-7.vrp has more than one value"),
        ("instance,best\nTown-77,1\nTown-7,\n", "no row gives a value for Town-7.vrp"),
    ],
)
def test_a_doubtful_table_is_refused(saved, text, complaint):
    with pytest.raises(InputError, match=complaint):
        ReferenceTable(saved(text)).row_for(FILE)


def test_a_plan_is_recomputed_and_must_be_whole(saved, tmp_path):
    assert reference_in(saved("Route #1: 1 2\nCost 99\n"), PROBLEM, FILE) == 12
    write_export(evaluate(PROBLEM, [Itinerary(("A",)), Itinerary(("B",))]), tmp_path / "routes.csv")
    assert reference_in(tmp_path / "routes.csv", PROBLEM, FILE) == 16
    with pytest.raises(InputError, match="leaves out stops"):
        reference_in(saved("Route #1: 1\n"), PROBLEM, FILE)
