"""Stops from JSON, KML and GPX."""

import json
import math

import pytest

from tests.formats.workbooks import zipped

ORDERS = [
    {"id": "007", "lat": 50.125, "lng": 8, "weight": 1.234},
    {"id": 12, "lat": 50.2, "lng": 8.5, "weight": 2, "note": None},
]
READ = [("007", 8, 50.125, 1.234), ("12", 8.5, 50.2, 2)]
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Week</name>
<Folder><name>Mon</name>
<Placemark><name>Mill &amp; Co</name><description><![CDATA[<b>Ring</b>]]></description>
<ExtendedData>
<Data name="weight"><displayName>W</displayName><value>12</value></Data></ExtendedData>
<Point><coordinates> 8.125,50.1,0 </coordinates></Point></Placemark>
<Placemark><LineString><coordinates>8,50 9,51</coordinates></LineString></Placemark>
</Folder>
<Placemark><name>Quay</name>
<ExtendedData><SchemaData><SimpleData name="weight">3</SimpleData></SchemaData></ExtendedData>
<MultiGeometry><Point><coordinates>8.2, 50.2</coordinates></Point></MultiGeometry></Placemark>
</Document></kml>"""
POINT = '<{0} lat="50.1" lon="{1}"><name>{2}</name><link><type>x</type></link></{0}>'


def essence(problem):
    return [(stop.id, stop.x, stop.y, stop.amount()) for stop in problem.stops]


def nested(place):
    return [{"id": o["id"], "weight": o["weight"]} | place(o["lng"], o["lat"]) for o in ORDERS]


@pytest.mark.parametrize(
    "document",
    [
        ORDERS,
        {"count": 2, "orders": ORDERS},
        {"links": [{"rel": "next"}] * 3, "meta": {"page": 1}, "data": {"items": ORDERS}},
        nested(lambda x, y: {"location": {"lat": y, "lng": x}}),
        nested(lambda x, y: {"customer": {"geo": {"latitude": y, "longitude": x}}}),
        nested(lambda x, y: {"position": {"type": "Point", "coordinates": [x, y]}}),
    ],
)
def test_a_list_of_records_is_a_table(read, document):
    problem = read(json.dumps(document, indent=1), capacity=(9,))
    assert (essence(problem), problem.warnings) == (READ, ())


def test_what_else_a_document_holds_is_named(read, beside):
    vans = [{"id": "van", "capacity": 9, "count": 2}]
    text = json.dumps({"vehicles": vans, "depot": {"lat": 50, "lon": 8}, "orders": ORDERS})
    problem = read(text, fleet=beside(text))
    assert (essence(problem), problem.fleet[0].count) == (READ, 2)
    assert problem.warnings[0] == "The list 'orders' was read, and not 'vehicles', 'depot'."


def test_a_bare_pair_of_degrees_is_doubted(read):
    problem = read(json.dumps([{"location": [50.1, 8.1]}, {"location": [50.2, 8.2]}]))
    assert "latitude or the longitude comes first" in problem.warnings[0]


def test_a_table_may_start_with_a_bracket(read):
    assert len(read("[Name],[Lat],[Lon]\nA,50,8\nB,50,9\n").stops) == 2


@pytest.mark.parametrize("system", ["urn:ogc:def:crs:EPSG::3857", "EPSG:900913", "ESRI:102100"])
def test_web_mercator_becomes_degrees(read, system):
    x = 6378137 * math.radians(-70.65)
    y = 6378137 * math.log(math.tan(math.radians(45 - 33.45 / 2)))
    features = [{"type": "Feature", "geometry": {"type": "Point", "coordinates": [x, y]}}] * 2
    problem = read(json.dumps({"crs": {"properties": {"name": system}}, "features": features}))
    assert problem.travel.geographic
    assert (problem.stops[0].x, problem.stops[0].y) == (-70.65, -33.45)


@pytest.mark.parametrize(
    "content", [KML, zipped({"a.png": "", "doc.kml": KML})], ids=["kml", "kmz"]
)
def test_placemarks_are_stops(read, content):
    problem = read(content)
    stops = [(stop.name, stop.x, stop.y, stop.amount()) for stop in problem.stops]
    assert stops == [("Mill & Co", 8.125, 50.1, 12), ("Quay", 8.2, 50.2, 3)]
    assert problem.warnings[0] == "Passed over, as lines or areas: placemark 2."
    assert [stop.name for stop in read(content, where={"folder": "Mon"}).stops] == ["Mill & Co"]


def test_waypoints_are_stops_or_else_the_points_of_routes(read):
    def points(tag, *names):
        return "".join(POINT.format(tag, f"8.{ord(name)}", name) for name in names)

    route = f"<rte><name>R</name>{points('rtept', 'C', 'D')}</rte>"
    both = read(f"<gpx>{points('wpt', 'A', 'B')}{route}</gpx>")
    assert [(stop.name, stop.x) for stop in both.stops] == [("A", 8.65), ("B", 8.66)]
    assert "not the other points of its routes" in both.warnings[0]
    assert [stop.name for stop in read(f"<gpx>{route}</gpx>").stops] == ["C", "D"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"a": [1, 2]}', "no list of records"),
        ("[[50, 8]]", "no list of records"),
        ("[]", "no list of records"),
        ('{"routes": [{"id": 1}], "unserved": []}', "it holds routes"),
        ('[{"lat": 50, "lon": 8}, {"lat": "north", "lon": 8}]', "row 2, column 'lat'"),
        ('[{"a":' + "[" * 5000 + "]" * 5000 + "}]", "nested too deeply"),
        (KML[:-20], "line 12: the XML is damaged or cut short"),
        ("<kml><Document/></kml>", "none of its placemarks is a point"),
        ("<gpx><trk/></gpx>", "no waypoints"),
        ("<kml>" + "<a>" * 200, "limit of 100 levels"),
        ('<!DOCTYPE kml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><kml>&b;</kml>', "DOCTYPE"),
        (zipped({"doc.kml": KML})[:-30], "damaged or cut short"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_refusal_gives_the_cause(refusal, content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    ("limit", "content", "cause"),
    [
        ("records.MOST_PLACES", json.dumps(ORDERS), "limit of 1 records"),
        ("placemarks.MOST_PLACES", KML, "limit of 1 placemarks"),
        ("placemarks.MOST_JSON_VALUES", KML, "limit of 1 tags"),
        ("extents.MOST_BYTES", zipped({"doc.kml": KML}), "unpacks to more than"),
    ],
    ids=["records", "placemarks", "tags", "bytes"],
)
def test_sizes_are_limited(refusal, monkeypatch, limit, content, cause):
    monkeypatch.setattr(f"vrpstudio.formats.text.{limit}", 1)
    assert cause in refusal(content)
