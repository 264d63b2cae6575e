"""The planners ``pp1`` and ``pp1-rounding``."""

from __future__ import annotations

from petriplan import Plan
from petriplan.plugin import Context, PlanningProblem
from petriplan_planners.formulation import Formulation
from petriplan_planners.model import OutOfTime
from petriplan_planners.options import Options
from petriplan_planners.pp1.model import CostModel, relax
from petriplan_planners.pp1.rounding import round_periods
from petriplan_planners.recipes import cookbooks


def plan(problem: PlanningProblem, options: Options, context: Context) -> Plan:
    """The cheapest plan that can be found in the time, and a bound."""
    formulation = Formulation.of(problem, options, context)
    books = cookbooks(formulation, options.solver, context)
    relaxation = relax(formulation, options.solver, context)
    counts = round_periods(formulation, books, relaxation, context)
    bound = relaxation.cost if relaxation else 0
    try:
        model = CostModel(formulation, context)
        solution = model.improve(counts, options.solver, context)
        bound = max(bound, solution.bound or 0)
        if solution.objective is not None and (formulation.room(model.counts()) >= 0).all():
            counts = min(counts, model.counts(), key=formulation.cost)
    except OutOfTime:
        pass
    least = formulation.least_cost(bound) if formulation.complete else 0
    return formulation.plan(counts, least, relaxation and relaxation.time_values)
