import pytest

from tests.addressed import addressed_town, house
from tests.extracts import Sketch, degrees
from vrpstudio.maps.addresses import finder
from vrpstudio.maps.addresses.book import read_book
from vrpstudio.maps.addresses.finder import Finder

NAMES = [
    *("Müllerstraße", "Avenue de l'Église", "Boulevard Albert 1er", "Saint John's Road"),
    *("Aleksanterinkatu", "Avenue du 3 Septembre", "3rd Street", "123rd Street", "Świętokrzyska"),
    *("Calle de Alcalá", "Atatürk Caddesi", "Via Roma", "Viale Roma", "Kerkstraat"),
]


@pytest.fixture(scope="module")
def find(tmp_path_factory):
    sketch = addressed_town()
    for at, name in enumerate(NAMES):
        house(sketch, (10 * at, 900), "12", name)
    sketch.road((0, 910), (50, 910), name="Aleksanterinkatu", name__sv="Alexandersgatan")
    member = sketch.node((700, 210), addr__housenumber="8")
    sketch.relation([("n", member, "house")], type="associatedStreet", name="Mill Lane")
    sketch.node((900, 900), addr__housenumber="4", addr__place="Home Farm")
    outline = sketch.way((490, 605), (510, 605), (510, 615), (490, 615), None, (490, 605))
    tags = {"addr__housenumber": "20", "addr__street": "Church Street"}
    sketch.relation([("w", outline, "outer")], type="multipolygon", **tags)
    house(sketch, (0, 810), "2", "Orchard Way")
    house(sketch, (400, 810), "10", "Orchard Way")
    sketch.way((0, 810), (400, 810), addr__interpolation="even")
    return Finder(read_book(sketch.write(tmp_path_factory.mktemp("map") / "town.osm.pbf"))).find


@pytest.mark.parametrize(
    ("address", "metres"),
    [
        ("3 Harbour Road", (300, 10)),
        ("HARBOUR RD., No. 3", (300, 10)),
        ("3 A harbour rd", (330, 10)),
        ("Harbour Road 1 B 14", (100, 10)),
        ("9 Harbour Road", (500, 10)),
        ("7 - 11 Harbour Road", (500, 10)),
        ("17 Harbour Road", (700, 10)),
        ("Flat 1, 3 Harbour Road", (300, 10)),
        ("Acme Ltd\n1/3 Harbour Road, 2nd floor, Newport, UK", (300, 10)),
        ("3 Harbour Road Apt 1", (300, 10)),
        ("12 High St Newport", (100, 410)),
        ("12 High St, Casnewydd", (100, 410)),
        ("12 High St, np99zz", (6000, 10)),
        ("Oakley, High Street 12", (6000, 10)),
        ("2 Church St", (100, 610)),
        ("20 Church St", (500, 610)),
        ("8 Mill Ln", (700, 210)),
        ("Home Farm 4", (900, 900)),
        ("4 Orchard Way", (100, 810)),
    ],
)
def test_an_address_is_found_however_it_is_laid_out(find, address, metres):
    assert find(address).point == pytest.approx(degrees(*metres), abs=1e-6)


@pytest.mark.parametrize(
    ("address", "name"),
    [
        *[("Muellerstr.12", NAMES[0]), ("Muller-Strasse 12", NAMES[0])],
        *[("12, av. de l’eglise", NAMES[1]), ("12 Bd Albert Ier", NAMES[2])],
        *[("12 St Johns Rd", NAMES[3]), ("Aleksanterink. 12", NAMES[4])],
        *[("Alexandersgatan 12", NAMES[4]), ("12 av du 3 septembre", NAMES[5])],
        *[("12 Third St", NAMES[6]), ("12 3rd St", NAMES[6]), ("12 123rd St", NAMES[7])],
        *[("ul. Swietokrzyska 12/3", NAMES[8]), ("C/ Alcala, nº 12", NAMES[9])],
        *[("Ataturk Cd. No:12", NAMES[10]), ("V. Roma, 12", NAMES[11])],
        *[("V.le Roma 12", NAMES[12]), ("Kerkstr 12", NAMES[13])],
    ],
)
def test_accents_and_abbreviations_make_no_difference(find, address, name):
    assert find(address).point == degrees(10 * NAMES.index(name), 900)


@pytest.mark.parametrize(
    ("address", "doubt", "offered"),
    [
        ("3 Harbor Road", finder.MISSPELT, "Harbour Road 3,"),
        ("3 Harbour", finder.MISSPELT, "Harbour Road 3,"),
        ("Harbour Road", finder.NO_NUMBER, "Harbour Road (the street)"),
        ("19 Harbour Road", finder.NOT_MAPPED, "Harbour Road 15;17"),
        ("8 Harbour Road", finder.NOT_MAPPED, "Harbour Road 7-11"),
        ("1b Harbour Road", finder.NOT_MAPPED, "Harbour Road 1,"),
        ("12 High Street", finder.SEVERAL, "High Street 12, NP9 9ZZ Oakley"),
        ("14 High Street", finder.SEVERAL, "High Street (the street), NP9 9ZZ Oakley"),
        ("14 High Street, Oakley", "postcode or town", "High Street 14, NP1 2AB Newport"),
        ("14 High Street, Newport, NP9 9ZZ", "postcode or town", "High Street 14"),
        ("14 High Street, Newport NP7 7XY", "postcode or town", "High Street 14"),
        ("3 Harbour Road, Leeds", "postcode or town", "Harbour Road 3,"),
        ("3 Harbour Road North", "words", "Harbour Road 3,"),
        ("New Harbour Road 3", "words", "Harbour Road 3,"),
        ("Top Harbour Road 3", "words", "Harbour Road 3,"),
        ("1 & 3 Harbour Road", "words", "Harbour Road 3,"),
    ],
)
def test_a_guess_is_offered_but_never_taken(find, address, doubt, offered):
    match = find(address)
    assert match.point is None and doubt in match.doubt
    assert any(candidate.label.startswith(offered) for candidate in match.candidates)


@pytest.mark.parametrize("address", ["1 Zebra Quay", "", " , ", "12", "²½ - /", "9" * 5000, "東京"])
def test_what_is_like_no_street_has_no_candidates(find, address):
    assert (find(address).doubt, find(address).candidates) == (finder.UNKNOWN, ())


def test_a_map_without_names_or_addresses_finds_nothing(tmp_path):
    sketch = Sketch()
    sketch.road((0, 0), (100, 0))
    book = read_book(sketch.write(tmp_path / "bare.osm.pbf"))
    assert Finder(book).find("1 High Street, Newport").doubt == finder.UNKNOWN
