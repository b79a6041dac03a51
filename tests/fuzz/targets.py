"""Each parser as a function of bytes and a folder. It may raise InputError, and nothing else."""

import json
import math
import zipfile
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from tests.addressed import addressed_town
from tests.fuzz import seeds
from vrpstudio.cli.bench.journal import Journal
from vrpstudio.cli.bench.methods import chosen_methods
from vrpstudio.cli.bench.study import own_options
from vrpstudio.cli.options import read_options
from vrpstudio.formats import ReadOptions, plan_json, problem_json, read_plan, read_problem
from vrpstudio.formats.dispatch.phones import split_phones
from vrpstudio.formats.options import OPTIONS, SIZES, parse_horizon
from vrpstudio.formats.osm.streets import areas_in
from vrpstudio.formats.plans.given import read_given
from vrpstudio.formats.plans.histories import read_history
from vrpstudio.formats.plans.references import ReferenceTable, reference_in
from vrpstudio.formats.project import read_project
from vrpstudio.formats.text import cells
from vrpstudio.formats.text.days import DayReader
from vrpstudio.formats.text.frequencies import parse_frequency, parse_spacing
from vrpstudio.formats.text.priorities import parse_priority
from vrpstudio.formats.text.road_users import parse_profile, parse_size
from vrpstudio.formats.text.times import parse_duration, parse_windows
from vrpstudio.maps import Profile, access, limits, tags
from vrpstudio.maps.addresses.book import read_book
from vrpstudio.maps.addresses.finder import Finder
from vrpstudio.maps.addresses.parsing import numbers_in
from vrpstudio.maps.box import WORLD, Box
from vrpstudio.maps.cutting.blocks import header_of, packed
from vrpstudio.maps.cutting.cutter import cut
from vrpstudio.maps.cutting.gazetteer import read_gazetteer
from vrpstudio.maps.download.index import regions_in
from vrpstudio.maps.download.web import host_of
from vrpstudio.model import InputError, Itinerary, evaluate, validate
from vrpstudio.travel.roads.server import Server


def written(data, folder, name="input"):
    (folder / name).write_bytes(data)
    return folder / name


def rezipped(data, folder):
    pieces = data.split(seeds.BETWEEN)
    names = (name.decode("ascii", "ignore").replace("\0", "")[:99] or "-" for name in pieces[::2])
    with zipfile.ZipFile(folder / "input", "w") as archive:
        for name, part in dict(zip(names, pieces[1::2], strict=False)).items():
            archive.writestr(name, part)
    return folder / "input"


def use(problem, itineraries=None, errors="strict"):
    """What has been read can be described and judged, in text that can be written."""
    json.dumps(problem_json(problem), allow_nan=False, ensure_ascii=False).encode(errors=errors)
    validate(problem)
    halves = [Itinerary(tuple(stop.id for stop in problem.stops[::2]))]
    plan = evaluate(problem, itineraries or halves)
    json.dumps(plan_json(plan), allow_nan=False, ensure_ascii=False).encode(errors=errors)


@cache
def stops_file(folder):
    written(seeds.FLEETS[0], folder, "fleet.csv")
    return written(*seeds.encoded(seeds.STOPS), folder, "stops.csv")


@cache
def problems(folder):
    fleet = ReadOptions(fleet=stops_file(folder).with_name("fleet.csv"))
    streets = read_problem(written(seeds.LAYOUTS[-1], folder, "streets.txt"))
    return read_problem(stops_file(folder)), read_problem(stops_file(folder), fleet), streets


@cache
def finder(folder):
    return Finder(read_book(addressed_town().write(folder / "town.osm.pbf")))


def problem(data, folder):
    stops_file(folder)
    use(read_problem(written(data, folder)))


def companion(kind, data, folder):
    use(read_problem(stops_file(folder), ReadOptions(**{kind: written(data, folder)})))


def roster(data, folder):
    use(read_problem(stops_file(folder), ReadOptions(fleet=written(data, folder), days="Mon-Fri")))


def setup(data, folder):
    orders = written(
        b"id,name,x,y,demand\no1,Mill,-1.9,52.4,1\no3,Quay,-1,52,2\n", folder, "day.csv"
    )
    use(read_problem(orders, ReadOptions(setup=rezipped(data, folder))), errors="replace")


