"""The few figures of a result that are compared."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from petriplan import Exact, Plan, Result, Shop, Task
from petriplan.cyclic import CycleResult

MEASURES = (
    "status", "criterion", "objective", "bound", "cost", "service_level", "makespan", "fits",
    "cycle_time", "pallets", "utilisation", "machine_utilisation", "seconds", "notes",
)  # fmt: skip


def measure(result: Result) -> dict[str, Any]:
    """Each of `MEASURES` as a plain value; None where it is unknown or does not apply."""
    found: dict[str, Any] = {"status": "unknown", "notes": list(result.notes)}
    found["seconds"] = round(sum(result.seconds.values()), 3)
    shop = result.model if isinstance(result.model, Shop) else None
    if result.cycle:
        found |= _of_cycle(shop, result.cycle)
    if shop and result.plan:
        found |= _of_plan(shop, result.plan)
    elif shop and result.schedules:
        (jobs,) = result.schedules
        found |= _verdict(jobs.status, "makespan", jobs.makespan, jobs.bound)
        found |= _utilisation(shop, _loads(jobs.tasks), jobs.makespan)
    if shop and result.schedules:
        found |= _of_schedules(shop, result)
    return {name: plain(found.get(name)) for name in MEASURES}


def plain(value: Any) -> Any:
    """A value that JSON holds as it is."""
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else float(value)
    return value


def service_level(shop: Shop, plan: Plan) -> Fraction:
    """The share of the units due that are delivered in their own period.

    Deliveries go to the oldest orders first, so what is owed is the newest demand.
    """
    late = sum(
        min(period.backlog[product.name], due)
        for product in shop.products
        for period, due in zip(plan.periods, product.demand, strict=True)
    )
    return 1 - Fraction(late, sum(sum(product.demand) for product in shop.products) or 1)


def _verdict(status: str, criterion: str, objective: object, bound: object) -> dict[str, Any]:
    return {"status": status, "criterion": criterion, "objective": objective, "bound": bound}


def _of_plan(shop: Shop, plan: Plan) -> dict[str, Any]:
    found = _verdict(plan.status, plan.criterion, plan.objective, plan.bound)
    if not plan.periods:
        return found
    loads = {name: sum(period.loads[name] for period in plan.periods) for name in shop.units}
    found["cost"] = (plan.holding_cost or 0) + (plan.backlog_cost or 0)
    found["service_level"] = service_level(shop, plan)
    return found | _utilisation(shop, loads, sum(p.usable_length or 0 for p in plan.periods))


def _of_schedules(shop: Shop, result: Result) -> dict[str, Any]:
    ends = [schedule.makespan for schedule in result.schedules if schedule.makespan is not None]
    whole = len(ends) == max(shop.periods, 1)
    fits = False if result.overruns else True if whole and shop.horizon else None
    return {"makespan": max(ends) if whole else None, "fits": fits}


def _of_cycle(shop: Shop | None, cycle: CycleResult) -> dict[str, Any]:
    found = _verdict(cycle.status, "pallets", cycle.objective, cycle.bound)
    found |= {"cycle_time": cycle.cycle_time, "pallets": cycle.objective}
    return found | (_utilisation(shop, _loads(cycle.tasks), cycle.cycle_time) if shop else {})


def _loads(tasks: Iterable[Task]) -> Mapping[str, Exact]:
    loads: dict[str, Exact] = {}
    for task in tasks:
        if task.machine is not None:
            loads[task.machine] = loads.get(task.machine, 0) + task.end - task.start
    return loads


def _utilisation(shop: Shop, loads: Mapping[str, Exact], span: Exact | None) -> dict[str, Any]:
    """The share of `span` that the units work, in all and machine by machine."""
    if not span or not shop.units:
        return {}
    shares = {name: loads.get(name, 0) / (units * span) for name, units in shop.units.items()}
    return {
        "utilisation": float(sum(loads.values()) / (sum(shop.units.values()) * span)),
        "machine_utilisation": {name: float(share) for name, share in shares.items()},
    }
