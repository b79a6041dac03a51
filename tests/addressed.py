"""The town of `extracts`, with houses in it, and a village that has a High Street too."""

from tests.extracts import town


def house(sketch, point, number, street, **more):
    tags = {f"addr__{key}": value for key, value in more.items()}
    return sketch.node(point, addr__housenumber=number, addr__street=street, **tags)


def addressed_town():
    sketch = town()
    sketch.node((400, 420), place="town", name="Newport", name__cy="Casnewydd")
    sketch.node((6000, 50), place="village", name="Oakley")
    sketch.road((5800, 0), (6200, 0), name="High Street")
    house(sketch, (6000, 10), "12", "High Street", city="Oakley", postcode="NP9 9ZZ")
    for east, number in (100, "12"), (300, "14"):
        house(sketch, (east, 410), number, "High Street", city="Newport", postcode="NP1 2AB")
    for east, number in (100, "1"), (300, "3"), (330, "3a"), (500, "7-11"), (700, "15;17"):
        house(sketch, (east, 10), number, "Harbour Road")
    corners = [(90, 605), (110, 605), (110, 615), (90, 615), (90, 605)]
    sketch.way(*corners, building="yes", addr__housenumber="2", addr__street="Church Street")
    return sketch
