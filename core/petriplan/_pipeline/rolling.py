"""The rolling horizon (Savi 1994, V.3.2): plan a window, keep its first period, move on."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from attrs import evolve

from petriplan._model.plan import Firing, PeriodPlan, Plan
from petriplan._model.planning import PlanningProblem
from petriplan._model.schedule import Schedule
from petriplan._plugins.context import Context

PlanFunction = Callable[[PlanningProblem, Context], Plan]


def plan_rolling(
    problem: PlanningProblem, window: int, plan: PlanFunction, context: Context
) -> Plan:
    """Plan each period with only `window` periods of demand in view."""
    periods = problem.shop.periods
    kept: list[PeriodPlan] = []
    context.note(
        f"Rolling horizon: each period was planned with {window} periods of demand in view."
    )
    for first in range(periods):
        seconds = context.remaining() / (periods - first)
        step = context.within(None if math.isinf(seconds) else seconds)
        found = plan(
            _window(problem, kept, window), step._named(f"planning from period {first + 1}")
        )
        if not found.periods:
            context.note(f"No plan was found for the window that starts at period {first + 1}.")
            return Plan(status="unknown", criterion=found.criterion, shortfall=found.shortfall)
        # After Ctrl-C the rest of this window is the best that is known for its periods.
        kept += found.periods if context.interrupted else found.periods[:1]
        if context.interrupted:
            break
    return _joined(problem, kept, found.criterion)


def _window(problem: PlanningProblem, done: Sequence[PeriodPlan], window: int) -> PlanningProblem:
    first = len(done)
    products = tuple(
        evolve(
            product,
            demand=product.demand[first : first + window],
            stock=done[-1].stock[product.name] - done[-1].backlog[product.name]
            if done
            else product.stock,
        )
        for product in problem.shop.products
    )
    return evolve(
        problem,
        shop=evolve(problem.shop, products=products),
        usable_lengths=problem.usable_lengths[first : first + window],
    )


def _joined(problem: PlanningProblem, kept: Sequence[PeriodPlan], criterion: str) -> Plan:
    """One plan of the kept periods. No window's bound holds for the whole horizon."""
    idle: list[tuple[Firing, ...]] = [()] * (problem.shop.periods - len(kept))
    lengths = [period.usable_length or 0 for period in kept] + [
        *problem.usable_lengths[len(kept) :]
    ]
    whole = evolve(problem, usable_lengths=tuple(lengths)).plan(
        [period.firings for period in kept] + idle,
        bound=0,
        criterion="balance" if criterion == "balance" else "cost",
    )
    periods = list(whole.periods)
    for index, period in enumerate(kept):
        schedule: Schedule | None = period.schedule and evolve(period.schedule, period=index + 1)
        periods[index] = evolve(periods[index], time_values=period.time_values, schedule=schedule)
    bound = whole.bound if whole.status == "optimal" else None
    return evolve(whole, periods=tuple(periods), bound=bound)
