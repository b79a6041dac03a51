import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vrpstudio.formats.text.cells import (
    as_text,
    from_text,
    number_text,
    parse_flag,
    parse_number,
    parse_time,
)


@pytest.mark.parametrize(
    "text", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", " +1.2345e3 "]
)
def test_a_number_is_read_however_it_is_spelled(text):
    assert parse_number(text) == 1234.5


@pytest.mark.parametrize("text", ["", "twelve", "nan", "inf", "1e999", "1_000", "1,2,3", "12 34"])
def test_what_is_not_a_finite_number_is_refused(text):
    with pytest.raises(ValueError, match=r"number|too large"):
        parse_number(text)


def test_a_number_with_two_readings_follows_the_given_mark_or_is_refused():
    assert (parse_number("1,200"), parse_number("1,200", ",")) == (1200, 1.2)
    assert parse_number("0,125", None) == 0.125
    with pytest.raises(ValueError, match=r"could be 1\.2 or 1200"):
        parse_number("1,200", None)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        *[("8:30", 510), ("08:30:30", 510.5), ("8:30 AM", 510), ("2:15pm", 855), ("9 a.m.", 540)],
        *[("12:00 AM", 0), ("12:00 PM", 720), ("25:00", 1500), ("510", 510), ("8h30", 510)],
    ],
)
def test_a_time_is_minutes_from_midnight(text, minutes):
    assert parse_time(text) == minutes


@pytest.mark.parametrize("text", ["8:75", "13:00 PM", "soon", ""])
def test_what_is_not_a_time_is_refused(text):
    with pytest.raises(ValueError, match="not a time"):
        parse_time(text)


def test_flags_are_yes_or_no():
    assert [parse_flag(text) for text in ("Yes", "TRUE", "1", "no", "")] == [1, 1, 1, 0, 0]
    with pytest.raises(ValueError, match="'maybe' is not yes or no"):
        parse_flag("maybe")


@pytest.mark.parametrize("text", ["=1+1", "+44 121", "-2+3", "@SUM(A1)", "\tx", " =1"])
def test_a_formula_is_written_as_text(text):
    assert as_text(text) == f"'{text}"


@settings(derandomize=True, database=None, deadline=None)
@given(st.text("'=+-@\"\t 1a", max_size=6))
def test_guarded_text_reads_back_unchanged(text):
    assert from_text(as_text(text)) == text


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_written_number_reads_back_unchanged(value):
    assert parse_number(number_text(value)) == value
