"""What the window calls each field, and which carried columns a driver needs."""

import pytest

from vrpstudio.formats.headers.contact_columns import Contact, contact_columns, contact_under
from vrpstudio.formats.headers.names import field_name
from vrpstudio.formats.project import Project, read_project, write_project
from vrpstudio.model import Depot, Stop, Street, Vehicle

ORDERS = "Kunde,Typ,lat,lon,Gewicht kg,demand_m3\nHof,Lager,48,15,,\nHuber,,48.1,15.1,3,1\n"


@pytest.mark.parametrize(
    ("header", "cell", "field", "name"),
    [
        ("Weight kg", "3", "demand", "Weight kg"),
        ("Kunde", "Huber", "name", "Kunde"),
        ("Unloading (min)", "5", "service", "Unloading (min)"),
        ("Window start", "8:00", "window_start", "Window start"),
        ("Prio", "high", "priority", "Prio"),
        ("window_start", "8:00", "window_start", "Earliest"),
        ("WINDOW_END", "8:00", "window_end", "Latest"),
        ("release", "8:00", "release", "Goods ready"),
        ("Time slot", "8:00-9:00", "window_start", "Earliest"),
        ("Unloading (h)", "0.5", "service", "Service"),
        ("Opens (min)", "480", "window_start", "Earliest"),
        ("Late penalty (h)", "60", "late_cost", "Late cost"),
    ],
)
def test_a_field_has_its_files_header_unless_that_misleads(read, header, cell, field, name):
    problem = read(f"lat,lon,{header}\n48,15,{cell}\n48.1,15.1,{cell}\n")
    assert header in dict(problem.columns).values()
    assert field_name(problem, Stop, field) == name


def test_a_header_that_names_another_field_or_another_sign_is_not_used(read):
    text = "Name,Route,Latitude,Longitude (W)\nA,B,48,15\nC,D,49,16\n"
    problem = read(text, column={"id": "Name", "name": "Route"})
    names = [field_name(problem, Stop, field) for field in ("id", "name", "lon")]
    assert names == ["ID", "Name", "Longitude"]


def test_both_ends_of_a_pair_are_not_listed_under_the_deliverys_header(read):
    headers = "Pickup lat,Pickup lon,Delivery lat,Delivery lon,Weight"
    problem = read(f"{headers}\n48,15,48.1,15.1,2\n48.2,15,48.3,15.1,2\n")
    assert [field_name(problem, Stop, f) for f in ("lat", "demand")] == ["Latitude", "Weight"]


def test_a_streets_length_keeps_its_unit_and_so_its_header(read):
    problem = read("node1,node2,Length (miles)\na,b,2\nb,a,3\n")
    assert [field_name(problem, Street, f) for f in ("from", "length")] == [
        "node1",
        "Length (miles)",
    ]


def test_a_fleets_headers_are_kept_through_saving(read, beside, tmp_path):
    fleet = "Fahrzeug,Nutzlast kg,Max m3,Range (miles),shift_start\nAnna,900,8,100,7:00\n"
    write_project(Project(read(ORDERS, fleet=beside(fleet))), path := tmp_path / "day.vrpstudio")
    problem = read_project(path).problem
    asked = ("id",), ("capacity", 0), ("capacity", 1), ("max_distance",), ("shift_start",)
    assert [field_name(problem, Vehicle, *each) for each in asked] == [
        *("Fahrzeug", "Nutzlast kg", "Max m3"),
        *("Max distance", "Shift starts"),
    ]
    assert field_name(problem, Stop, "demand", 1) == "Demand (m3)"
    assert field_name(problem, Depot, "name") == "Kunde"


def test_a_table_of_depots_has_its_own_headers(read, beside):
    depots = beside("Depot ID,Lager,lat,lon,Geöffnet ab\nN,Nord,48.3,15,6:00\n")
    problem = read(ORDERS, depots=depots)
    names = [field_name(problem, Depot, f) for f in ("id", "name", "window_start", "window_end")]
    assert names == ["Depot ID", "Lager", "Geöffnet ab", "Closes"]


def test_a_fleet_in_our_own_spelling_leaves_no_trace(read, beside):
    fleet = beside("id,count,capacity,capacity_m3\nvan,2,9,3\n")
    assert read(ORDERS, fleet=fleet).fleet_columns == ()


def test_a_fleet_that_the_stops_table_gives_has_its_headers(read):
    problem = read("x,y,demand,Van capacity,Fleet size\n0,0,0,9,2\n1,1,3,9,2\n")
    names = [field_name(problem, Vehicle, field) for field in ("capacity", "count")]
    assert names == ["Van capacity", "Fleet size"]


CONTACTS = {
    Contact.PHONE: "Phone|Tel.|Tel2|Contact no|CUSTOMER_MOBILE|Telefonnummer|Téléphone|Teléfono|"
    "Cellulare|Telefoonnummer|Nr telefonu|Celular|Cep telefonu|No HP|联系电话|電話番号",
    Contact.NOTES: "Notes|Delivery instructions|DriverComment|Lieferhinweis|Bemerkungen|"
    "Commentaire|Observaciones|Note|Opmerkingen|Uwagi|Observações|Açıklama|Catatan|备注|備考",
    Contact.PERSON: "Contact name|Ansprechpartner|Contacto|联系人",
    None: "Hotel|Town|Delivery note no|Nota fiscal|Not before|Not delivered|Contact email|CEP|"
    "Automobile|Grid cell|pH||#3",
}


@pytest.mark.parametrize(("kind", "headers"), CONTACTS.items())
def test_contact_columns_are_known_in_every_language(kind, headers):
    assert [header for header in headers.split("|") if contact_under(header) is not kind] == []


def test_phones_come_before_notes():
    assert list(contact_columns(["Note", "Town", "Contact", "Mobile", "Phone"])) == [3, 4, 0, 2]
