"""The planners against brute force, and the conformance suite."""

import pytest
from hypothesis import given, settings

from petriplan.testing import PLANNER_CHECKS
from tests.planners.support import least_balance, least_cost, plan, shop_of, small_shops

PLANNERS = ["pp1", "pp1-rounding", "pp1-fit", "pp2", "pp2-rounding"]


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("check", PLANNER_CHECKS, ids=lambda check: check.name)
def test_conformance(planner, check):
    check(planner)


@given(small_shops())
def test_both_formulations_find_the_least_cost(shop):
    cost = least_cost(shop)
    for formulation in ("routes", "firings"):
        exact = plan(shop, formulation=formulation)
        assert (exact.status, exact.objective) == ("optimal", cost)
        rounded = plan(shop, "pp1-rounding", formulation=formulation)
        assert rounded.bound <= cost <= rounded.objective


@settings(max_examples=20)
@given(small_shops())
def test_both_formulations_find_the_least_balance(shop):
    value = least_balance(shop)
    for formulation in ("routes", "firings"):
        exact = plan(shop, "pp2", formulation=formulation)
        rounded = plan(shop, "pp2-rounding", formulation=formulation)
        if value is None:
            assert exact.status == rounded.status == "infeasible"
        else:
            assert (exact.status, exact.objective) == ("optimal", pytest.approx(value, abs=1e-5))
            assert rounded.bound - 1e-6 <= value <= rounded.objective + 1e-6


@pytest.mark.parametrize("planner", PLANNERS)
def test_shop_with_no_machine(planner):
    transitions = {
        "enter": {"gives": ["wet"]},
        "dry": {"takes": ["wet"], "gives": ["done"], "duration": 4},
        "leave": {"takes": ["done"]},
    }
    net = {"places": {"wet": 0, "done": 0}, "transitions": transitions}
    found = plan(shop_of(10, P={"demand": [3, 5], "net": net}), planner)
    assert (found.status, found.objective) == ("optimal", 0)
