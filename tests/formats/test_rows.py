"""What the rows of an order list mean: totals, statuses, lines of one order, nights and hours."""

import math

import pytest

from vrpstudio.formats.text.cells import parse_degrees, parse_number, parse_time
from vrpstudio.formats.text.nights import overnight
from vrpstudio.model.notices import Notice


def loads(problem):
    return {stop.name or stop.id: sum(stop.demand) for stop in problem.stops}


def hours(problem):
    return [[(a / 60, b / 60) for a, b in stop.windows] for stop in problem.stops]


def notice(problem, words):
    (found,) = [warning for warning in problem.warnings if words in warning]
    return Notice.of(found)


def excluded(problem):
    return [stop.id for stop in problem.stops if stop.excluded]


A, B, C, D = "A,1 Elm St,N,2", "B,2 Oak St,N,3", "C,3 Ash St,S,4", "D,4 Fir St,S,7"


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        ([A, B, C, D, ",,,16"], "row 6"),
        ([",,,16", A, B, C, D], "row 2"),
        ([A, B, ",,,5", C, D, ",,,11", ",,,16"], "rows 4, 7, 8"),
        ([A, B, ",,N,5", C, D, ",,S,11"], "rows 4, 7"),
        ([",,N,5", A, B, ",,S,11", C, D], "rows 2, 5"),
        ([A, B, "North total,,,5", C, D, "Subtotal South,,,11"], "rows 4, 7"),
        ([A, B, ",Zwischensumme,,5", C, D, "南区小计,,,11"], "rows 4, 7"),
        ([A, B, C, D, "Total,4 addresses,,16"], "row 6"),
    ],
)
def test_totals_are_no_stops(read, rows, totals):
    problem = read("\n".join(["name,address,zone,demand", *rows, ""]))
    assert loads(problem) == {"A": 2, "B": 3, "C": 4, "D": 7}
    assert notice(problem, "totals") == f"Passed over as totals: {totals}."


def test_a_business_called_total_keeps_its_address(read):
    problem = read(f"name,address,zone,demand\n{A}\nTotal Gym,5 Elm St,,2\nTotal,6 Elm St,,9\n")
    assert loads(problem) == {"A": 2, "Total Gym": 2, "Total": 9}


def test_lines_of_an_order_are_not_taken_for_subtotals(read):
    problem = read(f"name,address,zone,demand\n{A}\n{B}\n,,,5\n{C}\n,,,1\n,,,15\n")
    assert loads(problem) == {"A": 2, "B": 8, "C": 5}
    assert notice(problem, "further lines").doubt


@pytest.mark.parametrize(
    ("header", "closed", "due"),
    [
        ("Status", "Cancelled", "processing"),
        ("Auftragsstatus", "storniert", "offen"),
        ("Estado del pedido", "ENTREGADO", "pendiente"),
        ("Sipariş Durumu", "İptal", ""),
        ("订单状态", "已取消", "待配送"),
        ("Cancelled at", "2026-03-02 10:00", ""),
        ("Delivered?", "yes", "no"),
        ("Payment status", "refunded", "completed"),
        ("Order state", "closed", "new"),
    ],
)
def test_closed_orders_are_kept_but_excluded(read, header, closed, due):
    problem = read(f"id,x,y,{header}\nA,1,2,{due}\nB,3,4,{closed}\n")
    assert excluded(problem) == ["B"]
    assert problem.stops[1].extra == (closed,)
    assert (
        notice(problem, header) == f"Excluded for today, with '{closed}' under '{header}': row 3."
    )


def test_an_unknown_status_is_planned_and_named(read):
    problem = read("id,x,y,status\nA,1,2,not cancelled\nB,3,4,void\nC,5,6,X7\n")
    assert excluded(problem) == ["B"]
    assert "'not cancelled', 'X7'" in notice(problem, "Excluded for today")
    assert not any("State" in text for text in read("id,x,y,State\nA,1,2,OK\nB,1,3,TX\n").warnings)


def test_a_past_day_is_planned_again_with_a_doubt(read):
    problem = read("id,x,y,status\nA,1,2,delivered\nB,3,4,cancelled\n")
    assert excluded(problem) == ["B"]
    assert notice(problem, "No order is open").doubt


def test_the_user_has_the_last_word_on_what_is_excluded(read):
    assert not excluded(read("id,x,y,status\nA,1,2,\nB,3,4,void\n", column={"excluded": ""}))
    problem = read("id,x,y,status,excluded\nA,1,2,,yes\nB,3,4,void,\n")
    assert excluded(problem) == ["A"]
    assert "row 3" in notice(problem, "'void'")


