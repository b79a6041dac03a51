"""KML placemarks and GPX waypoints as a sheet."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from vrpstudio.formats.limits import MOST_JSON_VALUES, MOST_PLACES
from vrpstudio.formats.text.cells import ExactNumber
from vrpstudio.formats.text.records import Record, pass_over_shapes, records_sheet
from vrpstudio.formats.text.sizes import count
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import Sheet
from vrpstudio.formats.text.vocabulary import phrase

HEAD_LETTERS = 5_000
MOST_DEPTH = 100
_ROOT = re.compile(r"<(?:\w{1,20}:)?(kml|gpx)[\s>]")
_DECIMAL = re.compile(r"-?[0-9]+\.[0-9]+")
_KML_COLUMNS = {
    "name": "name",
    "address": "address",
    "phoneNumber": "phone",
    "description": "description",
}
_GPX_COLUMNS = {"name": "name", "desc": "description", "cmt": "comment", "type": "category"}
_SHAPES = {"LineString", "LinearRing", "Polygon", "Track", "Model"}


class _Element(NamedTuple):
    tag: str
    """Without its namespace."""
    attributes: dict[str, str]
    pieces: list[str]

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()


def has_placemarks(source: Source) -> bool:
    head = source.text[:HEAD_LETTERS].lstrip()
    return head.startswith("<") and bool(_ROOT.search(head))


def placemarks_sheet(source: Source) -> Sheet:
    """Rows are numbered as the placemarks or waypoints are, from 1."""
    if count(source.text, "<") > MOST_JSON_VALUES:
        raise source.too_large(MOST_JSON_VALUES, "tags")
    root = _ROOT.search(source.text)
    is_kml = bool(root and root[1] == "kml")
    for tag in ["</Placemark>"] if is_kml else ["<wpt ", "<rtept "]:  # far quicker than parsing
        noun = "placemarks" if is_kml else "waypoints"
        source.check_size(source.text.count(tag), MOST_PLACES, noun)
    return records_sheet(source, _placemarks(source) if is_kml else _waypoints(source))


def _placemarks(source: Source) -> dict[int, Record]:
    records, shapes = dict[int, Record](), list[int]()
    record: Record = {}
    points, is_shape, folders = list[str](), False, list[tuple[int, str]]()
    for element, parent, depth in _elements(source):
        match parent.tag, element.tag:
            case "Folder", "name":
                folders.append((depth - 1, element.text))
            case _, "Folder" if folders and folders[-1][0] == depth:
                folders.pop()
            case "Placemark", tag if tag in _KML_COLUMNS:
                record[_KML_COLUMNS[tag]] = element.text
            case ("Data", "value") | (_, "SimpleData"):
                key = (parent if element.tag == "value" else element).attributes.get("name", "")
                record[key] = element.text or record.get(key, "")
            case "Point", "coordinates":
                points.append(element.text)
            case _, tag if tag in _SHAPES:
                is_shape = True
            case _, "Placemark":
                number = len(records) + len(shapes) + 1
                source.check_size(number, MOST_PLACES, "placemarks")
                if len(points) > 1 or (is_shape and not points):
                    shapes.append(number)
                else:
                    folder = {"folder": folders[-1][1]} if folders else {}
                    records[number] = _placed(record, *"".join(points).split(",")[:2]) | folder
                record, points, is_shape = {}, [], False
    if not records:
        raise source.error("none of its placemarks is a point: give a point for each stop")
    pass_over_shapes(source, shapes, "placemark")
    return records


def _waypoints(source: Source) -> dict[int, Record]:
    """The points of its routes stand in where it has no waypoints."""
    found: dict[str, list[Record]] = {"wpt": [], "rtept": []}
    record: Record = {}
    for element, parent, _ in _elements(source):
        if element.tag in found:
            position = (element.attributes.get(axis, "") for axis in ("lon", "lat"))
            found[element.tag].append(_placed(record, *position))
            source.check_size(len(found[element.tag]), MOST_PLACES, "waypoints")
            record = {}
        elif parent.tag in found and element.tag in _GPX_COLUMNS:
            record[_GPX_COLUMNS[element.tag]] = element.text
    waypoints, on_routes = found.values()
    if not (waypoints or on_routes):
        raise source.error("it has no waypoints, and a track is no list of stops: add waypoints")
    positions = {(point.get("lon"), point.get("lat")) for point in waypoints}
    if waypoints and any((p.get("lon"), p.get("lat")) not in positions for p in on_routes):
        source.doubt("Its waypoints were read, and not the other points of its routes.")
    return dict(enumerate(waypoints or on_routes, 1))


def _placed(record: Record, lon: str = "", lat: str = "") -> Record:
    """The point's own position replaces any that its data repeats."""
    if not (lon or lat):
        return record
    position = {"lon": lon.strip(), "lat": lat.strip()}
    exact = {axis: ExactNumber(n) if _DECIMAL.fullmatch(n) else n for axis, n in position.items()}
    return {key: value for key, value in record.items() if phrase(key) not in position} | exact


def _elements(source: Source) -> Iterator[tuple[_Element, _Element, int]]:
    """Each element as it closes, with its parent and its depth. No tree is built."""
    parser, text = expat.ParserCreate(), source.text.lstrip()
    stack, closed = [_Element("", {}, [])], list[tuple[_Element, _Element, int]]()

    def start(tag: str, attributes: dict[str, str]) -> None:
        source.check_size(len(stack), MOST_DEPTH, "levels of tags", "export it again")
        stack.append(_Element(tag.rpartition(":")[2], attributes, []))

    def refuse_definitions(name: str, system: object, public: object, has_own: int) -> None:
        if has_own:  # entities could expand without end; those of other files are never fetched
            raise source.error("its DOCTYPE has definitions, which are not read: delete them")

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: closed.append((stack.pop(), stack[-1], len(stack)))
    parser.CharacterDataHandler = lambda piece: stack[-1].pieces.append(piece)
    parser.StartDoctypeDeclHandler = refuse_definitions
    step = max(len(text) // 100, 100_000)  # few pieces, as a tag that one cuts is scanned again
    for at in range(0, len(text), step):
        try:
            parser.Parse(text[at : at + step], at + step >= len(text))
        except expat.ExpatError as error:
            fault = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
            raise source.error(f"{fault}: save it again", f"line {error.lineno}") from None
        yield from closed
        closed.clear()
