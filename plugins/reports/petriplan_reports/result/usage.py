"""How busy each machine is, from a plan or else from schedules."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from attrs import frozen

from petriplan import Exact, Plan, Shop, Task


@frozen
class Usage:
    """A machine's working time in each period, and the time that its units had."""

    machine: str
    loads: Sequence[Exact]
    available: Sequence[Exact]

    @property
    def share(self) -> Fraction:
        """The part of its time that it works, over all periods."""
        return Fraction(sum(self.loads), sum(self.available) or 1)

    @property
    def shares(self) -> list[Fraction]:
        """The part of its time that it works, in each period."""
        pairs = zip(self.loads, self.available, strict=True)
        return [Fraction(load, time or 1) for load, time in pairs]


def planned_usage(shop: Shop, plan: Plan) -> list[Usage]:
    """Loads against the time that the planner could use, the busiest machine first."""
    usual = shop.horizon.usable_length if shop.horizon else 0
    return _busiest_first(
        [
            Usage(
                machine,
                [period.loads.get(machine, 0) for period in plan.periods],
                [units * (period.usable_length or usual) for period in plan.periods],
            )
            for machine, units in shop.units.items()
        ]
    )


def scheduled_usage(shop: Shop, tasks: Sequence[Task], span: Exact) -> list[Usage]:
    """Loads against a span of time, such as the makespan, the busiest machine first."""
    loads: dict[str | None, Exact] = {}
    for task in tasks:
        loads[task.machine] = loads.get(task.machine, 0) + task.end - task.start
    return _busiest_first(
        [Usage(name, [loads.get(name, 0)], [units * span]) for name, units in shop.units.items()]
    )


def _busiest_first(usages: Sequence[Usage]) -> list[Usage]:
    return sorted(usages, key=lambda usage: -usage.share)
