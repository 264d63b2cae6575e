"""Cyclic systems. The thesis's four machines need 5 pallets at cycle times 6 and 7, and 4 at 8."""

from fractions import Fraction

import plotly.graph_objects as go
import pytest
from attrs import evolve

import petriplan
from petriplan import Net, Place, Result, Task, Transition
from petriplan.cyclic import CurvePoint, CycleResult, MeanCycleTime
from petriplan_reports.result.cycle import repeated
from tests.reports.results import figures, headings, line, report, shop_of, words
from tests.support import THESIS


@pytest.fixture(scope="module")
def cyclic():
    return petriplan.cycle(THESIS / "cyclic-four-machines.toml", workers=1)


def test_the_answer_and_a_curve_that_the_run_did_not_ask_for(cyclic):
    page = report(cyclic, curve_seconds=60)
    for text in ("Cycle time 6", "5 pallets", "Proven best", "limits the shop? M4"):
        assert text in words(page)
    _, steps, answer = go.Figure(figures(page)[-1]).data
    assert (steps.x, steps.y, answer.x, answer.y) == ((6, 8), (5, 4), (6,), (5,))
    assert "marking.curve=true" in words(report(cyclic, curve_seconds=0))


def test_the_schedule_and_the_curve_are_drawn(cyclic, show):
    curve = [CurvePoint(cycle_time=t, objective=n, status="optimal") for t, n in ((6, 5), (8, 4))]
    page = show(evolve(cyclic, cycle=evolve(cyclic.cycle, curve=tuple(curve))))
    schedule = page.locator("#repeating-schedule")
    assert schedule.locator(".ytick").all_text_contents() == ["M1", "M2", "M3", "M4"]
    assert schedule.locator(".annotation").count() == 3
    assert page.locator("#pallets .scatterlayer .point").count() == 3


def test_a_task_that_runs_on_is_also_seen_at_the_start():
    tasks = (Task("A", "a", "M", 1, 3), Task("A", "b", "M", 3, 6))
    times = [(task.start, task.end) for task in repeated(tasks, 5, 2).tasks]
    assert sorted(times) == [(-2, 1), (1, 3), (3, 6), (6, 8), (8, 11)]


def test_machines_that_share_the_highest_load_are_all_named():
    shop = shop_of({"A": line(("saw", 3), ("mill", 3), ("bench", 1))}, cycle={"mix": {"A": 1}})
    result = petriplan.cycle(shop, workers=1)
    [other] = {"saw", "mill"} - {result.cycle.bottleneck}
    assert f"Just as busy: {other}." in words(report(result, curve_seconds=0))


def test_a_target_out_of_reach(cyclic):
    text = words(report(petriplan.cycle(cyclic.model, target=5)))
    assert "Out of reach" in text
    assert "cannot bring the cycle time below 6" in text


def test_kanban_cards_and_random_durations(cyclic):
    shop = evolve(cyclic.model, cycle=evolve(cyclic.model.cycle, kanban=True))
    mean = MeanCycleTime(mean=7.123, low=7.0, high=7.25, lower_bound=6, upper_bound=9, cycles=1000)
    cycle = evolve(cyclic.cycle, cards={"P1": {"press": 2}}, simulation=mean)
    page = report(Result(model=shop, cycle=cycle), curve_seconds=0)
    assert "Cards" in headings(page)
    for text in ("5 cards", "P1 press 2", "Cycle time 7.12", "7 to 7.25"):
        assert text in words(page)


def test_a_plain_net_has_a_lane_for_each_transition():
    there = Transition("there", {"a": 1}, {"b": 1}, duration=1)
    back = Transition("back", {"b": 1}, {"a": 1}, duration=Fraction(3, 2))
    net = Net((Place("a"), Place("b")), (there, back))
    time = Fraction(5, 2)
    tasks = (Task("", "there", None, 0, 1), Task("", "back", None, 1, time))
    marking = {"a": 1, "b": 0}
    cycle = CycleResult(
        status="feasible", cycle_time=time, objective=1, marking=marking, tasks=tasks
    )
    page = report(Result(model=net, cycle=cycle))
    lanes = {lane["name"]: lane["starts"] for lane in figures(page)[0]["gantt"]["lanes"]}
    assert lanes == {"there": [0, 2.5, 5], "back": [1, 3.5, 6]}
    assert "1 token " in words(page)
