import pytest

from tests.addressed import addressed_town, house
from tests.extracts import Sketch, degrees
from vrpstudio.maps.addresses import finder
from vrpstudio.maps.addresses.book import read_book
from vrpstudio.maps.addresses.correcting import corrected
from vrpstudio.maps.addresses.finder import Finder
from vrpstudio.model import Stop

NAMES = [
    *("Müllerstraße", "Avenue de l'Église", "Boulevard Albert 1er", "Saint John's Road"),
    *("Aleksanterinkatu", "Avenue du 3 Septembre", "3rd Street", "123rd Street", "Świętokrzyska"),
    *("Calle de Alcalá", "Atatürk Caddesi", "Via Roma", "Viale Roma", "Kerkstraat"),
]


def add_runs(sketch):
    """In steps of three; named only on the way; and named nowhere, beside a road."""
    for north, rule, tags in (
        (-300, "3", {"addr__street": "Elm Row"}),
        (-600, "odd", {}),
    ):
        for east, number in (0, "1"), (600, "13"):
            sketch.node((east, north), addr__housenumber=number)
        sketch.way((0, north), (600, north), addr__interpolation=rule, **tags)
    sketch.road((0, -620), (600, -620), name="Ash Grove")
    sketch.road((-5, -700), (-5, -500), name="Cross Lane")


def add_czech_houses(sketch):
    house(sketch, (0, -900), "731/35", "Dlouhá", conscriptionnumber="731", streetnumber="35")
    house(sketch, (200, -900), "35/2a", "Dlouhá", conscriptionnumber="35", streetnumber="2a")
    house(sketch, (400, -900), "8", "Dlouhá", streetnumber="8")


def add_grid(sketch):
    """Streets with compass points, one that is cut in two, and two that only share a name."""
    sketch.node((-2000, 2000), place="suburb", name="Dundalk")
    for north, number, name in (
        (1500, "750", "East Pratt Street"),
        (1600, "600", "North Wolfe Street"),
        (1700, "20", "South Wolfe Street"),
        (1800, "33", "Gough Street"),
        (1900, "7033", "Fait Avenue"),
        (2000, "5", "Park Road"),
        (2100, "226 1/2", "Bank Street"),
    ):
        house(sketch, (0, north), number, name, city="Highlandtown", postcode="21224")
    sketch.road((-100, 1790), (100, 1790), name="Gough Street")
    sketch.road((-3000, 1790), (-2500, 1790), name="Gough Street")
    sketch.road((-3000, 3000), (-3000, 3200), name="Fait Avenue")
    sketch.road((-3100, 3000), (-3100, 3200), name="Park Road")
    for east in 0, 2000:
        house(sketch, (east, 2300), "9", "Boston Street", city="Highlandtown")
    house(sketch, (0, 2200), "40", "Pine Street")
    house(sketch, (200, 2200), "90", "West Pine Street")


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
    add_runs(sketch)
    add_czech_houses(sketch)
    add_grid(sketch)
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
        *[("4 Elm Row", (150, -300)), ("13 Elm Row", (600, -300))],
        *[("1 Ash Grove", (0, -600)), ("7 Ash Grove", (300, -600))],
        *[("Dlouha 35", (0, -900)), ("Dlouha 731/35", (0, -900)), ("Dlouha 731", (0, -900))],
        *[("Dlouha 2a", (200, -900)), ("Dlouha 35/2a", (200, -900)), ("Dlouha 90/8", (400, -900))],
        *[("33 Gough Street", (0, 1800)), ("7033 Fait Ave", (0, 1900))],
        *[("750 Pratt St", (0, 1500)), ("750 Pratt St E", (0, 1500)), ("226½ Bank St", (0, 2100))],
        *[("Harbour Road #3", (300, 10)), ("Acme Supply 3 Harbour Road", (300, 10))],
        *[
            (f"750 E. Pratt St{rest}", (0, 1500))
            for rest in (
                *(" #3B", " Apt. #B2", " Ste 100 Highlandtown", " Unit 1-A, 21224", " Rear", " 3B"),
                *(" 2nd Fl Highlandtown MD 21224-1234", ", Highlandtown, FL 21224", ", Dundalk"),
                *(" Hghtn Md.", " Newport City Maryland", ", Highl."),
            )
        ],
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
        ("600 Wolfe St", finder.SEVERAL, "South Wolfe Street (the street)"),
        ("9 Boston St, Dundalk", finder.SEVERAL, "Boston Street 9"),
        ("5 Park Road", finder.SEVERAL, "Park Road (the street)"),
        ("90 Pine St", finder.OTHER_COMPASS, "West Pine Street 90"),
        ("750 W Pratt St", finder.NOT_MAPPED, "East Pratt Street 750"),
        ("750 Pratt St NE", "words", "East Pratt Street 750"),
        ("750 E Pratt St, Washington", "postcode or town", "East Pratt Street 750"),
        ("750 E Pratt St, Oakley", "postcode or town", "East Pratt Street 750"),
        ("750 E Pratt St, MD 21225-1234", "postcode or town", "East Pratt Street 750"),
        ("5 Elm Row", finder.NOT_MAPPED, "Elm Row 7"),
        ("Dlouha 8/37", finder.NOT_MAPPED, "Dlouhá 731/35"),
        ("Dlouha 900/35", finder.NOT_MAPPED, "Dlouhá 731/35"),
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


def test_a_street_in_two_parts_is_one_where_only_addresses_name_the_town(tmp_path):
    sketch = Sketch()
    house(sketch, (0, 0), "1840", "Gough Street", city="Baltimore")
    house(sketch, (3000, 0), "1", "Kane Street", city="Baltimore")
    house(sketch, (5000, 0), "7033", "Gough Street", city="Highlandtown")
    find = Finder(read_book(sketch.write(tmp_path / "city.osm.pbf"))).find
    assert find("7033 Gough Street").point == find("7033 Gough St, Balto").point == degrees(5000, 0)


def test_a_misspelt_last_word_is_corrected_with_the_rest(find):
    stop = Stop("A", address="7033 FAIT XVENUE APT 4")
    match = find(stop.address)
    assert corrected(stop, match, *match.candidates).address == "7033 Fait Avenue APT 4"


def test_a_map_without_names_or_addresses_finds_nothing(tmp_path):
    sketch = Sketch()
    sketch.road((0, 0), (100, 0))
    book = read_book(sketch.write(tmp_path / "bare.osm.pbf"))
    assert Finder(book).find("1 High Street, Newport").doubt == finder.UNKNOWN