def test_a_repeated_id_at_one_place_is_one_stop(read):
    text = "id;x;y;demand;service;skills;item\nA;1;2;0,1;5;cold;Rye\nB;3;4;1.200;;;\n"
    problem = read(text + "A;1,0;2;0,2;5;lift;Buns\n")
    first, second = problem.stops
    assert (first.demand, first.service, first.skills) == ((0.3,), 5, {"cold", "lift"})
    assert (first.extra, second.demand) == (("Rye; Buns",), (1200,))
    assert "row 4" in notice(problem, "further lines")
    assert not notice(problem, "further lines").doubt


def test_continuation_lines_follow_their_order(read):
    text = "id,x,y,demand,day,status\nA,1,2,1,Mon,\n,,,2,,\nB,3,4,4,Tue,\nB,,,9,,\n"
    text += "C,5,6,1,Mon,void\nC,,,1,,\nE,7,8,1,Mon,void\nE,7,8,6,Mon,open\n"
    problem = read(text, where={"day": "Mon"})
    assert (loads(problem), excluded(problem)) == ({"A": 3, "C": 2, "E": 6}, ["C"])
    assert "cancelled or finished: row 8" in notice(problem, "further lines")


def test_a_row_entered_twice_is_a_doubt(read):
    assert notice(read("id,x,y,demand\nA,1,2,3\nA,1,2,3\n"), "entered twice").doubt


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,,1,9,1,5,2026-03-02", "also in row 2, at another place"),
        ("A,,1,2,1,8,2026-03-02", "with another 'service'"),
        ("A,,1,2,1,5,2026-03-03", "with another 'due on'"),
        ("A,pickup,1,2,1,5,", "with another 'kind'"),
        ("A,depot,1,2,,,", "one is a depot"),
        ("A,,1,2,lots,5,", "row 3, column 'demand': demand 'lots' is not a number"),
        ("B,,,,1,,", "x is blank"),
    ],
)
def test_rows_that_are_not_one_order_are_refused_by_their_cause(refusal, row, cause):
    assert cause in refusal(f"id,kind,x,y,demand,service,due on\nA,,1,2,1,5,2026-03-02\n{row}\n")


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("AT ID,Tracking,x,y\nB7,P1,1,2\nB7,P2,3,4\n", ["P1", "P2"]),
        ("Code,Order ref,x,y\nB7,P1,1,2\n,P2,3,4\n", ["P1", "P2"]),
        ("Code,Order ref,x,y\nB7,P1,1,2\nB7,P2,1,2\n", ["P1", "P2"]),
        ("Code,Item code,x,y\nB7,P1,1,2\nB7,P2,1,2\n", ["B7"]),
        ("Code,Item code,x,y\nB7,P1,1,2\nB7,P2,3,4\n", ["1", "2"]),
        ("id,x,y\n,1,2\n,3,4\n", ["1", "2"]),
    ],
)
def test_a_guessed_id_gives_way(read, text, ids):
    assert [stop.id for stop in read(text).stops] == ids


def test_a_night_is_put_on_one_clock(read):
    rows = "A,1,2,23:00,3:00,\nB,1,3,19:00,23:00,\nC,1,4,4:00,6:00,1:00\nD,1,5,,2:00,\n"
    problem = read(f"id,x,y,opens,closes,release\n{rows}")
    assert hours(problem) == [[(23, 27)], [(19, 23)], [(28, 30)], [(0, 26)]]
    assert problem.stops[2].release == 25 * 60
    assert "rows 4, 5" in notice(problem, "past midnight")


def test_mornings_stay_where_there_is_work_by_day(read):
    problem = read('id,x,y,window\nA,1,2,"11:00-14:00, 18:00-1:00"\nB,1,3,6:00-8:00\n')
    assert hours(problem) == [[(11, 14), (18, 25)], [(6, 8)]]
    assert notice(problem, "past midnight").doubt


@pytest.mark.parametrize("span", [(14 * 60, 9 * 60), (11 * 60, 60), (9 * 60, 5 * 60)])
def test_a_backward_span_that_is_no_night_is_left_to_be_refused(span):
    assert overnight([span, (0, math.inf)]) == [span, (0, math.inf)]


def test_plain_numbers_never_cross_midnight(refusal):
    assert "ends before it starts" in refusal("x,y,window_start,window_end\n1,2,1380,180\n")


