"""Tables of vehicles and drivers as other systems and planners write them."""

import math

import pytest

from vrpstudio.formats.headers.fleet_terms import is_roster
from vrpstudio.formats.tables.depots import add_depots, count_depot_fields, depot_roles
from vrpstudio.formats.tables.fleet import count_fleet_fields, with_fleet
from vrpstudio.formats.tables.fleet_roles import fleet_roles, load_headers
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import read_table
from vrpstudio.model import InputError, Vehicle
from vrpstudio.model.notices import Notice

STOPS = """\
id,name,kind,lat,lon,Weight (kg),demand_volume,window,skills
N,Northgate,depot,51,7,,,,
A,,,51.1,7,9,1,9:00-12:00,tail-lift
"""


@pytest.fixture
def fleet(read, beside):
    """The problem with a fleet whose lines are set apart by bars."""
    return lambda text, stops=STOPS: read(stops, fleet=beside(text.replace("|", "\n") + "\n"))


def said(problem):
    return [warning for warning in problem.warnings if warning.startswith("c.csv")]


def ids(problem):
    return [vehicle.id for vehicle in problem.fleet]


def table_of(text, recognise=count_fleet_fields):
    return read_table(Source("c.csv", text), recognise)


@pytest.mark.parametrize(
    "headers",
    [
        "Technician,Payload,Work starts,Clock out,Max jobs per day,Trades,assigned_depot",
        "Conductor,Capacidad de carga,Hora de salida,Hora de regreso,Máximo de paradas,"
        "Habilidades,Depósito asignado",
        "Motorista,Capacidade,Início do turno,Fim do turno,Máximo de entregas,Competências,Filial",
        "Chauffeur,Charge utile,Début de service,Fin de service,Nombre max d'arrêts,Compétences,"
        "Dépôt de rattachement",
        "Fahrer,Nutzlast,Arbeitsbeginn,Schichtende,Max. Stopps,Qualifikationen,Heimatdepot",
        "Autista,Portata,Inizio turno,Fine turno,Max consegne,Competenze,Deposito di partenza",
        "Bestuurder,Laadvermogen,Begintijd,Eindtijd,Max aantal stops,Vaardigheden,Vestiging",
        "Kierowca,Ładowność,Początek zmiany,Koniec zmiany,Maks. liczba dostaw,Umiejętności,Oddział",
        "Sürücü,Kapasite,Vardiya başlangıcı,Vardiya bitişi,Maksimum durak sayısı,Beceriler,Şube",
        "Sopir,Kapasitas,Mulai kerja,Selesai kerja,Kunjungan maksimal,Keahlian,Cabang",
        "司机,载重,上班时间,下班时间,最大订单数,技能,所属仓库",
        "ドライバー名,最大積載量,勤務開始時刻,勤務終了時刻,最大訪問件数,スキル,所属拠点",
    ],
)
def test_everyday_headers_are_read_in_every_language(fleet, headers):
    problem = fleet(f"{headers}|one,900,7:00,15:00,20,gas,Northgate")
    rules = {"shift_start": 420, "shift_end": 900, "max_stops": 20, "skills": {"gas"}}
    assert problem.fleet == (Vehicle("one", count=1, capacity=900, depot="N", **rules),)
    assert said(problem) == []


