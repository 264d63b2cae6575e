"""The planning values of the thesis's example (IV.5), each proven by an exact solver."""

import pytest

import petriplan
from petriplan.plugin import Context
from petriplan_planners.pp1.model import relax
from petriplan_planners.pp2.rounding import solve_continuous
from tests.planners.support import formulation_of, outcome, plan, thesis_shop

FORMULATIONS = pytest.mark.parametrize("formulation", ["routes", "firings"])
COSTS = {30: 370, 35: 200, 38: 100, 40: 60, 43: 40, 44: 20, 45: 10, 49: 0}


@FORMULATIONS
@pytest.mark.parametrize(("length", "cost"), COSTS.items())
def test_pp1_costs(length, cost, formulation):
    found = plan(thesis_shop(length), time_limit=120, formulation=formulation)
    assert (found.status, found.objective, found.bound) == ("optimal", cost, cost)
    assert found.holding_cost + found.backlog_cost == cost


@pytest.mark.parametrize("solver", ["scip", "appsi_highs"])
def test_pp1_on_other_back_ends(solver):
    found = plan(thesis_shop(), time_limit=120, solver=solver)
    assert (found.status, found.objective) == ("optimal", 40)
    assert any(value for period in found.periods for value in period.time_values.values())


@FORMULATIONS
def test_pp1_linear_relaxation(formulation):
    relaxation = relax(formulation_of(thesis_shop(), formulation=formulation), "highs", Context())
    assert relaxation.cost == pytest.approx(8.861, abs=5e-4)


def test_time_values_are_the_slope_of_the_relaxation():
    costs = [relax(formulation_of(thesis_shop(u)), "highs", Context()).cost for u in (43, 43.01)]
    periods = plan(thesis_shop(), "pp1-rounding").periods
    worth = sum(value for period in periods for value in period.time_values.values())
    assert worth == pytest.approx((costs[0] - costs[1]) / 0.01, rel=1e-4)


@FORMULATIONS
def test_pp1_rounding_has_the_linear_bound(formulation):
    found = plan(thesis_shop(), "pp1-rounding", formulation=formulation)
    assert (found.status, found.bound) == ("feasible", 10)  # all costs are multiples of 10
    assert 40 <= found.objective <= 200


@FORMULATIONS
def test_pp2_continuous(formulation):
    problem = formulation_of(thesis_shop(), formulation=formulation)
    assert solve_continuous(problem, "highs", Context()).bound == pytest.approx(1.342867, abs=1e-6)


def test_pp2_integer_uses_scip_when_the_study_says_highs():
    result = outcome(thesis_shop(), "pp2", time_limit=120, solver="highs")
    assert (result.plan.status, result.plan.criterion) == ("optimal", "balance")
    assert result.plan.objective == pytest.approx(1.517965, abs=1e-6)
    assert any("pp2 used scip" in note for note in result.notes)


def test_pp2_rounding_meets_total_demand_above_the_continuous_bound():
    shop = thesis_shop()
    found = plan(shop, "pp2-rounding")
    assert found.bound == pytest.approx(1.342867, abs=1e-6)
    assert 1.517964 <= found.objective < 2.5
    for product in shop.products:
        assert sum(p.production[product.name] for p in found.periods) == sum(product.demand)


@pytest.mark.parametrize(("name", "cost"), [("six-machines-wip", 10), ("six-machines", 60)])
def test_cheapest_plan_that_fits(name, cost):
    shop = thesis_shop(name=name)
    result = outcome(shop, "pp1-fit", time_limit=120)
    assert (result.plan.objective, result.plan.bound) == (cost, 10)
    assert [schedule.period for schedule in result.schedules] == [1, 2, 3]
    assert max(schedule.makespan for schedule in result.schedules) <= 45
    assert petriplan.verify(shop, result)
