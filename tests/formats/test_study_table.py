import csv

import pytest

from vrpstudio.formats.reports.study_table import write_table
from vrpstudio.model import InputError

HEADERS = "Method", "Runs", "Best", "Time", "Gap", "Iterations"
ROWS = [
    ("=a_b|c", "3", "1,234.50", "2.00 s", "-0.25%", "2,010*"),
    ("[R&D]--\n5%", "2 of 3", "–", "0.10 s", "–", "7"),
]
NOTES = "* Cut <short>.", "", "1. First"


def written(path, headers=HEADERS, rows=ROWS):
    write_table(path, headers, iter(rows), NOTES)
    return path.read_text("utf-8-sig")


def test_a_csv_has_bare_numbers_and_its_text_stays_text(tmp_path):
    assert list(csv.reader(written(tmp_path / "t.CSV").splitlines(keepends=True))) == [
        [
            *("Method", "Runs", "Runs (out of)", "Best", "Time (s)", "Gap (%)"),
            *("Iterations", "Iterations (cut short)"),
        ],
        ["'=a_b|c", "3", "3", "1234.50", "2.00", "-0.25", "2010", "yes"],
        ["[R&D]--\n5%", "2", "3", "", "0.10", "", "7", "no"],
    ]


def test_names_that_look_like_figures_are_left_alone(tmp_path):
    text = written(tmp_path / "t.csv", ("File", "Set"), [("1,000", "5%"), ("2 s", "A")])
    assert text.splitlines() == ["File,Set", '"1,000",5%', "2 s,A"]


def test_markdown_escapes_text_and_aligns_figures(tmp_path):
    _, rule, first, second, *notes = written(tmp_path / "t.md").splitlines()
    assert rule.count(":") == 5 and first.startswith(r"| =a\_b\|c ") and r"2,010\* |" in first
    assert second.startswith(r"| \[R\&D\]-- 5% |")
    assert notes == ["", r"\* Cut \<short\>.", "", r"1\. First"]


def test_latex_is_a_plain_tabular(tmp_path):
    lines = [" ".join(line.split()) for line in written(tmp_path / "t.tex").splitlines()]
    assert lines[0] == r"\begin{tabular}{lrrrrr}"
    assert lines[4:6] == [
        r"=a\_b\textbar{}c & 3 & 1,234.50 & 2.00 s & $-$0.25\% & 2,010{*} \\",
        r"{[}R\&D{]}-{}- 5\% & 2 of 3 & -- & 0.10 s & -- & 7 \\",
    ]
    assert lines[7:10] == [r"\end{tabular}", "", r"{*} Cut \textless{}short\textgreater{}."]


@pytest.mark.parametrize("name", ["t.csv", "t.md", "t.tex"])
def test_a_table_may_have_no_rows(tmp_path, name):
    assert "Iterations" in written(tmp_path / name, rows=[])


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"t\.xls: end its name in \.csv, \.md or \.tex"):
        written(tmp_path / "t.xls")
    assert not list(tmp_path.iterdir())
