"""The report in Chromium. Any console error or request fails the test (see tests/browser.py)."""

import pytest
from attrs import evolve

from petriplan import Result, Schedule, Task
from petriplan_reports.blocks import Chart
from petriplan_reports.figures import Series, columns
from petriplan_reports.page import fragment
from tests.browser import wait_for_charts
from tests.reports.results import line, plan_of, scheduled, shop_of

GANTT = "petriplan-chart:has(.gantt-head):visible"
NAMES = (
    '</script><img src="missing.png" onerror="window.ran = 1">',
    '<a href="other.html">R&amp;D</a><br>%{x} $y$ {{ 7 * 7 }}',
    "007",
    "<b>2024-01</b>",
)


def state(chart, expression):
    return chart.locator(".js-plotly-plot").evaluate(f"(plot) => {expression}")


def point(chart, time, lane):
    """Where a time and a lane are in the window."""
    chart.scroll_into_view_if_needed()
    box = chart.locator(".nsewdrag").bounding_box()
    start, end = state(chart, "plot.layout.xaxis.range")
    lanes = state(chart, "plot.layout.yaxis.tickvals.length")
    x = box["x"] + box["width"] * (time - start) / (end - start)
    return x, box["y"] + box["height"] * (lane + 0.5) / lanes


def test_the_gantt_chart_answers_the_mouse(show):
    shop = shop_of({"A": line(("saw", 4), ("mill", 5)), "B": line(("mill", 2))}, 12)
    page = show(scheduled(shop))
    chart, mouse = page.locator(GANTT), page.mouse
    tip = chart.locator(".gantt-tip")
    assert chart.locator(".annotation").text_content() == "End of period: 12"
    assert chart.locator(".ytick").all_text_contents() == ["mill", "saw"]

    mouse.move(*point(chart, 8, 0))
    lines = ["A: b", "On mill", "From 4 to 9 (lasts 5)", "On the critical path"]
    assert tip.inner_text().splitlines() == lines
    mouse.move(*point(chart, 1, 0))
    assert tip.inner_text().splitlines() == ["B: a", "On mill", "From 0 to 2 (lasts 2)"]
    mouse.move(*point(chart, 3, 0))
    assert tip.is_hidden()

    whole = state(chart, "plot.layout.xaxis.range")
    mouse.down()
    mouse.move(*point(chart, 6, 0), steps=3)
    mouse.up()
    page.wait_for_function("() => document.querySelectorAll('.textpoint').length === 2")
    assert state(chart, "plot.layout.xaxis.range") == pytest.approx([3, 6], abs=0.1)
    chart.get_by_label("Later").click()
    assert state(chart, "plot.layout.xaxis.range") == pytest.approx([4.5, 7.5], abs=0.1)
    chart.get_by_label("Reset the zoom").click()
    assert state(chart, "plot.layout.xaxis.range") == pytest.approx(whole)

    chart.get_by_label("Zoom in").click()
    mouse.dblclick(*point(chart, 6, 1), delay=10)
    page.wait_for_function("() => document.querySelectorAll('.textpoint').length === 3")
    assert state(chart, "plot.layout.xaxis.range") == pytest.approx(whole)

    looks = "plot.data.filter((t) => t.fill).map((t) => t.fillcolor).sort()"
    assert state(chart, looks) == ["#56b4e9", "#e69f00"]
    chart.get_by_label("Product to pick out").select_option("B")
    assert state(chart, looks) == ["#e4e7eb", "#e69f00"]
    assert state(chart, "plot.data.at(-1).name") == "critical path"
    chart.get_by_label("Show path").uncheck()
    assert state(chart, "plot.data.at(-1).name") != "critical path"


def test_the_page_fits_a_phone_and_prints_every_period(show, thesis):
    more = evolve(thesis.model, machines=[evolve(m, count=3) for m in thesis.model.machines])
    page = show(evolve(thesis, model=more), width=380)
    assert page.locator(".answer strong").all_inner_texts()[1] == "40"
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert page.locator(GANTT).count() == 1

    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    widths = [state(chart, "plot.layout.width") for chart in page.locator(GANTT).all()]
    assert widths == [680] * 3
    assert page.locator("nav:visible, button:visible, select:visible").count() == 0
    assert not page.get_by_text("Drag across").is_visible()
    assert page.pdf().startswith(b"%PDF")

    page.emulate_media(media="screen")
    wait_for_charts(page)
    assert state(page.locator(GANTT), "plot.layout.width") < 380