def workbook(data, folder):
    use(read_problem(rezipped(data, folder)))


def project(data, folder):
    saved = read_project(rezipped(data, folder))
    use(saved.problem, saved.itineraries, "replace")  # it keeps even a broken file name
    for work in (saved, *saved.snapshots):
        validate(work.problem)
        work.plan()


def plan(data, folder):
    path = written(data, folder)
    for each in problems(folder):
        with suppress(InputError):
            use(each, read_plan(path, each, lenient=True))


def plan_book(data, folder):
    each = problems(folder)[0]
    use(each, read_plan(rezipped(data, folder), each, lenient=True))


def week_plan(data, folder):
    week = replace(problems(folder)[1], horizon=parse_horizon("Mon-Fri"))
    use(week, read_plan(written(data, folder), week, lenient=True))


def timed_plan(data, folder):
    each, path = problems(folder)[1], written(data, folder)
    routes = read_plan(path, each, lenient=True)
    use(replace(each, history=read_history(path, evaluate(each, routes), 450, [])), routes)


def id_lists(data, folder):
    try:
        lists = json.loads(data)
    except (ValueError, RecursionError):
        return
    if not isinstance(lists, str):  # which would name a file
        each = replace(problems(folder)[0], depots=problems(folder)[0].depots[:1])
        use(each, read_given(lists, each).routes)


def bench_options(data, folder):
    row = ReferenceTable(written(data, folder)).row_for(stops_file(folder))
    values = dict.fromkeys(OPTIONS) | own_options(row)
    use(read_problem(stops_file(folder), read_options(values)))


def journal(data, folder):
    for result in Journal([written(data, folder)]).results.values():
        json.dumps(result, allow_nan=False)


def methods(data, _):
    """The first line is --algorithm, and each of the others a --param."""
    algorithms, *params = data.decode(errors="replace").split("\n")
    chosen_methods([algorithms], {"param": dict(line.partition("=")[::2] for line in params)})


def reference(data, folder):
    assert math.isfinite(
        reference_in(written(data, folder), problems(folder)[0], stops_file(folder))
    )


def area(data, folder):
    numbers = data and not data.strip(b"0123456789-+.,;eE ")
    assert areas_in(data.decode() if numbers else str(written(data, folder)))


def cell(data, _):
    text = data.decode(errors="replace")
    assert cells.from_text(cells.as_text(text)) == text or text.startswith("'")
    for parse in cells.parse_number, cells.parse_time, cells.parse_degrees, cells.parse_flag:
        try:
            assert math.isfinite(parse(text))
        except ValueError as error:
            assert str(error).startswith(("'", "a number is missing"))


def words(data, _):
    """A cell's parser gives its reason as a ValueError, and never one of Python's own."""
    text = data.decode(errors="replace")
    split_phones(text)
    days = (DayReader([text], each).read for each in (None, parse_horizon("2026-03-02")))
    sizes = (partial(parse_size, field, decimal=".") for field in SIZES)
    others = parse_frequency, parse_spacing, parse_duration, parse_windows, parse_priority
    for parse in *days, *sizes, *others, parse_profile, parse_horizon:
        try:
            parse(text)
        except InputError:
            pass
        except ValueError as error:
            assert str(error).startswith(("'", "a number is missing"))


def map_index(data, _):
    """Only read: no connection is opened."""
    for region in regions_in(data, index := "http://localhost/index.json"):
        assert math.isfinite(region.extent) and region.title.isprintable()
        assert host_of(region.url) == host_of(index)


def address(data, folder):
    match = finder(folder).find(data.decode(errors="replace"))
    assert match.candidates or match.doubt


def way_tags(data, _):
    way = dict(line.partition("=")[::2] for line in data.decode(errors="replace").split("\n"))
    numbers_in(way.get("addr:housenumber", ""))
    for profile in Profile:
        access.barrier_access({"barrier": "gate"} | way, profile)
        assert min(limits.limits_of(way, profile)) >= 0
        if road_class := tags.class_of(way):
            assert all(0 <= speed < 200 for speed in tags.speeds(way, road_class, profile))


