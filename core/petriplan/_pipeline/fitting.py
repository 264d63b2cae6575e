"""The loop of IV.3.1: plan, schedule, and plan again with less time where a period overruns."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from petriplan._model.plan import PeriodPlan, Plan
from petriplan._model.planning import meets
from petriplan._model.shop import Shop
from petriplan._model.values import Exact
from petriplan._pipeline.overrun import lowered_length, lowering_note
from petriplan._pipeline.planning import Planning
from petriplan._pipeline.scheduling import Scheduling
from petriplan._pipeline.state import Run

ROUNDS = 12
_FIRST_SHARE, _LATER_SHARE, _LEAST_SHARE = 0.7, 0.4, 0.01


def plan_and_schedule(run: Run, shop: Shop, planning: Planning, scheduling: Scheduling) -> None:
    """Leave in the run's result a plan whose periods all fit, or else the last that was tried."""
    horizon = planning.horizon
    lengths = list(planning.usable_lengths)
    overran: dict[int, list[Exact]] = {}
    first: Plan | None = None
    for attempt in range(ROUNDS):
        plan = planning.run(lengths, _round_limit(run, "planning", planning.time_limit, attempt))
        if plan is None or (first and (run.stopped or not plan.periods)):
            break
        first = first or plan
        todo = _adopt(run, _with_first_bound(plan, first))
        if run.stopped:
            break
        workloads = [scheduling.workload(period) for period in todo]
        scheduling.run(workloads, _round_limit(run, "scheduling", scheduling.time_limit, attempt))
        overruns = run.result.overruns
        if not overruns or run.stopped or not run.result.answered or attempt == ROUNDS - 1:
            break
        for schedule in overruns:
            index, makespan = schedule.period - 1, schedule.makespan or 0
            overran.setdefault(schedule.period, []).append(makespan)
            overrun = makespan - horizon.period_length
            lengths[index] = lowered_length(shop, plan.periods[index], overrun, attempt)
    for period, makespans in sorted(overran.items()):
        run.context.note(lowering_note(horizon, period, makespans, lengths[period - 1]))
    _conclude(run, replanned=bool(overran))


def _round_limit(run: Run, stage: str, limit: float | None, attempt: int) -> float | None:
    """A share of what is left of a stage's time, so that later rounds have some too."""
    if limit is None:
        return None
    left = limit - run.result.seconds.get(stage, 0.0)
    return max(left * (_LATER_SHARE if attempt else _FIRST_SHARE), limit * _LEAST_SHARE)


def _with_first_bound(plan: Plan, first: Plan) -> Plan:
    """A bound found with lowered lengths says nothing of the problem that the user set."""
    if plan is first or plan.objective is None:
        return plan
    if first.bound is not None and meets(first.bound, plan.objective):
        return evolve(plan, status="optimal", bound=plan.objective)
    holds = first.bound is not None and first.bound < plan.objective
    return evolve(plan, status="feasible", bound=first.bound if holds else None)


def _adopt(run: Run, plan: Plan) -> Sequence[PeriodPlan]:
    """Make `plan` the result's, with the schedules that still hold. Return the periods to do."""
    before = run.result.plan.periods if run.result.plan else ()
    overruns = {schedule.period for schedule in run.result.overruns}
    fitting = {s.period: s for s in run.result.schedules if s.period not in overruns}
    known = {
        new.period: fitting[new.period]
        for old, new in zip(before, plan.periods, strict=False)
        if new.period in fitting and set(old.firings) == set(new.firings)
    }
    given = {period.period: period.schedule for period in plan.periods if period.schedule}
    run.keep(plan=plan, schedules=tuple(s for _, s in sorted((given | known).items())))
    return [period for period in plan.periods if period.period not in known]


def _conclude(run: Run, *, replanned: bool) -> None:
    if run.result.overruns and not run.stopped:
        periods = ", ".join(str(schedule.period) for schedule in run.result.overruns)
        run.context.note(f"No plan was found in which period {periods} fits period_length.")
    elif replanned and run.result.plan and run.result.plan.status == "feasible":
        run.context.note(
            "The plan's bound is that of the shop's own usable length. "
            "The planner pp1-fit looks for the cheapest plan that fits."
        )