def test_names_stay_text(show):
    products = {
        name: {"operations": [{"name": f"{name}!", "on": {name: 5}}], "demand": [2, 1]}
        for name in NAMES
    }
    shop = shop_of(products, 10, name=NAMES[0])
    result = scheduled(shop, plan_of(shop, dict.fromkeys(NAMES, (1, 2))))
    page = show(evolve(result, notes=NAMES, analyses={NAMES[0]: {NAMES[1]: [{NAMES[0]: NAMES}]}}))
    assert page.title() == page.locator("h1").text_content() == NAMES[0]

    gantt = page.locator(GANTT).first
    assert {"007", NAMES[3]} < set(gantt.locator(".ytick").all_text_contents())
    assert f"{NAMES[3]} {NAMES[3]}!" in gantt.locator(".textpoint").all_text_contents()
    for lane, name in enumerate(shop.units):
        page.mouse.move(*point(gantt, 1, lane))
        assert gantt.locator(".gantt-tip").inner_text().startswith(f"{name}: {name}!\nOn {name}")

    for title in ("Cost by product", "Overall", "In each period"):
        chart = page.locator("figure", has_text=title).locator("petriplan-chart")
        boxes = []
        for row in range(len(NAMES)):
            page.mouse.move(*point(chart, 5 if title == "Cost by product" else 0.1, row))
            box = chart.locator(".hovertext")
            for seen in boxes[-1:]:  # Plotly shows the next box after a pause
                box = box.filter(has_not_text=seen)
            boxes.append(box.text_content())
        assert all(any(name in box for box in boxes) for name in NAMES)

    assert page.locator("main :is(img, b, br), main a:not(.modebar a)").count() == 0
    assert page.evaluate("window.ran") is None


def test_a_large_shop_is_drawn_as_it_is_shown_with_few_elements(show):
    products = {f"P{i}": line((f"M{i % 20}", 1), demand=[50, 50]) for i in range(60)}
    shop = shop_of(products, 150)
    tasks = tuple(
        Task(f"P{i}", "a", f"M{i % 20}", 3 * unit + i // 20, 3 * unit + i // 20 + 1)
        for unit in range(50)
        for i in range(60)
    )
    first = Schedule(period=1, status="feasible", makespan=150, bound=None, tasks=tasks)
    plan = plan_of(shop, dict.fromkeys(products, (50, 50)))
    shop = evolve(shop, machines=[evolve(machine, count=2) for machine in shop.machines])
    page = show(Result(model=shop, plan=plan, schedules=(first, evolve(first, period=2))))
    assert page.locator(".gantt-head").count() == 1
    assert page.locator(f"{GANTT} svg *").count() < len(tasks) / 4

    page.locator("#schedules .choice > label select").select_option("Period 2")
    wait_for_charts(page)
    assert page.locator(".gantt-head").count() == 2
    page.mouse.move(*point(page.locator(GANTT), 77.5, 19))
    assert page.locator(".gantt-tip:visible").inner_text().startswith("P59: a\nOn M19 #1\nFrom 77")

    page.locator("#routes-and-nets select").select_option("P59")
    assert "a on M19" in page.locator("#routes-and-nets table:visible").inner_text()
    page.locator("#production-and-demand select").select_option("P59")
    wait_for_charts(page)
    chart = page.locator("#production-and-demand petriplan-chart:visible")
    assert state(chart, "plot.data[1].y") == [50, 50]

    remark = page.get_by_text("This is one of 60.")
    assert not remark.is_visible()
    page.emulate_media(media="print")
    assert remark.is_visible()


def test_a_fragment_is_drawn_once_it_is_put_in_a_page_and_faults_are_noticed(show):
    page = show(Result())
    html = fragment([Chart("Added", columns(["a", "b"], [Series("n", [1, 2])]))])
    page.locator("main").evaluate("(main, html) => (main.innerHTML = html)", html)
    wait_for_charts(page)
    assert page.locator(".bars .point").count() == 2

    with page.expect_console_message():
        page.evaluate("console.error('on purpose')")
    assert page.faults.pop() == "console: on purpose"
    with page.expect_console_message():
        page.evaluate("new Image().src = 'beside.png'")
    assert page.faults[0] == f"request: {page.url.replace('report.html', 'beside.png')}"
    page.faults.clear()
