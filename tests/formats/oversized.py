"""Files past each limit, and files just inside it. Each is made only when it is asked for."""

import json
import os
import struct
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from tests.formats.workbooks import altered, ods, xls, xlsx, zipped

MB = 1000**2
HEAD = [["id", "x", "y"], ["depot", 0, 0]]
STOPS = "id,kind,x,y\nD,depot,0,0\nA,stop,3,4\n"
MATRIX = "inspect stops.csv --distances input"
PLAN = "check stops.csv input"
SAMPLES = Path(__file__).parents[2] / "instances"


class Case(NamedTuple):
    content: Callable
    """Gives the text or bytes of the file `input`, or other files too, by name."""
    says: str = "limit"
    command: str = "inspect input"

    def write(self, folder):
        content = self.content()
        files = {"stops.csv": STOPS} | (
            content if isinstance(content, dict) else {"input": content}
        )
        for name, data in files.items():
            if callable(data):
                data(folder / name)
            else:
                (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)


def table(rows, columns=4, kind="stop"):
    head = "id,kind,x,y" + "".join(f",note {at}" for at in range(columns - 4))
    notes = ",abcdef" * (columns - 4)
    body = (f"{at},{kind if at else 'depot'},{at % 997},{at % 991}{notes}\n" for at in range(rows))
    return f"{head}\n{''.join(body)}"


def vrplib(claimed, nodes, more=""):
    head = (
        f"TYPE : TSP\nDIMENSION : {claimed}\nEDGE_WEIGHT_TYPE : EUC_2D\n{more}NODE_COORD_SECTION\n"
    )
    return head + "".join(f"{at + 1} {at % 997} {at % 991}\n" for at in range(nodes))


def square(size, separator=","):
    return (separator.join(["12.345"] * size) + "\n") * size


def explicit(size):
    head = f"TYPE : ATSP\nDIMENSION : {size}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
    return f"{head}EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{square(size, ' ')}"


def legs(size):
    return "from,to,km\n" + "".join(f"{a},{b},12.5\n" for a in range(size) for b in range(size))


def features(count, key=lambda at: "note"):
    feature = '{"type":"Feature","geometry":{"coordinates":[1,2]},"properties":{"%s":1}}'
    return '{"features":[' + ",".join(feature % key(at) for at in range(count)) + "]}"


def with_rows(xml):
    return altered(xlsx(Stops=HEAD), b"</sheetData>", xml.encode() + b"</sheetData>")


def long_sheet(rows, columns="ABC"):
    row = '<row r="#">' + "".join(f'<c r="{c}#"><v>#</v></c>' for c in columns) + "</row>"
    return with_rows("".join(row.replace("#", str(at)) for at in range(3, rows + 2)))


def repeated_text():
    cells = "".join(f'<row r="{n}"><c r="A{n}" t="s"><v>3</v></c></row>' for n in range(3, 9000))
    return altered(with_rows(cells), b">depot<", b">" + b"a" * 100_000 + b"<")


def claiming(archive, size):
    """The last part's size, as the archive's list of parts gives it."""
    at = archive.rindex(b"PK\x01\x02") + 24
    return archive[:at] + struct.pack("<I", size) + archive[at + 4 :]


def project(problem, **more):
    return zipped({"vrpstudio.json": '{"version": 1}', "problem.json": problem, **more})


def saved_stops(count):
    stops = [{"id": str(at), "x": at % 997, "y": at % 991} for at in range(count)]
    depots = [{"id": "D", "x": 0, "y": 0}]
    return project(json.dumps({"depots": depots, "stops": stops, "travel": {"kind": "plane"}}))