def test_a_date_alone_is_that_whole_day(read):
    rows = ["2026-03-02,2026-03-02", "2026-03-03,2026-03-03", "2026-03-02 20:00,2026-03-03"]
    problem = read("x,y,window_start,window_end\n" + "".join(f"1,2,{row}\n" for row in rows))
    assert hours(problem) == [[(0, 24)], [(24, 48)], [(20, 24)]]
    problem = read("x,y,window\n1,2,2026-03-02\n1,3,2026-03-03\n1,4,2026-03-03 8:00-12:00\n")
    assert hours(problem) == [[(0, 24)], [(24, 48)], [(32, 36)]]


def test_plain_numbers_among_clock_times_are_hours(read):
    problem = read("x,y,window\n1,2,8:00-10:00\n1,3,9-12\n1,4,9-5\n1,5,8.30-11\n")
    assert hours(problem) == [[(8, 10)], [(9, 12)], [(9, 17)], [(8.5, 11)]]
    assert notice(problem, "read as hours")
    assert hours(read("x,y,opens,closes\n1,2,8:30,12\n")) == [[(8.5, 12)]]
    assert hours(read("x,y,opens,closes\n1,2,8:30,600\n1,3,15,60\n"))[1] == [(0.25, 1)]


@pytest.mark.parametrize(("headers", "place"), [("lat,lon", "52.1,4.3"), ("address", "1 Elm St")])
def test_spans_of_plain_hours_at_real_places(read, headers, place):
    def table(column, *cells):
        return read(f"id,{headers},{column}\n" + "".join(f"{c[0]},{place},{c}\n" for c in cells))

    problem = table("window", "9-12", "8.30-5.30", "7-11 and 14-18")
    assert hours(problem) == [[(9, 12)], [(8.5, 17.5)], [(7, 11), (14, 18)]]
    assert notice(problem, "read as hours")
    assert hours(table("window", "0-15", "480-600")) == [[(0, 0.25)], [(8, 10)]]
    assert hours(table("window (min)", "0-15")) == [[(0, 0.25)]]
    assert notice(table("opens,closes", "9,12"), "closes by 00:24")
    assert hours(table("window", "22-6", "9-5")) == [[(22, 30)], [(9, 17)]]


def test_opening_hours_are_on_the_clock_unless_they_count_in_fractions(read):
    problem = read("lat,lon,Opening hours\n52,4,9-5\n52,5,8.30-12\n")
    assert hours(problem) == [[(9, 17)], [(8.5, 12)]]
    assert notice(problem, "'8.30' was read as 8:30")
    problem = read("lat,lon,Opening hours\n52,4,8.50-12.25\n52,5,8.30-12\n")
    assert hours(problem) == [[(8.5, 12.25)], [(8.3, 12)]]


def test_a_plain_span_in_a_plane_is_in_the_unit_of_the_file(read):
    assert read("x,y,window\n1,2,9-12\n").stops[0].windows == ((9, 12),)


def test_full_width_digits_and_marks(read):
    assert (parse_number("－１，２３４．５"), parse_time("８：３０")) == (-1234.5, 510)
    assert parse_degrees("３５．５°Ｓ") == -35.5
    (stop,) = read(
        "lat,lon,demand,window\n３５．７,１３９．８,１．５ｋｇ,９：００－１２：００\n"
    ).stops
    assert (stop.y, stop.x, stop.demand, stop.windows) == (35.7, 139.8, (1.5,), ((540, 720),))


@pytest.mark.parametrize("rows", ["К1,Store,Мира 1\nК2,Рынок,Мира 2", "Аз,Y,Мира\nБуки,Y,Сад"])
def test_unknown_headers_are_quoted_and_not_a_row_of_data(refusal, read, rows):
    text = f"Шифр,Клиент,Куда\n{rows}\n"
    assert "'Шифр', 'Клиент', 'Куда'" in refusal(text)
    assert len(read(text, column={"address": "Куда"}).stops) == 2


def test_a_join_finds_its_keys_by_their_contents(read, beside, refusal):
    stops = "Sitio,Zona,x,y\nK1,N,1,2\nK3,N,3,4\nK7,S,5,6\n"
    problem = read(stops, join=beside("lote,tienda,demand\nN,k3,4\nN,K7,5\nS,K1,6\n"))
    assert [stop.demand for stop in problem.stops] == [(6,), (4,), (5,)]
    assert "'tienda'" in notice(problem, "'Sitio'")
    assert "none of its rows" in refusal(stops, join=beside("lote,demand\nK1,4\nZ,5\nW,6\n"))