@pytest.mark.parametrize(
    ("header", "cell", "field", "value", "notice"),
    [
        ("capcity", "9", "capacity", (9,), "was taken as capacity"),
        ("max_stosp", "4", "max_stops", 4, "was taken as max_stops"),
        ("Where", "northgate", "depot", "N", "By its cells"),
        ("Start", "N", "depot", "N", "By its cells"),
        ("Monday", "8:00-16:00", "shift_end", 960, "By its cells"),
        ("Ladevolumen (m³)", "7.5", "capacity", (math.inf, 7.5), ""),
        ("Max hours per day", "8", "max_duration", 480, ""),
        ("Max miles per day", "100", "max_distance", pytest.approx(160.9344), ""),
        ("Shift length", "7.5", "max_duration", 450, "read as hours"),
        ("max_duration", "20", "max_duration", 20, ""),
        ("Shift", "8-16.30", "shift_end", 990, "read as hours"),
        ("Finish", "17", "shift_end", 1020, "read as hours"),
        ("Tail lift", "yes", "skills", {"tail-lift"}, ""),
        ("Skills", "Tail Lift; C+", "skills", {"tail-lift", "C+"}, ""),
    ],
)
def test_spelling_units_and_cells_decide(fleet, header, cell, field, value, notice):
    problem = fleet(f"id,count,{header}|van,1,{cell}")
    assert getattr(problem.fleet[0], field) == value
    assert [notice in text for text in said(problem)] == [True] * bool(notice)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Latest start", "9:00"),
        ("Spätester Beginn", "9:00"),
        ("Earliest finish", "15:00"),
        ("Start window", "7:00-9:00"),
        ("Loading start time", "5:00"),
        ("Last service", "2024-03-01"),
        ("Start km", "12000"),
        ("Battery capacity (kWh)", "70"),
        ("Return to depot", "no"),
        ("Shift", "Early"),
        ("assigned_depot", "Nowhere"),
    ],
)
def test_a_column_that_only_resembles_a_field_is_named_and_not_read(fleet, header, cell):
    problem = fleet(f"id,count,{header}|van,1,{cell}")
    assert problem.fleet == (Vehicle("van", count=1),)
    (notice,) = said(problem)
    assert "Not used" in notice and header in notice


def test_the_shift_runs_from_the_earliest_start_to_the_latest_end(fleet):
    headers = ",".join(f"{a}TimeWindow{b}Time" for a in ("start", "end") for b in ("Start", "End"))
    problem = fleet(f"id,{headers}|van,6:00,8:00,15:00,19:00")
    assert (problem.fleet[0].shift_start, problem.fleet[0].shift_end) == (360, 1140)
    (notice,) = said(problem)
    assert "'startTimeWindowEndTime', 'endTimeWindowStartTime'" in notice
    assert Notice.of(notice).doubt


def test_columns_that_cannot_change_the_plan_draw_no_notice(fleet):
    assert said(fleet("Plate,Driver,Make,Colour,Phone,Notes|K1,one,Ford,red,0123,dented")) == []


def test_a_vehicle_that_is_not_available_is_off_today(fleet):
    assert [v.off for v in fleet("Van,Available|a,yes|b,no|c,").fleet] == [False, True, False]
    assert [(v.count, v.off) for v in fleet("Van,Available|a,x|b,").fleet] == [
        (1, False),
        (1, True),
    ]


@pytest.mark.parametrize("shift", ["Start,End|van,22:00,06:00", "Shift|van,10pm-6am"])
def test_a_night_shift_ends_on_the_next_day(fleet, shift):
    problem = fleet(f"id,{shift}", STOPS + "B,,,51,7.1,,,2:00-3:00,\nC,,,51,7.2,,,22:30-23:00,\n")
    assert (problem.fleet[0].shift_start, problem.fleet[0].shift_end) == (1320, 1800)
    assert [stop.window_start for stop in problem.stops] == [540, 1560, 1350]


def test_a_window_stays_where_a_day_shift_can_meet_it(fleet):
    problem = fleet("id,Shift|night,22:00-6:00|day,4:00-12:00", STOPS + "B,,,51,7.1,,,4:30-5:00,\n")
    assert problem.stops[1].window_start == 270


