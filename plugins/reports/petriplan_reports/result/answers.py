"""The answer in words: what a manager asks of a plan and its schedules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from attrs import evolve

from petriplan import Exact, Plan, Result, Schedule, Shop, Status
from petriplan_reports.blocks import Answer
from petriplan_reports.result.usage import planned_usage, scheduled_usage
from petriplan_reports.text import counted, estimate, listed, number, percent

_DEMAND = "Is demand met?"
_BEST = "How far from the best?"
_FIT = "Does each period fit?"
LIMIT = "Which machine limits the shop?"
_LEAST_SAVING = 0.005


def answers(result: Result) -> Iterator[Answer]:
    """The questions that the result's plan and schedules can answer."""
    shop, plan = result.model, result.plan
    if not isinstance(shop, Shop):
        return
    if plan and plan.periods:
        yield _despite_overruns(_demand(shop, plan)) if result.overruns else _demand(shop, plan)
        yield _cost(plan)
        what = "cost" if plan.criterion == "cost" else f"score for {plan.criterion}"
        yield distance(plan.status, plan.objective, plan.bound, "plan within the usable time", what)
        yield _fit(shop, result)
        yield _planned_limit(shop, plan)
    elif plan:
        yield from _no_plan(plan)
    elif result.schedules:
        yield from _jobs(shop, result.schedules[0])


def distance(
    status: Status, value: Exact | float | None, bound: Exact | float | None, kind: str, what: str
) -> Answer:
    """How far a `kind` of answer, whose `what` is `value`, can be from the best one."""
    if status == "optimal" and value is not None:
        return Answer(_BEST, "Proven best", f"No {kind} has a lower {what}.", "good")
    if value is None or bound is None or min(value, bound) <= 0:
        detail = f"No bound above 0 is proven, so a better {kind} may exist."
        return Answer(_BEST, "Unknown", detail)
    detail = (
        f"No {kind} has a {what} below {estimate(bound)}, "
        f"so at most {estimate(value - bound)} of {estimate(value)} is still to gain."
    )
    return Answer(_BEST, f"A gap of {percent((value - bound) / value)}", detail)


def _demand(shop: Shop, plan: Plan) -> Answer:
    # Deliveries go to the oldest orders first, so what is owed is the newest demand.
    late = {
        product.name: sum(
            min(period.backlog[product.name], product.demand[period.period - 1])
            for period in plan.periods
        )
        for product in shop.products
    }
    wanted = sum(sum(product.demand) for product in shop.products)
    owed = sum(plan.periods[-1].backlog.values())
    if not any(any(period.backlog.values()) for period in plan.periods):
        detail = f"Every order is ready in its period: {counted(wanted, 'unit')} in all."
        return Answer(_DEMAND, "Yes, on time", detail, "good")
    on_time = wanted - sum(late.values())
    detail = f"On time: {number(on_time)} of {counted(wanted, 'unit')}"
    detail += f" ({percent(on_time / wanted)})." if wanted else "."
    if names := sorted(filter(late.get, late), key=lambda name: -late[name]):
        detail += f" Late: {listed(names, 3)}."
    if owed:
        detail += f" Still owed at the end: {counted(owed, 'unit')}."
        return Answer(_DEMAND, f"No, {number(owed)} short", detail, "bad")
    return Answer(_DEMAND, "Yes, some late", f"{detail} Nothing is owed at the end.", "warning")


def _despite_overruns(demand: Answer) -> Answer:
    """What a plan delivers is no promise while its work does not fit in the periods."""
    detail = f"{demand.detail} This needs every period to fit."
    if demand.tone == "bad":
        return evolve(demand, detail=detail)
    return evolve(demand, verdict="Only in the plan", detail=detail, tone="warning")


def _cost(plan: Plan) -> Answer:
    holding, backlog = plan.holding_cost or 0, plan.backlog_cost or 0
    detail = f"{number(holding)} for holding stock and {number(backlog)} for late delivery."
    if plan.criterion != "cost":
        detail += f" The plan was chosen for {plan.criterion}, not for cost."
    return Answer("At what cost?", number(holding + backlog), detail)