def extract(data, folder):
    path = written(data, folder)
    cut(path, Box(-20.1, -30.1, -19.999, -29.9), folder / "cut.pbf", 10_000)
    read_gazetteer(path).named("Alton 1234")


def block(data, folder):
    """With sound framing, so that a mutation lands among the objects."""
    extract(header_of(WORLD) + packed(data), folder)


class Recorded(Server):
    """Gives one answer to every question, and opens no connection."""

    def __init__(self, body):
        super().__init__("http://localhost", Profile.CAR, 1)
        self.body = body

    def _get(self, request):
        return 200, self.body


def answer(data, _):
    server, points = Recorded(data), np.zeros((3, 2))
    with suppress(InputError):
        block = server.table(points, points)
        assert (block.metres >= 0).all() and np.isfinite(block.moved).all()
    with suppress(InputError):
        gaps = server.nearest(points)
        assert gaps.shape == (3,) and np.isfinite(gaps).all()
    assert all(line.shape[1:] == (2,) and np.isfinite(line).all() for line in server.lines(points))


def pasted(data, folder):
    """It needs a QApplication."""
    from vrpstudio.gui.document import Document
    from vrpstudio.gui.tables import blocks, model, tabs

    block = blocks.block_of(data.decode(errors="replace"))
    for sheet in tabs.STOPS, tabs.DEPOTS, tabs.VEHICLES:
        for at_cell in False, True:
            (document := Document()).open(problems(folder)[1])
            (cells := model.TabModel(document, sheet)).follow_problem()
            column = len(data) % len(cells.columns)
            chosen = [(range(1), range(column, column + 1))] if at_cell else []
            with suppress(InputError):
                blocks.paste(cells, block, chosen)
                use(document.problem)


GROUPS = {
    "tables": {"table": (problem, seeds.TABLES)},
    "orders": {
        "week": (problem, seeds.WEEKS),
        "orders": (problem, seeds.ORDERS),
        "roster": (roster, seeds.ROSTERS),
    },
    "records": {"records": (problem, seeds.RECORDS), "kmz": (workbook, seeds.KMZS)},
    "plans": {
        "week_plan": (week_plan, seeds.WEEK_PLANS),
        "timed_plan": (timed_plan, seeds.TIMED_PLANS),
        "plan_book": (plan_book, seeds.PLAN_BOOKS),
        "id_lists": (id_lists, seeds.ID_LISTS),
    },
    "studies": {
        "bench_options": (bench_options, seeds.OWN_OPTIONS),
        "journal": (journal, seeds.JOURNALS),
        "methods": (methods, seeds.METHODS),
    },
    "setups": {"setup": (setup, seeds.SETUPS), "work": (project, seeds.WORKING_PROJECTS)},
    "layouts": {
        "layout": (problem, seeds.LAYOUTS),
        "plan": (plan, seeds.PLANS),
        "reference": (reference, seeds.REFERENCES),
    },
    "companions": {
        "distances": (partial(companion, "distances"), seeds.MATRICES),
        "durations": (partial(companion, "durations"), seeds.MATRICES + seeds.DURATIONS),
        "fleet": (partial(companion, "fleet"), seeds.FLEETS),
        "depots": (partial(companion, "depots"), seeds.DEPOTS),
        "join": (partial(companion, "join"), seeds.JOINS),
    },
    "archives": {"workbook": (workbook, seeds.WORKBOOKS), "project": (project, seeds.PROJECTS)},
    "snippets": {
        "cell": (cell, seeds.CELLS),
        "words": (words, seeds.PHRASES),
        "map_index": (map_index, seeds.INDEXES),
        "area": (area, seeds.AREAS),
        "address": (address, seeds.ADDRESSES),
        "tags": (way_tags, seeds.TAGS),
        "answer": (answer, seeds.ANSWERS),
    },
    "maps": {"extract": (extract, seeds.EXTRACTS), "block": (block, seeds.BLOCKS)},
    "clipboard": {"paste": (pasted, seeds.PASTES)},
}
"""Parsers that are fuzzed together, each with its seeds."""
