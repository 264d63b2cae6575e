"""PP2 when demand cannot be met, or only just."""

import pytest

from tests.planners.support import outcome, product, shop_of, step

pytestmark = pytest.mark.parametrize("planner", ["pp2", "pp2-rounding"])


def test_short_machines_are_named(planner):
    work = step("a", {"A": 5}), step("b", {"B": 3}), step("c", {"C": 1})
    result = outcome(shop_of(10, P=product([5, 5], *work)), planner)
    assert result.plan.status == "infeasible"
    assert result.plan.shortfall == {"A": 30, "B": 10}
    assert any("A lacks 30, B lacks 10" in note for note in result.notes)


def test_shortage_that_only_whole_numbers_show(planner):
    """Three operations of 6 are within two periods of 10, but two must share a period."""
    found = outcome(shop_of(10, P=product([2, 1], step("a", {"A": 6}))), planner).plan
    assert (found.status, found.shortfall) == ("infeasible", {"A": 2})


@pytest.mark.parametrize(
    ("operation", "cause"),
    [(step("a", {"A": 11}), "P cannot be made"), (step("a", {"A": 1}, gives={"x": 2}), "batches")],
)
def test_demand_that_time_does_not_explain(planner, operation, cause):
    result = outcome(shop_of(10, P=product([3], operation)), planner)
    assert result.plan.status == "infeasible"
    assert any(cause in note for note in result.notes)


def test_chosen_routes_prove_nothing_of_the_shop(planner):
    shop = shop_of(10, P=product([4], step("a", {"A": 5, "B": 5})))
    found = outcome(shop, planner, routes=["P/1"]).plan
    assert (found.status, list(found.shortfall.values())) == ("unknown", [10])


def test_overload_within_a_solvers_tolerance(planner):
    shop = shop_of(1, P=product([3, 1], step("a", {"A": 0.333333334})))
    found = outcome(shop, planner).plan
    assert [period.production["P"] for period in found.periods] == [2, 2]


def test_a_plan_that_is_not_found_comes_with_a_length_that_works(planner, monkeypatch):
    """Seven operations of 3 need 12 in one of two periods. No search may show that 11 is short."""
    monkeypatch.setattr("petriplan_planners.pp2.rounding._search_box", lambda *_: "unknown")
    monkeypatch.setattr("petriplan_planners.pp2.planner._solve_exactly", lambda *_: None)
    result = outcome(shop_of(11, P=product([4, 3], step("a", {"A": 3}))), planner)
    assert result.plan.status == "unknown"
    assert "a usable_length and period_length of 14." in result.notes[-1]


def test_shortage_in_whole_units_over_the_whole_horizon(planner, monkeypatch):
    """Each machine has 10 in all, so it can do two operations of 4, and five are needed."""
    monkeypatch.setattr("petriplan_planners.pp2.rounding._search_box", lambda *_: "unknown")
    found = outcome(shop_of(5, P=product([3, 2], step("a", {"A": 4, "B": 4}))), planner).plan
    assert (found.status, sum(found.shortfall.values())) == ("infeasible", 3)
