from pathlib import Path

import pytest

from vrpstudio.solving import driver


@pytest.mark.parametrize(
    ("error", "words"), [(KeyError("Quay"), "went wrong"), (MemoryError(), "not enough memory")]
)
def test_an_unexpected_error_is_one_line_that_names_the_log(run, logs, monkeypatch, error, words):
    def broken(*_):
        raise error

    monkeypatch.setattr(driver, "validate", broken)
    status, out, err = run("solve stops.csv --capacity 10")
    (log,) = logs.iterdir()
    assert (status, out, err.count("\n")) == (3, "", 1) and words in err and str(log) in err
    assert "in broken" in log.read_text()


def test_a_search_that_breaks_keeps_its_best_plan(run, monkeypatch):
    share = driver._Search._share
    monkeypatch.setattr(driver._Search, "_share", lambda s: 1 / 0 if s.iterations else share(s))
    outcome = run("solve stops.csv --capacity 10 --out routes.csv --json")
    assert outcome.status == 3 and outcome.json["feasible"] and "broke off" in outcome.err
    assert "Hill Dairy" in Path("routes.csv").read_text(encoding="utf-8")