def bomb(first, megabytes):
    def write(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(first, '{"version": 1}')
            with archive.open("problem.json", "w") as part:
                for _ in range(megabytes):
                    part.write(bytes(MB))

    return {"input": write}


def sparse(head, size):
    def write(path):
        path.write_bytes(head)
        os.truncate(path, size)

    return {"input": write}


def fleet(rows):
    return "id,count,capacity\n" + "".join(f"V{at},1,{at + 1}\n" for at in range(rows))


def stops_with(header, cell, rows=1, above=""):
    body = "".join(f"{at},stop,1,1,{cell}\n" for at in range(rows))
    return f"{above}id,kind,x,y,{header}\nD,depot,0,0,\n{body}"


def spans(count):
    return "; ".join(f"{100 + 3 * at}-{101 + 3 * at}" for at in range(count))


def with_fleet(stops, vehicles):
    return {"input": "# fleet: vans\n" + stops, "vans": vehicles}


def placemarks(count, folder="North"):
    placemark = "<Placemark><Point><coordinates>1,2</coordinates></Point></Placemark>"
    return f"<kml><Folder><name>{folder}</name>{placemark * count}</Folder></kml>"


def problem_with(**fields):
    return json.dumps({"depots": [{"id": "D"}], "stops": [], "travel": {"kind": "plane"}} | fields)


def saved_roads(**fields):
    legs = {"gaps": [], "distance": "legs", "duration": "legs"}
    roads = {"kind": "roads", "source": "a.osm.pbf", "profile": "car", "engines": [], "points": []}
    fields["vehicles"] = [{"user": {}, **legs}] * fields.get("vehicles", 0)
    return project(problem_with(travel=roads | legs | fields), legs=bytes(8 * 500**2))


def saved_part(name, value):
    return project(problem_with(), **{f"{name}.json": json.dumps(value)})


PBF = b"\0\0\0\x11\x0a\x09OSMHeader\x18\xff\xff\xff\xff\x07"
STREETS = "inspect input --street-class residential"
FAR = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
SMALL = {
    "a file of 10 GB": Case(lambda: sparse(b"id", 10_000 * MB)),
    "1,001 columns": Case(lambda: table(3, 1001)),
    "a long cell": Case(lambda: STOPS + "a" * 140_000 + ",stop,1,1\n"),
    "short rows under a wide header": Case(lambda: table(1, 1000) + "a,stop,1,1\n" * 30_000),
    "a number with 100,000 spaces": Case(lambda: f"lat,lon\n1{' ' * 100_000}x,1\n", "not a number"),
    "DIMENSION of a billion": Case(lambda: vrplib(10**9, 3)),
    "a count of 10^30 vehicles": Case(lambda: vrplib(3, 3, "VEHICLES : 1e30\n"), "between"),
    "a billion customers promised": Case(lambda: "1e9 5 0 0\n0 0\n1 1 1\n", "promises"),
    "a billion streets promised": Case(lambda: "3\n1e9\n0 1 4 2\n1\n5\n8\n8\n", "promises"),
    "300 vehicles at 300 depots": Case(
        lambda: {"input": table(300, kind="depot") + "s,stop,1,1\n", "fleet": fleet(300)},
        command="inspect input --fleet fleet",
    ),
    "a huge number in a .sol": Case(lambda: "Route #1: " + "9" * 9000, "not in the", PLAN),
    "deep JSON": Case(lambda: '{"a":' + "[" * MB, "nested"),
    "GeoJSON with a property each": Case(lambda: features(5_000, str)),
    "a long GeoJSON property": Case(lambda: features(1, lambda _: "a" * 140_000)),
    "XLSX with a cell at XFD1048576": Case(lambda: with_rows(FAR)),
    "XLSX with a far row, unlabelled": Case(
        lambda: with_rows('<row r="999999999"><c><v>1</v></c></row>')
    ),
    "XLSX that claims every cell": Case(lambda: altered(xlsx(S=HEAD), b"A1:C2", b"A1:XFD1048576")),
    "XLSX that claims 10^11 texts": Case(
        lambda: altered(xlsx(S=HEAD), b'uniqueCount="', b'uniqueCount="9999999999')
    ),
    "XLSX with many sparse sheets": Case(
        lambda: altered(xlsx(**dict.fromkeys("abcdefgh", HEAD)), b'"C2"', b'"I999999"')
    ),
    "XLSX with one text in every cell": Case(repeated_text),
    "XLSX that claims 4 GB": Case(lambda: claiming(xlsx(S=HEAD), 4000 * MB)),
    "XLSX longer than it claims": Case(lambda: claiming(xlsx(S=HEAD), 10), "damaged"),
    "ODS with repeated rows": Case(lambda: ods(HEAD, repeat=10**9)),
    "ODS with a repeated long text": Case(lambda: ods([["a" * 100_000]], repeat=100_000)),
    "ODS with two billion spaces": Case(lambda: ods([['<text:s text:c="2000000000"/>']])),
    "XLS with a far cell": Case(lambda: xls({(0, 0): "id", (65_535, 255): 1})),
    "a project that claims 4 GB": Case(lambda: claiming(project("{}"), 4000 * MB)),
    "a project of deep JSON": Case(lambda: project("[" * MB), "damaged"),
    "a line of 999 days": Case(lambda: "# days: " + "1..999," * 9000 + "1\n" + STOPS, "1 to 31"),
    "a benchmark of a billion days": Case(lambda: "1 2 1 999999999\n0 20\n0 0 0 0 0 0 0\n"),
    "a billion windows promised": Case(
        lambda: "4 2 1 1\n0 80\n0 1 1 0 0 0 0 0 500\n1 5 6 2 7 1 1 999999999 30 60 80 90\n",
        "should hold",
    ),
    "a billion pairs promised": Case(
        lambda: "NAME: a\nSIZE: 999999999\nROUTE-TIME: 90\nCAPACITY: 9\nNODES\nEDGES\nEOF\n"
    ),
    "101 windows in a cell": Case(lambda: stops_with("window", spans(101))),
    "101 windows in two cells": Case(
        lambda: stops_with("window,further_windows", f"1-2,{spans(100)}")
    ),
    "1,001 rows served together": Case(lambda: stops_with("together", "inn", 1001)),
    "a fleet of 20,000 rows": Case(lambda: with_fleet(STOPS, fleet(20_000))),
    "101 vans of 100 shifts": Case(
        lambda: with_fleet(STOPS, "id,shift\n" + "".join(f"{n},{spans(100)}\n" for n in range(101)))
    ),
    "KML with one folder for every row": Case(lambda: placemarks(4000, "a" * 120_000)),
    "JSON with a list for each key": Case(
        lambda: json.dumps({at: [{at: 1}] for at in range(10_001)})
    ),
    "a project of 10,001 vehicles": Case(lambda: project(problem_with(fleet=[{}] * 10_001))),
    "a project of 1,001 loads": Case(lambda: project(problem_with(loads=[""] * 1001))),
    "a project of 27 million amounts": Case(
        lambda: project(problem_with(loads=[""] * 1000, stops=[{}] * 27_000))
    ),
    "a project with 101 windows": Case(
        lambda: project(problem_with(stops=[{"id": "A", "further_windows": [[1, 2]] * 100}]))
    ),
    "a project of 1,001 snapshots": Case(lambda: saved_part("snapshots", [{}] * 1001)),
    "a project of 600,004 visits": Case(
        lambda: saved_part("itineraries", [{"stops": [""] * 150_001}] * 4)
    ),
    "a set-up of 600,001 places": Case(lambda: saved_part("known", [0] * 600_001)),
    "a project of 1,001 closures": Case(lambda: saved_roads(closures=[{}] * 1001)),
    "a project with one matrix 400 times": Case(lambda: saved_roads(vehicles=200)),
    "an extract of 5,001 MB": Case(lambda: sparse(PBF, 5_001 * MB), command=STREETS),
    "a pbf block that claims 2 GB": Case(lambda: PBF, "damaged", STREETS),
}
"""Quick to make and to refuse, so the tests try them too."""

LARGE = {
    "/dev/zero": Case(lambda: "", command="inspect /dev/zero"),
    "a pipe with no writer": Case(lambda: {"input": os.mkfifo}, "empty"),
    "200,100 rows of 120 columns": Case(lambda: table(200_100, 120)),
    "200,001 rows": Case(lambda: table(200_001)),
    "4 million rows, not UTF-8": Case(lambda: STOPS.encode() + b"Caf\xe9,stop,1,1\n" * 4 * MB),
    "199 MB of line breaks": Case(lambda: STOPS + "\n" * 199 * MB),
    "199 MB of commas": Case(lambda: STOPS + "," * 199 * MB),
    "199 MB in one cell": Case(lambda: STOPS + "a" * 199 * MB),
    "199 MB of JSON": Case(lambda: '{"features":[' + "[]," * 66 * MB + "[]]}"),
    "200,001 GeoJSON points": Case(lambda: features(200_001)),
    "200,001 JSON records": Case(lambda: json.dumps([{"x": 1.5, "y": 2.5}] * 200_001)),
    "200,001 placemarks": Case(lambda: placemarks(200_001)),
    "200,001 waypoints": Case(lambda: "<gpx>" + '<wpt lat="1" lon="2"/>' * 200_001 + "</gpx>"),
    "a KMZ of 21 million tags": Case(lambda: zipped({"doc.kml": "<kml>" + "<a/>" * 21 * MB})),
    "6,000 stops for 5,000 vans of a model": Case(
        lambda: with_fleet(
            stops_with("allowed_vehicles", "Sprinter", 6000),
            "vehicle,capacity\n" + "Sprinter,5\n" * 5000,
        )
    ),
    "VRPLIB of 2 million nodes": Case(lambda: vrplib(2 * MB, 2 * MB)),
    "VRPLIB with a line of 199 MB": Case(lambda: vrplib(3, 3) + "1 " * 99 * MB),
    "VRPLIB matrix of 5,001": Case(lambda: explicit(5001)),
    "OR-Library of 4 million": Case(lambda: "4000000 5 0 0\n0 0\n" + "1 1 1\n" * 4 * MB),
    "a matrix of 5,002": Case(lambda: square(5002), command=MATRIX),
    "a .sol of 20 million visits": Case(lambda: "Route #1:" + " 1" * 20 * MB, command=PLAN),
    "routes of a million rows": Case(lambda: "route,id\n" + "1,A\n" * MB, command=PLAN),
    "JSON of 2 million routes": Case(
        lambda: json.dumps({"routes": [{"stops": []}] * 2 * MB}), command=PLAN
    ),
    "JSON of 2 million breaks": Case(
        lambda: json.dumps({"routes": [{"stops": [{"kind": "break"}] * 2 * MB}]}), command=PLAN
    ),
    "routes in XLSX of 700,000 rows": Case(lambda: long_sheet(700_000, "AB"), command=PLAN),
    "XLSX of 250,000 rows": Case(lambda: long_sheet(250_000)),
    "XLSX zip bomb": Case(lambda: bomb("xl/workbook.xml", 500)),
    "XLSX of 100,000 parts": Case(lambda: zipped(dict.fromkeys(map(str, range(100_000)), ""))),
    "a project zip bomb": Case(lambda: bomb("vrpstudio.json", 700)),
    "a project of 100,000 parts": Case(
        lambda: project("{}", **dict.fromkeys(map(str, range(100_000)), ""))
    ),
    "a project of 199 MB of JSON": Case(lambda: project("[" + "[]," * 66 * MB + "[]]")),
    "a project of 200,001 stops": Case(lambda: saved_stops(200_001)),
}

INSIDE = {
    "solve 1,000 stops": Case(
        (SAMPLES / "parcels-1000.csv").read_bytes, command="solve input --time 2"
    ),
    "a billion vehicles": Case(
        lambda: vrplib(9, 9, "VEHICLES : 1000000000\n"), command="solve input --time 1"
    ),
    "XLS that claims four billion rows": Case(
        lambda: xls({(0, 0): "x", (0, 1): "y", (1, 0): 1, (1, 1): 2}, (4 * 10**9, 256))
    ),
    "10,000 rows of fleet": Case(lambda: fleet(10_000), command="inspect stops.csv --fleet input"),
    "9,000 vehicles with homes": Case(
        lambda: with_fleet(STOPS, "id,x,y\n" + "".join(f"V{n},{n},1\n" for n in range(9000)))
    ),
    "100 stops of 100 windows": Case(lambda: stops_with("window", spans(100), 100)),
    "a cell of 131,072": Case(lambda: STOPS + "a" * 131_072 + ",stop,1,1\n"),
    "1,000 columns": Case(lambda: table(100, 1000)),
    "200,000 rows": Case(lambda: table(200_000)),
    "200,000 rows of 129 columns": Case(lambda: table(200_000, 129)),
    "200,000 GeoJSON points": Case(lambda: features(200_000)),
    "VRPLIB of 200,000 nodes": Case(lambda: vrplib(200_000, 200_000)),
    "VRPLIB matrix of 5,000": Case(lambda: explicit(5000)),
    "a matrix of 5,000": Case(
        lambda: {"input": square(5000), "stops.csv": table(5000)}, command=MATRIX
    ),
    "4.8 million legs": Case(
        lambda: {"input": legs(2200), "stops.csv": table(2200)}, command=MATRIX
    ),
    "XLSX of 200,000 rows": Case(lambda: long_sheet(200_000)),
    "a project of 200,000 stops": Case(lambda: saved_stops(200_000)),
}
