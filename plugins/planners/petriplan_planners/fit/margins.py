"""Finding each period's safety margin by bisection, in place of the guess of IV.3.1."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from attrs import define, evolve

from petriplan import Exact, Schedule
from petriplan.plugin import Context
from petriplan_planners.fit.trials import Trials
from petriplan_planners.formulation import Formulation
from petriplan_planners.pp1.search import search
from petriplan_planners.recipes import Cookbook
from petriplan_planners.timing import share

_ROUNDS = 8
"""The rounds over which the time is spread. More follow while any is left."""

_WIDE_MARGIN = Fraction(9, 10)
"""The share of the period that the first, cautious plan may use."""


@define
class _Length:
    """One period's usable length, between one that gave a fit and one that did not."""

    value: Exact
    fitted: Exact | None = None
    overran: Exact | None = None
    failures: int = 0

    def update(self, fullest: Exact, overrun: Exact, tick: Exact) -> None:
        """Choose the next length, given the greatest load and the overrun that this one gave."""
        if overrun <= 0:
            self.fitted = self.value
        else:
            self.overran, self.failures = fullest, self.failures + 1
            if self.fitted is not None and self.fitted >= fullest:
                self.fitted = None
        if self.fitted is None:
            cut = max(overrun, tick, Fraction(fullest * (self.failures - 1) ** 2, 100))
            self.value = max(fullest - cut, Fraction(fullest, 2), tick) // tick * tick
        elif self.overran is not None:
            self.value = max(self.fitted, (self.fitted + self.overran) // (2 * tick) * tick)


def try_wide_margin(
    trials: Trials, books: Sequence[Cookbook], solver: str, context: Context
) -> None:
    """Schedule a quick plan that is likely to fit, so that an early stop has a fair answer."""
    full = trials.formulation
    length = max(trials.length * _WIDE_MARGIN // full.tick, 1) * full.tick
    _try_lengths(trials, books, (length,) * full.periods, solver, context)


def bisect_margins(
    trials: Trials,
    books: Sequence[Cookbook],
    first: Sequence[Schedule],
    solver: str,
    context: Context,
) -> None:
    """Plan and schedule in rounds, from the schedules of a plan with no margin."""
    full = trials.formulation
    lengths = [_Length(trials.length) for _ in first]
    schedules, tried = first, {tuple(length.value for length in lengths)}
    rounds, before = 0, context.remaining()
    while not trials.proven and not context.should_stop():
        if context.remaining() < 0.4 * before and rounds:
            return  # the last round overstayed its half of the time, and so would the next
        before = context.remaining()
        for length, schedule in zip(lengths, schedules, strict=True):
            end = 2 * trials.length if schedule.makespan is None else schedule.makespan
            fullest = _greatest_load(full, schedule) or length.value
            length.update(fullest, end - trials.length, full.tick)
        if (values := tuple(length.value for length in lengths)) in tried:
            return
        tried.add(values)
        step, rounds = share(context, 1 / max(_ROUNDS - rounds, 2)), rounds + 1
        schedules = _try_lengths(trials, books, values, solver, step)


def _try_lengths(
    trials: Trials,
    books: Sequence[Cookbook],
    lengths: tuple[Exact, ...],
    solver: str,
    context: Context,
) -> list[Schedule]:
    """Plan with these usable lengths in half of the time, and schedule in the rest."""
    full = trials.formulation
    shorter = Formulation(evolve(full.problem, usable_lengths=lengths), full.activities)
    planning = context.within(min(context.remaining() / 2, 10), quiet=True)
    incumbent, _ = search(shorter, books, solver, planning)
    return trials.offer(incumbent.counts, trials.seconds(incumbent.counts, context))


def _greatest_load(formulation: Formulation, schedule: Schedule) -> Exact:
    """The most work on one unit of a machine."""
    units = formulation.problem.shop.units
    loads: dict[str, Exact] = dict.fromkeys(units, 0)
    for task in schedule.tasks:
        if task.machine is not None:
            loads[task.machine] += task.end - task.start
    return max((Fraction(load, units[machine]) for machine, load in loads.items()), default=0)
