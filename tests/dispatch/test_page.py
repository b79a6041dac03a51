"""The driver's page, opened from a file in Chromium."""

import datetime
import re
import subprocess
import sys
from dataclasses import replace
from itertools import count

import pytest

from tests.dispatch.browser import WIDTH, chromium
from tests.dispatch.days import HOSTILE, ORDERS, day
from tests.dispatch.rounds import serving, village
from tests.dispatch.test_under_way import at_nine, failing
from tests.working_days import planned, refilling, two_trips
from vrpstudio.formats.dispatch.page import fleet_page
from vrpstudio.formats.reports.styles import NAVIGATORS, Style

MONDAY, TUESDAY = datetime.date(2026, 3, 2), datetime.date(2026, 3, 3)
LINKS = re.compile(
    r"tel:\+?\d+|(https://(www\.google\.com|maps\.apple\.com|waze\.com)/|geo:)[\w/?&=%,.-]+"
)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's page from a new file, on a phone that had no ticks when the test began."""
    names = count()

    def show(plan, routes=None, on=browser, **style):
        path = tmp_path / f"{next(names)}.html"
        path.write_bytes(fleet_page(plan, routes or plan.routes, Style(**style)))
        on.open(path)
        return path

    yield show
    browser.value("localStorage.clear()")
    browser.set_scripts(True)
    assert browser.errors() == []


def ticked(browser):
    return browser.each("input:checked + label .name", "e.textContent")


def text(browser):
    return browser.value("document.body.innerText")


def unfold(browser):
    browser.each("details", "e.open = true")


def hostile(folder):
    columns = "name", "address", "Phone", "Notes", HOSTILE[1]
    orders = [{c: f"{cell} {at}" for at, c in enumerate(columns)} | {"kg": 1} for cell in HOSTILE]
    problem = day(folder, orders).problem
    fleet = [replace(problem.fleet[0], id=HOSTILE[0] + HOSTILE[-1])]
    return planned(replace(problem, name=HOSTILE[5], fleet=fleet), "ABCDEFGHI")


def test_a_street_round_has_a_tick_for_each_step_that_serves(browser, show):
    show(serving(village(), "High 1", "High 2", "Top 2"), date=MONDAY)
    assert browser.each(".stop .actions b", "e.textContent") == ["treat 400 m", "treat 1.2 km"]
    assert "Left into High\nPass 800 m" in text(browser)
    browser.tap(".stop input")
    show(serving(village(), "High 1", "High 2", "Pond 1"), date=MONDAY)
    assert ticked(browser) == ["Head north on High"]
    show(serving(village(), "High 1", "High 2", "High 3"), date=MONDAY)
    assert ticked(browser) == []


def test_the_page_tells_the_day_and_loads_nothing(browser, show, tmp_path):
    browser.requests()
    path = show(day(tmp_path), date=MONDAY)
    assert [url for url in browser.requests() if url != "data:,"] == [path.as_uri()]
    assert browser.value("document.title") == "Route 1 · Monday 2 March 2026"
    assert browser.each(".name", "e.textContent") == [order["name"] for order in ORDERS]
    assert browser.each(".alert", "e.textContent") == ["Cash on delivery, £42.50"]
    assert browser.each("[href^=tel]", "e.href") == [
        f"tel:{n}" for n in ("01174960001", "07700900003", "01174960002", "+447700900002")
    ]
    assert browser.each(".loading .badge", "e.textContent") == ["3", "2", "1"]
    assert "Deliver 12.5 kg" in text(browser)
    assert "not kept" not in text(browser)


def test_the_policy_refuses_any_other_script(browser, show, tmp_path):
    path = show(day(tmp_path))
    path.write_bytes(path.read_bytes() + b"<script>document.title = 'broken'</script>")
    browser.reload()
    assert browser.value("document.title") == "Route 1"
    assert "Content Security Policy" in "".join(browser.errors())


