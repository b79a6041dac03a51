"""Small sound inputs for each parser, and ways to spoil them."""

import io
import json
import re
import tempfile
import zipfile
from dataclasses import replace
from datetime import date, time
from pathlib import Path

from tests.extracts import Sketch
from tests.formats import full_projects
from tests.formats.workbooks import ods, xlsx
from vrpstudio.formats.project import write_project
from vrpstudio.maps.cutting.blocks import blobs_in
from vrpstudio.maps.cutting.wire import Buffer

ROOT = Path(__file__).parents[2]
BETWEEN = b"\n@@@\n"


def encoded(*texts):
    return [text.replace("¶", "\n").encode() for text in texts]


def unzipped(data):
    """Names and parts in one run of bytes, so that a mutation lands inside the archive."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if not re.search("theme|docProps", name)]
        return BETWEEN.join(piece for n in names for piece in (n.encode(), archive.read(n)))


def _head(path):
    lines = path.read_bytes().splitlines(keepends=True)
    return b"".join([line for line in lines if not line.startswith(b"#")][:6])


def _saved(project):
    """Without what keeps one of the full projects from being solved."""
    with tempfile.TemporaryDirectory() as folder:
        write_project(project, path := Path(folder, "seed"))
        parts = unzipped(path.read_bytes()).replace(b'"waiting"', b'"cost"')
    return re.sub(rb', "(pair|allowed_vehicles)": ("[^"]*"|\[[^]]*\])', b"", parts)


def _point(name, kind, *position):
    geometry = {"type": "Point", "coordinates": position}
    return {
        "type": "Feature",
        "geometry": geometry,
        "properties": {"name": name, "kind": kind, "demand": [2]},
    }


STOPS = "id,kind,x,y,demand¶D,depot,0,0,¶A,stop,3,4,2¶B,stop,6,8,1¶E,depot,9,9,¶"
_GERMAN = (
    'Name;Breite;Länge;Gewicht;Zeitfenster\nDepot;52,1;13,2;;\n"Bär";52°6\'N;13,3;1.200 kg;8-12\n'
)
_HEADS = [_head(p) for p in sorted(ROOT.glob("instances/*.csv")) if "fleet" not in p.name]
TABLES = [
    *(head for head in _HEADS if b"allowed_vehicles" not in head),  # which need their fleet
    *(_GERMAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
    "名称,纬度,经度\n仓库,31.2,121.4\n面包店,31.3,121.5\n".encode("gbk"),
    *encoded(
        "# fleet: fleet.csv¶# balance: 0.5¶# speed: 30¶# objective: cost¶" + STOPS,
        "sep=|¶Round¶id|position|Window||service¶||From|To|min¶depot|1.5, 2.5|8:00|5 PM|¶"
        "a|2.5, 1.5|2024-03-01 09:00|2024-03-01 10:00|0:05¶Total||||5¶",
        "id,type,x,y,demand,pickup,pair,window,Opens 2,release,priority,together,setup,late_cost¶"
        "D,depot,0,0,,,,,,,,,,¶T,tip,1,1,,,,,,,,,,¶P,pickup,2,2,3,,a,1-9; 12-15,20,,2,,1,¶"
        "Q,,3,3,3,,a,,,4,high,k,,0.5¶R,,3,3,1,2,,,,,,k,,¶",
        "id,pickup_x,pickup_y,Pickup deadline,x,y,weight¶depot,,,,0,0,¶a,1,2,9:00,3,4,5¶",
        "id x y kind¶1 0 0 depot¶2 3 4 stop¶",
        "id\tx\ty\toptional\tprofit\tskills\tmax_stops¶depot\t0\t0\t\t\t\t2¶a\t1\t1\tyes\t€5\tice\t¶",
        'from,to,length,depot,WKT¶a,b,2,a,"LINESTRING (0 0, 1 1)"¶b,c,3,,"LINESTRING (1 1, 2 1)"¶',
        json.dumps(
            {"features": [_point("Yard", "depot", 1.5, 52.1), _point("Mill", "stop", 1.6, 52.2)]}
        ),
    ),
]
WEEKS = encoded(
    "# days: Mon..Fri,Mon..Fri¶# one_driver: yes¶id,kind,x,y,days,closed_days,visits,spacing¶"
    'D,depot,0,0,,,,¶A,,1,2,,Wed,2x per week,2 days¶B,,3,4,"Mon+Thu, Tue+Fri",,,¶'
    "C,,5,6,Mon-Sat except Wed,,daily,¶",
    "# days: 2026-03-02..2026-03-06¶id,kind,x,y,Delivery date,window¶D,depot,0,0,,¶"
    "A,,1,2,3 March,8:00-9:00¶B,,3,4,4/3/26,¶C,,5,6,,2026-03-05 22:00-02:00¶",
    "# days: Mon-Wed¶id,kind,x,y,Mon,Tue,Wed¶D,depot,0,0,,,¶A,,1,2,x,,x¶B,,3,4,,x,¶",
    "# days: 3¶# even_days: yes¶from,to,length,depot,days,visits¶a,b,2,a,1-3,2¶b,c,3,,2,¶",
)
ORDERS = encoded(
    "Order,Customer,lat,lon,Item,Qty,Status,Cancelled at¶D,Depot,52,1,,,,¶"
    "o1,Mill,52.1,1.1,Flour,2,Open,¶o1,,,,Salt,3,Open,¶"
    "o2,Quay,52.2,1.2,Rye,4,Cancelled,2026-03-01¶Total,,,,,9,,¶",
)
_KML = (
    "<kml><Folder><name>North</name><Placemark><name>Depot</name><Point><coordinates>1.5,52.1,0"
    "</coordinates></Point></Placemark><Placemark><name>Mill</name><ExtendedData>"
    '<Data name="demand"><value>2</value></Data></ExtendedData><Point><coordinates>1.6,52.2'
    "</coordinates></Point></Placemark><Placemark><LineString/></Placemark></Folder></kml>"
)
RECORDS = encoded(
    _KML,
    '<?xml version="1.0"?><gpx><wpt lat="52.1" lon="1.5"><name>Depot</name></wpt>'
    '<wpt lat="52.2" lon="1.6"><desc>Gate</desc></wpt><rte><rtept lat="52" lon="1"/></rte></gpx>',
    '{"day": {"stops": [{"id": "depot", "location": {"lat": 52.1, "lon": 1.5}}, {"id": 7, '
    '"location": {"lat": 52.2, "lon": 1.6}, "skills": ["ice"]}]}, "vans": [{"capacity": 3}]}',
)
KMZS = [b"doc.kml" + BETWEEN + _KML.encode()]
_NODES = "DEMAND_SECTION¶1 0¶2 4¶3 5¶DEPOT_SECTION¶1¶-1¶EOF¶"
_POINTS = "NODE_COORD_SECTION¶1 0 0¶2 3 4¶3 6 8¶"
LAYOUTS = encoded(
    "NAME : a¶TYPE : CVRP¶DIMENSION : 3¶CAPACITY : 9¶DISTANCE : 90¶SERVICE_TIME : 1¶"
    f"EDGE_WEIGHT_TYPE : EUC_2D¶{_POINTS}{_NODES}",
    f"TYPE : VRPTW¶DIMENSION : 3¶VEHICLES : 2¶EDGE_WEIGHT_TYPE : GEO¶{_POINTS}"
    "TIME_WINDOW_SECTION¶1 0 99¶2 5 50¶3 0 70¶CAPACITY_SECTION¶1 5¶2 9¶"
    f"VEHICLES_DEPOT_SECTION¶1 1¶2 1¶PRIZE_SECTION¶1 0¶2 1¶3 0¶{_NODES}",
    "DIMENSION : 3¶EDGE_WEIGHT_TYPE : EXPLICIT¶EDGE_WEIGHT_FORMAT : LOWER_ROW¶"
    f"EDGE_WEIGHT_SECTION¶1¶2 3¶{_NODES}",
    f"TYPE : OP¶DIMENSION : 3¶COST_LIMIT : 9¶EDGE_WEIGHT_TYPE : ATT¶{_POINTS}"
    "NODE_SCORE_SECTION¶1 0¶2 1¶3 2¶",
    "C1¶VEHICLE¶NUMBER CAPACITY¶2 20¶CUSTOMER¶CUST NO. X Y¶0 0 0 0 0 99 0¶1 3 4 5 10 20 2¶",
    "6 2 1 2¶0 20¶50 30¶1 3 4 1 5 1 2 1 2 0 50¶2 0 0 0 0 0 0 0 99¶3 9 9 0 0 0 0 0 99¶",
    "1 2 2 2¶0 20¶0 20¶0 0 0 0 0 0 0¶1 3 4 1 5 1 2 1 2¶2 6 8 1 5 2 1 3¶",
    "4 2 1 1¶0 80¶0 1 1 0 0 0 0 0 500¶1 5 6 2 7 1 1 2 30 60 80 90¶",
    f"TYPE : VRPSPD¶DIMENSION : 3¶EDGE_WEIGHT_TYPE : EUC_2D¶{_POINTS}"
    "PICKUP_AND_DELIVERY_SECTION¶1 0 0 99 0 0 0¶2 0 0 99 1 2 4¶3 0 0 99 0 7 0¶",
    "TYPE : CVRP¶DIMENSION : 3¶EDGE_WEIGHT_TYPE : EUC_2D¶"
    f"NODE_COORD_SECTION¶1 -1 0 0¶2 0 3 4¶3 1 6 8¶{_NODES}",
    f"TYPE : MTVRP¶DIMENSION : 3¶EDGE_WEIGHT_TYPE : EUC_2D¶VEHICLES_MAX_RELOADS : 2¶{_POINTS}"
    f"VEHICLES_RELOAD_DEPOT_SECTION¶1 1¶2¶VEHICLES_ALLOWED_CLIENTS_SECTION¶1 2¶2 2 3¶{_NODES}",
    "2 10 1¶0 0 0 0 0 99 0 0 0¶1 6 8 -7 0 50 2 2 0¶2 3 4 7 5 20 1 0 1¶",
    "NAME: a¶SIZE: 3¶ROUTE-TIME: 90¶CAPACITY: 9¶NODES¶0 41 2 0 0 99 0 0 0¶1 41 3 7 0 50 5 0 2¶"
    "2 42 2 -7 0 80 5 1 0¶EDGES¶0 2 9¶3 0 4¶8 5 0¶EOF¶",
    "9 // a¶40 // b¶50 // c¶3600 // d¶30 // e¶Stop_ID X Y¶7 0 0 430 1500 0 0 0¶"
    "5 5280 0 0 2400 600 0 2¶9 900 -50 0 930 90 6 1¶",
    "2 20 999999 0¶0 0¶3 4 5¶6 8 2¶",
    "20 1¶0 0 0¶1 1 0¶3 4 10¶",
    "n 3¶m 2¶tmax 20¶0 0 0¶3 4 10¶1 1 0¶",
    "3¶2¶0 1 4 2¶1 2 3 0¶1¶5¶8¶8¶",
    "NOMBRE : a¶VERTICES : 3¶ARISTAS_REQ : 1¶ARISTAS_NOREQ : 1¶CAPACIDAD : 5¶LISTA_ARISTAS_REQ :¶"
    "( 1, 2) coste 4 demanda 2¶LISTA_ARISTAS_NOREQ :¶( 2, 3) coste 3¶DEPOSITO : 1¶",
    "NAME : a¶VERTICES : 3¶DEPOT : 1¶REQUIRED EDGES : 1¶NON-REQUIRED EDGES : 1¶CAPACITY : 5¶"
    "NODES COST DEMAND¶1 2 4 2¶2 3 3 0¶END¶",
)
MATRICES = encoded(
    ",D,A,B,E¶D,0,1,2,3¶A,1,0,2,3¶B,2,2,0,1¶E,3,3,1,0¶",
    "0¶1 0¶2 2 0¶3 3 1 0¶",
    "1,5;2;3¶2;3¶1¶",
    "from,to,value¶D,A,1¶D,B,2¶D,E,3¶A,B,2¶A,E,3¶B,E,1¶",
)
FLEET = "id,count,capacity,depot,end_depot,shift_start,shift_end,fixed_cost,max_stops,skills¶"
FLEETS = encoded(
    FLEET + "Van,2,5,D,E,07:00,16:00,90,3,ice¶Car,1,3,E,,,,,,¶",
    "id,x,y,trips,reload_time,break_duration,break_start,break_end,speed_factor¶"
    "Van,1,2,unlimited,5,30,11:00,13:00,0.5¶Car,,,2,,,,,¶",
)
ROSTERS = encoded(
    "Vehicle,Driver,Shift,Available,days,profile,Gross weight,vehicle_height,Max hours per day¶"
    'Sprinter,Ann,22:00-06:00,yes,Mon-Wed,HGV,7.5 t,"12\'6""",8¶'
    "Sprinter,Bo,8:00-11:00; 13:00-17:00,no,,van,3500,2.4 m,¶",
    "id,Mon,Tue,overtime_after,overtime_cost,break_duration,break_after,max_load¶"
    "Van,x,,8h,30,45 min,4:30,20¶Car,x,x,,,,,¶",
)
DEPOTS = encoded("id,x,y,opens,closes,vehicles,capacity¶W,1,1,6:00,18:00,2,9¶V,2,2,,,1,5¶")
DURATIONS = encoded("0:01;0:02:30;3¶2;0:03¶1¶")
JOINS = encoded("id,weight,service¶A,3,5¶B,4,6¶")
PLANS = encoded(
    "Route #1: 1 2¶Route #2:¶Cost 20¶",
    "route,vehicle,sequence,kind,id¶1,Van,0,depot,D¶1,Van,1,stop,A¶1,Van,2,depot,E¶2,,1,stop,B¶",
    "route,id,from,to¶1,1,1,0¶",
    "route,kind,id¶1,stop,A¶1,break,¶1,reload,D¶1,stop,B¶",
    '{"routes": [{"route": 2, "vehicle": "Van", "depot": "D", "stops": [{"id": "A"}, '
    '{"kind": "break"}, {"id": "D", "kind": "reload"}, {"id": 1, "from": 1, "to": 0}]}]}',
)
WEEK_PLANS = encoded(
    "day,day_name,route,id¶1,Mon,1,A¶4,Thu,1,B¶",
    '{"routes": [{"day": 2, "day_name": "Tue", "stops": [{"id": "A"}]}]}',
)
TIMED_PLANS = encoded(
    "route,vehicle,kind,id,arrival,start,departure¶1,Van,depot,D,07:00,07:00,07:00¶"
    "1,Van,stop,A,07:05,07:05,07:10¶1,Van,stop,B,08:15,08:15,08:20¶"
)
PLAN_BOOKS = [unzipped(xlsx(Notes=[["a"]], Routes=[["route", "id"], [1, "A"], [2, "B"]]))]
ID_LISTS = encoded('[["D", "A", "B", "D"], []]', '[["B"], ["A"]]')
REFERENCES = encoded(
    "instance,best¶stops,12.5¶a/b.vrp,7¶", "Cost 20¶", "route,vehicle,id¶1,,A¶1,,B¶"
)
OWN_OPTIONS = encoded(
    "instance,set,best,bench options¶stops,A,12.5,--vehicles 2 --rounding floor --capacity '9'¶",
    "file,bks,bench options¶stops.csv,7,--max-duration 7:30 --open-routes --objective=cost¶",
)
_RUN = "file,algorithm,seed,value,feasible,unserved,routes,seconds,reference,gap,limit,parameters,"
JOURNALS = encoded(
    _RUN + "remark,key¶a.csv,auto,0,22,yes,0,2,0.1,,0,5 iterations,removed=10,,r1¶",
    _RUN + "remark,key,method,iterations,planned,cut_short,figures,curve¶"
    "a.csv,wsi-gs,1,22,yes,0,2,0.1,20,10,10 s,,Best,r2,W,25,25,no,demand_weight=0.5,0.1=30 0.2=22¶",
)
METHODS = encoded(
    "auto,T=mi-its:tournament=5:rounds=20¶removed=5,10",
    "wsi-gs:shifted=no:distance_weights=0.2 0.5,savings¶wsi-gs.demand_weights=1,2",
    "all¶choices=2,3",
)
_RING = [[0, 0], [1, 0], [1, 1], [0, 0]]
AREAS = encoded(
    json.dumps({"type": "Feature", "geometry": {"type": "MultiPolygon", "coordinates": [[_RING]]}}),
    json.dumps(
        {"type": "GeometryCollection", "geometries": [{"type": "Polygon", "coordinates": [_RING]}]}
    ),
    "1.5,2,3,4",
)
_ROWS = [
    ["id", "x", "y", "opens", "day"],
    ["depot", 0, 0, time(8), date(2024, 3, 1)],
    ["a", 1.125, 2, time(9), "=1+1"],
]
WORKBOOKS = [
    unzipped(xlsx(Stops=_ROWS, Fleet=[["vehicle", "capacity"], ["Van", 5]])),
    unzipped(ods([row[:3] for row in _ROWS])),
]
PROJECTS = [
    unzipped(path.read_bytes()).replace(b'"waiting"', b'"cost"')
    for path in sorted(ROOT.glob("tests/formats/projects/*.vrpstudio"))
]
_PLANE, _STREETS = (full_projects.FULL[kind] for kind in ("plane", "network"))
_UNDER_WAY = full_projects.replanned(_PLANE)
_ROADS = unzipped((ROOT / "tests/formats/projects/version-1-roads.vrpstudio").read_bytes())
_CLOSED = b'"closures": [{"name": "Fair", "ring": [[0, 0], [1, 0], [1, 1]]}], "engines"'
WORKING_PROJECTS = [
    *map(_saved, (_STREETS, full_projects.over_days(_PLANE), _UNDER_WAY)),
    _ROADS.replace(b'"engines"', _CLOSED),
]
SETUPS = [_saved(replace(_UNDER_WAY, snapshots=()))]
PHRASES = encoded(
    *("Mon-Sat except Wed", "2. März 2026", "月水金", "1-3+5", "2026-03-02..2026-03-06"),
    *("twice a week", "1 h 30 min", "9-12, 2-5pm", "12'6\"", "urgent", "Tel. +44 20 7946 0000"),
)
CELLS = encoded("1.234,5", "8:30 PM", "1°30'00\"W", "12 kg", "'=1", "yes", "1e5", "9時30分")
ADDRESSES = encoded(
    "Flat 3b, 12 High St, Newport NP1 2AB", "Harbor Road 7-11", "3/12 bis Church St"
)
TAGS = encoded(
    "highway=primary¶maxspeed=30 mph¶oneway=-1¶surface=gravel¶access=private¶barrier=gate",
    "route=ferry¶bicycle=yes¶motorcar=yes¶cycleway:left=opposite¶addr:housenumber=12-14a;16",
)
_LEG = {"annotation": {"distance": [5.0]}}
ANSWERS = encoded(
    json.dumps(
        {
            "code": "Ok",
            "distances": [[0, 1, None]] * 3,
            "durations": [[0, 2, 3]] * 3,
            "sources": [{"distance": 1.5}] * 3,
            "waypoints": [{"distance": 2}],
            "routes": [{"geometry": {"coordinates": _RING[:3]}, "legs": [_LEG, _LEG]}],
        }
    )
)
_FACTS = {"id": "us/ohio", "name": "us/ohio", "parent": "us", "urls": {"pbf": "ohio.osm.pbf"}}
_OUTLINE = {"type": "MultiPolygon", "coordinates": [[_RING]]}
INDEXES = encoded(json.dumps({"features": [{"properties": _FACTS, "geometry": _OUTLINE}]}))
PASTES = encoded(
    'id\tname\tx\ty\tdemand¶A\t"Mill ""A"""\t1\t2\t3¶N\tNew\t4\t5\t6', "Van\t2\t9", "8:30"
)