def _fit(shop: Shop, result: Result) -> Answer:
    assert shop.horizon is not None
    length = number(shop.horizon.period_length)
    ends = {s.period: s.makespan for s in result.schedules if s.makespan is not None}
    if over := [schedule.period for schedule in result.overruns]:
        latest = number(max(ends.values()))
        detail = f"The schedule overruns in {_periods(over)}. It ends as late as {latest}"
        return Answer(_FIT, "No", f"{detail}, and a period lasts {length}.", "bad")
    if not ends:
        return Answer(_FIT, "Not checked", "No period has been scheduled.")
    detail = f"The longest schedule takes {number(max(ends.values()))} of a period's {length}."
    if missing := [period for period in range(1, shop.periods + 1) if period not in ends]:
        return Answer(_FIT, "So far", f"{detail} Not scheduled: {_periods(missing)}.", "warning")
    return Answer(_FIT, "Yes", detail, "good")


def _periods(numbers: Sequence[int]) -> str:
    return f"period{'s' if numbers[1:] else ''} {listed(numbers)}"


def _planned_limit(shop: Shop, plan: Plan) -> Answer:
    """The machine whose time is worth most, if the planner says; otherwise the busiest."""
    usages = [usage for usage in planned_usage(shop, plan) if usage.share]
    if not usages:
        return Answer(LIMIT, "None", "The plan gives the machines no work.")
    worth = {
        usage.machine: max((p.time_values.get(usage.machine, 0), -p.period) for p in plan.periods)
        for usage in usages
    }
    busiest = usages[0]
    dearest = max(usages, key=lambda usage: round(worth[usage.machine][0], 6))
    saving, period = worth[dearest.machine]
    if saving < _LEAST_SAVING or plan.criterion != "cost":
        detail = f"It is the busiest, at {percent(busiest.share)} of its usable time."
        if plan.criterion == "cost" and plan.objective == 0:
            detail += " More time would save nothing."
        return Answer(LIMIT, busiest.machine, detail)
    detail = (
        f"It works {percent(dearest.share)} of its usable time. One more unit of time on it "
        f"in period {-period} would save about {estimate(saving)}, the most of any machine."
    )
    if percent(busiest.share) != percent(dearest.share):
        detail += f" The busiest is {busiest.machine} ({percent(busiest.share)})."
    return Answer(LIMIT, dearest.machine, detail)


def _no_plan(plan: Plan) -> Iterator[Answer]:
    if plan.status == "infeasible":
        detail = "It is proven that no plan meets all the conditions that were set."
        yield Answer(_DEMAND, "No plan exists", detail, "bad")
    else:
        detail = "The planner stopped with no plan. One may exist: give it more time."
        yield Answer(_DEMAND, "No plan was found", detail, "warning")
    if short := sorted(plan.shortfall, key=lambda machine: -plan.shortfall[machine]):
        lacking = [f"{estimate(plan.shortfall[machine])} on {machine}" for machine in short]
        yield Answer(LIMIT, short[0], f"Time lacking over all periods: {listed(lacking)}.")


def _jobs(shop: Shop, schedule: Schedule) -> Iterator[Answer]:
    question, end = "When is the work done?", schedule.makespan
    if end is None:
        detail = "The scheduler stopped with no schedule. Give it more time."
        yield Answer(question, "No schedule was found", detail, "warning")
        return
    work = f"{counted(len(schedule.tasks), 'task')} of {counted(len(shop.products), 'job')}"
    yield Answer(question, f"At time {number(end)}", f"This is the makespan of {work}.")
    yield distance(schedule.status, end, schedule.bound, "schedule", "makespan")
    if shop.horizon:
        detail = f"The period lasts {number(shop.horizon.period_length)}."
        fits = end <= shop.horizon.period_length
        yield Answer("Does it fit?", "Yes" if fits else "No", detail, "good" if fits else "bad")
    for busiest in scheduled_usage(shop, schedule.tasks, end)[:1]:
        detail = f"It is the busiest, at {percent(busiest.share)} of the makespan."
        yield Answer(LIMIT, busiest.machine, detail)
