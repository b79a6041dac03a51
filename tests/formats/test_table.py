import pytest

from vrpstudio.formats.limits import MOST_PLACES

CLEAN = "id,kind,x,y,demand\nD,depot,0,0,0\n007,stop,3.5,4,1200.5\nB,stop,6,8,30\n"
SAVED = {
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , ").upper(),
    "padded quotes": CLEAN.replace("007", ' "007" '),
    "declared separator": "sep=;\r\n" + CLEAN.replace(",", ";"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "title": "Customer list, Monday\n\n" + CLEAN,
    "title like a key": "Name: Monday\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "repeated header": CLEAN.replace("B,", "id,kind,x,y,demand\nB,"),
    "totals": CLEAN + "Total,,,,1230.5\n",
    "zeros kept by formula": CLEAN.replace("007", '="007"'),
    "no-break spaces": CLEAN.replace("1200.5", "1\u00a0200.5\u00a0"),
    "no last line end": CLEAN.rstrip(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(read, way):
    problem = read(SAVED[way])
    assert [depot.id for depot in problem.depots] == ["D"]
    assert [(stop.id, stop.x, stop.y, stop.demand) for stop in problem.stops] == [
        ("007", 3.5, 4, (1200.5,)),
        ("B", 6, 8, (30,)),
    ]
    assert problem.extra_columns == ()


def test_rows_are_counted_as_a_spreadsheet_shows_them(refusal):
    text = 'sep=,\nMonday\n\nname,x,y\n"Two\nlines",1,1\n\nB,2,oops\n'
    assert refusal(text) == "s.csv, row 6, column 'y': y 'oops' is not a number: correct the cell."


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN + "C,stop,1,5,2,7\n", "row 5: it has 6 cells, but the header has 5"),
        (CLEAN + '"C,stop,1,2,3\nE,stop,1,2,3\n', "row 5: a quotation mark"),
        (CLEAN + "C,stop,1,2", "row 5: the file ends after 4"),
        ("id,x,y\n", "no rows under the header"),
        ("Dear all,\nplease find the list attached.\n", "no stops were found"),
        ("1,2,3\n4,5,6\n", "needs a header row"),
    ],
)
def test_a_broken_table_is_refused_with_its_cause(refusal, text, cause):
    assert cause in refusal(text)


def test_too_many_rows_are_refused(refusal):
    assert "limit of 200,000 rows" in refusal("x,y\n" + "1,2\n" * (MOST_PLACES + 1))