@pytest.mark.parametrize("make", [day, hostile, lambda _: two_trips(), lambda _: refilling()])
def test_it_fits_a_phone_and_a_thumb(browser, show, tmp_path, make):
    show(make(tmp_path))
    browser.tap("input")
    unfold(browser)
    assert browser.value("document.documentElement.scrollWidth") == WIDTH
    boxes = browser.each("a, button, input, summary", "e.getBoundingClientRect().toJSON()")
    assert min(min(box["width"], box["height"]) for box in boxes if box["width"]) >= 44


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_has_contrast(browser, show, tmp_path, scheme):
    def luminance(colour):
        channels = (int(n) / 255 for n in re.findall(r"\d+", colour))
        linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
        return sum(c * w for c, w in zip(linear, (0.2126, 0.7152, 0.0722), strict=True))

    browser.set_scheme(scheme)
    show(day(tmp_path))
    browser.tap("input")
    behind = """(function behind(e) {
        const colour = getComputedStyle(e).backgroundColor;
        return colour.startsWith("rgba") ? behind(e.parentNode) : colour;
    })(e)"""
    pairs = browser.each("body, body :not(input)", f"[getComputedStyle(e).color, {behind}]")
    assert (luminance(pairs[0][1]) < 0.5) == (scheme == "dark")
    for pair in pairs:
        darker, lighter = sorted(map(luminance, pair))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, pair  # WCAG AA


@pytest.mark.parametrize("navigator", NAVIGATORS)
def test_cells_stay_text(browser, show, tmp_path, navigator):
    plan = hostile(tmp_path)
    show(plan, navigator=navigator, columns=plan.problem.extra_columns)
    shown = text(browser)
    assert all(f"{cell} {at}" in shown for cell in HOSTILE for at in range(5))
    assert browser.value("document.title").startswith(HOSTILE[0])
    assert browser.each("script, img, [onfocus], [onerror]", "e.tagName") == ["SCRIPT"]
    links = browser.each("a", "e.getAttribute('href')")
    assert links and all(LINKS.fullmatch(link) and not link.startswith("tel") for link in links)


@pytest.mark.parametrize("date", [MONDAY, None])
def test_ticks_survive_a_reload(browser, show, tmp_path, date):
    show(day(tmp_path), date=date)
    for target in "#stop-1-1", "[for=stop-1-2] .name", "#stop-1-3", "#stop-1-1":
        browser.tap(target)
    browser.reload()
    assert ticked(browser) == ["Harbour Stores", "Park Kiosk"]
    assert "2 of 3 done" in text(browser)


def test_every_load_finds_the_ticks(browser, show, tmp_path):
    """Chromium can give a store that is empty and never saved to a file that asks too early."""
    show(day(tmp_path), date=MONDAY)
    browser.tap("#stop-1-1")
    for _ in range(60):
        browser.reload()
        assert ticked(browser) == ["Corner Café"]


def test_a_new_plan_of_the_same_day_keeps_the_ticks_of_its_stops(browser, show, tmp_path):
    show(day(tmp_path), date=MONDAY)
    browser.tap("#stop-1-1")
    browser.tap("#stop-1-2")
    show(day(tmp_path, [ORDERS[0], {"name": "New"}, ORDERS[2]], route="CBA"), date=MONDAY)
    assert ticked(browser) == ["Corner Café"]


def test_another_day_or_driver_has_its_own_ticks(browser, show, tmp_path):
    plan = day(tmp_path)
    show(plan, date=MONDAY)
    browser.tap("#stop-1-1")
    show(plan, date=TUESDAY)
    assert ticked(browser) == []
    show(plan, [replace(plan.routes[0], number=2)], date=MONDAY)
    assert ticked(browser) == []


def test_a_new_page_with_no_date_starts_unticked_and_offers_the_ticks(browser, show, tmp_path):
    plan = day(tmp_path)
    show(plan)
    browser.tap("#stop-1-1")
    show(plan)
    assert ticked(browser) == []
    browser.tap(".earlier button")
    browser.reload()
    assert ticked(browser) == ["Corner Café"]
    assert "earlier page" not in text(browser)


