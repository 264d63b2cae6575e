"""Why total demand cannot be met: the machines that are short of time, and by how much."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress

import pyomo.environ as pyo
from attrs import evolve

from petriplan.plugin import Context, Program, number_text
from petriplan_planners.formulation import Formulation
from petriplan_planners.pp2.model import DemandModel
from petriplan_planners.timing import OutOfTime

_WHOLE_SECONDS = 3.0
_POOLED_SECONDS = 1.0
_NAMED = 10


def unmakeable(formulation: Formulation) -> list[int]:
    """The products that are owed, and that no activity finishes."""
    finished = set(formulation.product_of[formulation.units > 0].tolist())
    return [p for p, owed in enumerate(formulation.owed[-1]) if owed > 0 and p not in finished]


def short_when_pooled(formulation: Formulation, solver: str, context: Context) -> bool:
    """Whether it is quickly proven that demand does not fit even one period as long as them all."""
    problem = formulation.problem
    products = tuple(evolve(p, demand=(sum(p.demand),)) for p in formulation.products)
    shop, length = evolve(problem.shop, products=products), sum(problem.usable_lengths)
    pooled = evolve(problem, shop=shop, usable_lengths=(length,))
    model = DemandModel(Formulation(pooled, formulation.activities), context)
    model.make_whole()
    brief = context.within(_POOLED_SECONDS, quiet=True)
    return brief.solve(Program(model.model, "milp"), solver).status == "infeasible"


def explain_shortage(formulation: Formulation, solver: str, context: Context) -> dict[str, float]:
    """The least added time that meets the total demand, by machine. A note says it in words."""
    if names := [formulation.products[p].name for p in unmakeable(formulation)]:
        context.note(f"Total demand cannot be met: {', '.join(names)} cannot be made in a period.")
    shortfall: Counter[str] | None = Counter()
    with suppress(OutOfTime):
        shortfall = _least_overtime(formulation, solver, context.within(quiet=True))
    if shortfall is None:
        context.note(
            "Total demand cannot be met exactly with any amount of time: some product is made "
            "in batches that do not add up to its demand, or its buffers cannot balance."
        )
    elif shortfall:
        parts = [f"{m} lacks {number_text(time)}" for m, time in shortfall.most_common(_NAMED)]
        more = f", and {len(shortfall) - _NAMED} more" if len(shortfall) > _NAMED else ""
        context.note(
            f"Total demand cannot be met. Over the horizon, {', '.join(parts)}{more}. "
            "The planner pp1 allows a backlog."
        )
    elif not names:
        context.note(
            "Total demand cannot be met in whole units. What the machines lack was not worked "
            "out in the time. The planner pp1 allows a backlog."
        )
    return dict(shortfall or {})


def _least_overtime(formulation: Formulation, solver: str, context: Context) -> Counter[str] | None:
    """In whole counts if that is quickly solved, or else in real ones; None if no time helps."""
    model = DemandModel(formulation, context)
    capacity = model.model.capacity
    overtime = model.model.overtime = pyo.Var(list(capacity), domain=pyo.NonNegativeReals)
    for cell, constraint in capacity.items():
        constraint.set_value(constraint.body - overtime[cell] <= constraint.upper)
    model.model.lack = pyo.Objective(expr=pyo.quicksum(overtime.values()))

    def by_machine() -> Counter[str]:
        total: dict[str, float] = dict.fromkeys(formulation.machines, 0.0)
        for (_, machine), time in overtime.items():
            total[formulation.machines[machine]] += time.value or 0
        return Counter({name: round(time, 6) for name, time in total.items() if time > 1e-6})

    real = context.solve(Program(model.model, "lp"), solver)
    shortfall = by_machine() if real.status == "optimal" else Counter()
    model.make_whole()
    whole = context.within(_WHOLE_SECONDS).solve(Program(model.model, "milp"), solver)
    if whole.status == "infeasible":
        return None
    if whole.status == "optimal":
        return by_machine()
    if shortfall:
        context.note("The time lacking is that for fractional units; whole ones may need more.")
    elif whole.status == "feasible":
        context.note("The time lacking is enough for whole units, but much less may do.")
        return by_machine()
    return shortfall
