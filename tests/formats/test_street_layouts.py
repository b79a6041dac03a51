import pytest

from vrpstudio.model import Vehicle

SPANISH = """ NOMBRE : tiny
 COMENTARIO : 12 (cota: superior)
 VERTICES : 3
 ARISTAS_REQ : 2
 ARISTAS_NOREQ : 1
 VEHICULOS : 1
 CAPACIDAD : 9
 TIPO_COSTES_ARISTAS : EXPLICITOS
 LISTA_ARISTAS_REQ :
 ( 0, 1)  coste 3 demanda 5
 (  1,  2)  coste 4 demanda 6
 LISTA_ARISTAS_NOREQ :
 ( 2, 0)  coste 5
 DEPOSITO :   0
"""
ENGLISH = """NAME : tiny
VERTICES : 3
DEPOT : 0
REQUIRED EDGES : 2
NON-REQUIRED EDGES : 1
VEHICLES : 1
CAPACITY : 9
NODES COST DEMAND
0 1 3 5
2 0 5 0
1 2 4 6
END"""
NUMERIC = "3\n3\n0 1 3 5\n2 0 5 0\n1 2 4 6\n1\n9\n12\n12\n"


@pytest.mark.parametrize(
    "text",
    [SPANISH, ENGLISH, ENGLISH.replace("\n", "\r"), NUMERIC],
    ids=["es", "en", "cr", "numeric"],
)
def test_required_streets_are_numbered_first_and_vehicles_are_no_limit(read, text):
    problem = read(text)
    assert [(s.id, s.start, s.end, s.length, s.amount()) for s in problem.travel.streets] == [
        ("1", "0", "1", 3, 5),
        ("2", "1", "2", 4, 6),
        ("3", "2", "0", 5, 0),
    ]
    assert problem.stops == problem.travel.streets[:2]
    assert [depot.site for depot in problem.depots] == ["0"]
    assert problem.fleet == (Vehicle(capacity=(9,)),)


def test_another_junction_may_be_the_depot(read, refusal):
    assert [depot.site for depot in read(SPANISH, depot=("2", "1")).depots] == ["2", "1"]
    assert "'7' is not a junction" in refusal(SPANISH, depot="7")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SPANISH[: SPANISH.index(" DEPOSITO")], "DEPOSITO is missing"),
        (SPANISH[: SPANISH.index("demanda 6")], "line 11: '(  1,  2)  coste 4' is not like"),
        (SPANISH.replace("_REQ : 2", "_REQ : 99999999999"), "promises 99,999,999,999 required"),
        (SPANISH.replace("( 2, 0)", "( 20, 0)"), "line 13: junction 20 is past the last"),
        (SPANISH.replace("coste 3", "coste -3"), "line 10: cost -3 is negative"),
        (SPANISH.replace(":   0", ": 3"), "no street meets the depot"),
        (SPANISH.replace("EXPLICITOS", "EUCLIDEOS"), "'EUCLIDEOS' is not supported"),
        (SPANISH + "VERTEDERO : 2\n", "line 15: 'VERTEDERO' is not supported"),
        (ENGLISH[: ENGLISH.index("1 2 4")], "line 4: it promises 2 required streets, but 1"),
        (NUMERIC[: NUMERIC.index("1 2 4")], "line 2: it promises 3 streets, but 2"),
        (NUMERIC[:-6], "followed by 4 lines"),
    ],
    ids=lambda value: value[:25],
)
def test_damage_is_refused(refusal, text, message):
    assert message in refusal(text)