def test_a_break_after_midnight_is_within_its_night_shift(fleet):
    (van,) = fleet("id,Shift,Break,Break from,Break by|van,21:00-5:00,30,23:30,1:00").fleet
    assert (van.break_start, van.break_end) == (1410, 1500)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Plate,Start,End|K1,6:00,10:00|K1,15:00,19:00", ["K1 06:00-10:00", "K1 15:00-19:00"]),
        ('Plate,Shift|K1,"6:00-10:00, 15:00-19:00"', ["K1 06:00-10:00", "K1 15:00-19:00"]),
        (
            "Type,Qty,Shift|van,3,6:00-14:00|van,2,9:00-17:00",
            ["van 06:00-14:00", "van 09:00-17:00"],
        ),
        ("Vehicle,Driver|Transit,one|Transit,two", ["one", "two"]),
        ("Vehicle,Pos no,Reg|7.5t,1,K1|7.5t,2,K2", ["K1", "K2"]),
        ("Vehicle,Payload|Transit,9|Transit,9|Luton,9", ["Transit #1", "Transit #2", "Luton"]),
        ("Vehicle,Driver|Transit,one|Luton,two", ["Transit", "Luton"]),
        ("Van,Start,End|3,6:00,9:00|4,6:00,9:00", ["3", "4"]),
        ("Kenteken,Van,Tot|K1,360,900", ["K1"]),
        ("Plate,Payload|K1,9|,9", ["K1", "row 3"]),
    ],
)
def test_each_row_gets_an_id_of_its_own(fleet, text, expected):
    assert ids(fleet(text)) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Plate,Driver,Shift|K1,one,6:00-12:00|K1,two,11:00-19:00", "shifts of 'K1' overlap"),
        ("Driver,Shift|one,22:00-6:00|one,18:00-23:00", "shifts of 'one' overlap"),
        ("id,Start,End|van,9:00,5:00", "Write 17:00 for 5 pm"),
    ],
)
def test_impossible_shifts_are_refused_by_their_cause(fleet, text, cause):
    with pytest.raises(InputError, match=cause):
        fleet(text)


def test_a_stop_that_asks_for_a_van_may_have_either_of_its_shifts(fleet):
    stops = "id,kind,lat,lon,allowed_vehicles\nD,depot,51,7,\nA,,51.1,7,K1\n"
    problem = fleet("Plate,Shift|K1,6:00-10:00|K2,6:00-10:00|K1,15:00-19:00", stops)
    assert problem.stops[0].allowed_vehicles == {"K1 06:00-10:00", "K1 15:00-19:00"}


@pytest.mark.parametrize("home", ["Home address", "Home", "Start location"])
def test_a_sheet_of_technicians_is_a_fleet(read, home):
    table = table_of(f"Name,{home},Home postcode,Skills,Shift\none,4 Mill Lane,AB1,gas,8am-4pm\n")
    problem = with_fleet(read(STOPS), table, by_address=True)
    (one,) = problem.fleet
    assert (one.id, one.skills, one.shift_start, one.shift_end) == ("one", {"gas"}, 480, 960)
    assert problem.place(one.depot).address == "4 Mill Lane, AB1"


def test_a_home_may_have_its_coordinates_in_one_cell(fleet):
    problem = fleet('Name,Start location,Skills|one,"51.25, 7.5",gas')
    home = problem.place(problem.fleet[0].depot)
    assert (home.y, home.x) == (51.25, 7.5)


def test_a_sheet_is_a_roster_by_its_name_and_headers():
    assert is_roster("Técnicos", ["Nombre", "Turno"])
    assert not is_roster("Drivers", ["Name", "Phone"])
    assert not is_roster("Customers by driver", ["Name", "Address"])


def test_the_planner_may_choose_a_fleets_columns(read):
    problem, table = read(STOPS), table_of("Van,Who,Payload,Room,Start\nK1,one,900,7,6:00\n")
    chosen = {"id": "Who", "capacity_volume": "#4", "shift_start": ""}
    roles = fleet_roles(table, chosen, load_headers(problem))
    assert roles == {"id": 1, "capacity": 2, "capacity_volume": 3}
    (van,) = with_fleet(problem, table, chosen=chosen).fleet
    assert van == Vehicle("one", count=1, capacity=(900, 7))
    with pytest.raises(InputError, match="'wheels' is not a field"):
        fleet_roles(table, {"wheels": "Room"}, {})


def test_the_planner_may_choose_the_depots_columns(read):
    table = table_of("Yard,lat,lon,Opens,Gate shuts\nS,50,7,6:00,18:00\n", count_depot_fields)
    chosen = {"id": "Yard", "window_start": "", "window_end": "Gate shuts"}
    assert depot_roles(table, chosen) == {"id": 0, "lat": 1, "lon": 2, "window_end": 4}
    depot = add_depots(read(STOPS), table, True, chosen=chosen).depots[0]
    assert (depot.id, depot.window_start, depot.window_end) == ("S", 0, 1080)