@pytest.mark.parametrize(
    ("date", "hours", "ticks", "records"),
    [(None, 11, 1, 1), (None, 13, 0, 1), (MONDAY, 13, 1, 1), (MONDAY, 15 * 24, 0, 0)],
)
def test_old_ticks_lapse(browser, show, tmp_path, date, hours, ticks, records):
    show(day(tmp_path), date=date)
    browser.tap("#stop-1-1")
    older = f"(key, value) => key == 'at' ? value - {hours} * 3600e3 : value"
    record = "localStorage[localStorage.key(0)]"
    browser.value(f"{record} = JSON.stringify(JSON.parse({record}, {older}))")
    browser.reload()
    assert (len(ticked(browser)), browser.value("localStorage.length")) == (ticks, records)


def test_clearing_asks_first(browser, show, tmp_path):
    show(day(tmp_path))
    browser.tap("#stop-1-1")
    for answer, left in ("false", ["Corner Café"]), ("true", []):
        browser.value(f"void (confirm = () => {answer})")
        browser.tap(".clear button")
        browser.reload()
        assert ticked(browser) == left


def test_next_goes_to_the_first_stop_not_done(browser, show, tmp_path):
    show(day(tmp_path, ORDERS * 4))
    browser.tap("#stop-1-1")
    browser.tap("#stop-1-12")
    browser.tap(".next")
    assert (
        browser.value("document.elementFromPoint(100, 95).closest('label').htmlFor") == "stop-1-2"
    )


def test_it_works_with_scripts_off(browser, show, tmp_path):
    browser.set_scripts(False)
    show(day(tmp_path))
    browser.tap(".loading summary")
    browser.tap("#stop-1-1")
    shown = text(browser)
    assert ticked(browser) == ["Corner Café"]
    assert "70 kg" in shown and "3 Quay Street" in shown and "Ticks are not kept" in shown
    assert "Next to do" not in shown and "12 Mill Lane" not in shown


def test_it_works_where_storage_is_denied(show, tmp_path):
    plan = day(tmp_path)
    show(plan)
    with chromium({"profile.default_content_setting_values.cookies": 2}) as strict:
        show(plan, on=strict)
        strict.tap("#stop-1-1")
        assert "1 of 3 done" in text(strict) and "Ticks are not kept" in text(strict)
        assert strict.errors() == []


@pytest.mark.parametrize(
    "browser_lacks",
    ["delete Navigator.prototype.storage", "navigator.storage.persisted = () => Promise.reject()"],
)
def test_ticks_need_no_storage_manager(show, tmp_path, browser_lacks):
    plan = day(tmp_path)
    show(plan)
    with chromium() as old:
        old.devtools("Page.addScriptToEvaluateOnNewDocument", source=browser_lacks)
        show(plan, on=old)
        old.tap("#stop-1-1")
        assert "1 of 3 done" in text(old)
        assert old.errors() == []


def test_the_fleets_page_shares_each_drivers_ticks(browser, show, tmp_path):
    plan = planned(day(tmp_path).problem, "A", "BC")
    show(plan, date=MONDAY)
    assert "Park Kiosk" not in text(browser)
    browser.tap(".route:last-child > summary")
    browser.tap("#stop-2-2")
    assert browser.each("[role=status]", "e.textContent") == ["0 of 1 done", "1 of 2 done"]
    show(plan, plan.routes[1:], date=MONDAY)
    assert ticked(browser) == ["Park Kiosk"]


def test_the_libraries_are_imported_only_when_used():
    modules = "vrpstudio.formats.dispatch.page, vrpstudio.formats.dispatch.qr"
    script = f"import sys, {modules}; print({{'jinja2', 'segno'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_what_is_past_is_folded_away_and_counted(browser, show):
    plan = failing(at_nine(), "ORD-4102")
    show(plan, plan.routes[:1])
    assert browser.each(".past li", "[e.className, e.checkVisibility()]") == [
        ["done", False],
        ["failed", False],
        ["done", False],
    ]
    browser.tap(".stop input")
    assert browser.each(".progress span", "e.textContent") == ["3 of 6 done"]
    assert browser.value("document.documentElement.scrollWidth") == WIDTH
