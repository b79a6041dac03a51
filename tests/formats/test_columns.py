import pytest


@pytest.mark.parametrize(
    ("header", "field"),
    [
        *[("Customer ID", "id"), ("orderNo", "id"), ("Customer", "name"), ("store_name", "name")],
        *[(" Weight (kg) ", "demand"), ("weight_kg", "demand"), ("Order Qty", "demand")],
        *[("DEMAND [t]", "demand"), ("Service time (min)", "service"), ("due_date", "window_end")],
        *[("Time Window Start", "window_start"), ("Delivery address", "address")],
    ],
)
def test_a_header_is_known_by_its_words(read, header, field):
    problem = read(f"{header},Latitude,GPS Lng\n5,50,8\n")
    assert dict(problem.columns) == {field: header.strip(), "lat": "Latitude", "lon": "GPS Lng"}


def test_an_amount_passed_over_is_mentioned_and_carried(read):
    problem = read("x,y,Weight,Quantity,Phone\n1,2,30,4,0121\n", capacity=9)
    assert (problem.stops[0].demand, problem.stops[0].extra) == ((4,), ("30", "0121"))
    (warning,) = problem.warnings
    assert "'Weight' looks like amounts" in warning


def test_times_passed_over_are_mentioned(read):
    assert "'When' looks like times" in read("x,y,When\n1,2,08:00-12:00\n").warnings[0]


def test_a_chosen_column_overrides_the_guess(read):
    text = "Title\nx,y,demand,Menge\n8.5,50.5,1,7\n"
    problem = read(text, column={"demand": "menge", "lon": "x", "lat": "y"})
    assert (problem.stops[0].demand, problem.coordinates) == ((7,), "geographic")
    assert problem.extra_columns == ("demand",)


def test_a_field_can_be_left_unread(read):
    assert read("x,y,service\n1,2,Express\n", column={"service": ""}).extra_columns == ("service",)


def test_a_header_that_only_resembles_a_field_needs_fitting_cells(read):
    problem = read("x,y,Type,Open\n1,2,Shop,yes\n3,4,Inn,no\n")
    assert problem.extra_columns == ("Type", "Open")


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("x,y\n1,2\n", {"demand": "kg"}, "there is no column 'kg': choose from 'x', 'y'"),
        ("x,y\n1,2\n", {"weight": "x"}, "'weight' is not a field"),
        ("id,lat\nA,2\n", {}, "none gives lon"),
        ("x,y,demand,Demand\n1,2,3,4\n", {}, "two columns are headed 'Demand'"),
    ],
)
def test_columns_that_cannot_be_settled_are_refused(refusal, text, column, cause):
    assert cause in refusal(text, column=column)