ODD_WORDS = encoded(
    *("", "0", "-1", "1", "2", "0.5", "1e12", "1e308", "1e-320", "1e999", "9" * 25, "9" * 400),
    *("9" * 4400, "nan", "NaN", "inf", '"inf"', '"-inf"', "Infinity", "null", "true", "[]", "{}"),
    *('""', "[[1]]", '"\\ud800"', "²", "٣", "½", "İ", "\u2028", "\x85", "\x1c", "\u00a0", "\0"),
    *('"', ",", ";", "¶", "\r", "\t", "#", "-", "24:00", "31/02/2024", "0000-00-00", "depot"),
    *("[" * 600 + "]" * 600, " " * 3000, "1," * 1500),
)
_WORD = re.compile(rb'"[\w .-]*"|[\w.-][\w.:-]*')
_LIST = re.compile(rb"\[[^][]*\]|\{[^{}]*\}")


def _extract(options):
    """The file, and what its blocks hold if they are not packed."""
    sketch = Sketch()
    sketch.node((0, 0), place="town", name="Alton", addr__postcode="1234")
    ways = [sketch.road((east, 0), (east + 300, 0), name="High Street") for east in (0, 300)]
    sketch.relation([("w", way, "outer") for way in ways], type="multipolygon")
    with tempfile.TemporaryDirectory() as folder:
        path = sketch.write(Path(folder, "seed.pbf"), options)
        data, blobs = path.read_bytes(), list(blobs_in(path))[1:]
    parts = [Buffer(data[at : at + size]) for at, size in blobs]
    return data, [each.data[slice(*dict(each.fields()).get(1, (0, 0)))] for each in parts]


_RAW = [_extract(f"pbf,pbf_compression=none,pbf_dense_nodes={each}") for each in ("true", "false")]
EXTRACTS = [_extract("pbf")[0], *(data for data, _ in _RAW)]
BLOCKS = list(dict.fromkeys(block for _, blocks in _RAW for block in blocks))


def spoilt(data, chance):
    """With a word, a line or a byte changed, or cut short."""
    words, lines = [*_WORD.finditer(data), *_LIST.finditer(data)], data.splitlines(keepends=True)
    way, at = chance.randrange(10), chance.randrange(len(data) + 1)
    if way < 6 and words:
        word = chance.choice(words)
        other = chance.choice(ODD_WORDS) if way else chance.choice(words)[0]
        return data[: word.start()] + other + data[word.end() :]
    if way < 8 and lines:
        line = chance.randrange(len(lines))
        lines[line : line + 1] = chance.choices(lines, k=chance.choice((0, 2)))
        return b"".join(lines)
    return data[:at] + (chance.randbytes(1) + data[at + 1 :]) * (way == 8)
