"""What each command does with a run. The Python API and the command line share these."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from petriplan._errors import InputError, VerificationError, located
from petriplan._model.plan import Plan
from petriplan._model.schedule import Schedule
from petriplan._model.shop import Shop
from petriplan._model.workload import Workload, job_workload
from petriplan._pipeline.analysis import load_analyzers, run_analyzers
from petriplan._pipeline.fitting import plan_and_schedule
from petriplan._pipeline.marking import run_marking
from petriplan._pipeline.planning import Planning
from petriplan._pipeline.scheduling import Scheduling
from petriplan._pipeline.state import Run
from petriplan._verify.plan import verify_plan
from petriplan._verify.schedule import verify_schedule


def run_all(run: Run) -> None:
    """Every stage that the model calls for. Wrong options are refused before any work."""
    analyzers = load_analyzers(run)
    shop = run.model if isinstance(run.model, Shop) else None
    scheduling = Scheduling(run, shop) if shop and (shop.periods or not shop.cycle) else None
    planning = None
    if shop and shop.periods and scheduling:
        planning = Planning(run, shop, scheduling, must_fit=True)
    run_analyzers(run, analyzers)
    if (shop.cycle if shop else run.study.marking) and not run.stopped:
        run_marking(run)
    if shop and scheduling and not run.stopped:
        if planning:
            plan_and_schedule(run, shop, planning, scheduling)
        else:
            scheduling.run([_jobs(run, shop)], scheduling.time_limit)


def analyze_only(run: Run) -> None:
    """The analyses."""
    analyzers = load_analyzers(run)
    if not analyzers:
        raise InputError("name an analyzer with --use; 'petriplan plugins analyzer' lists them")
    run_analyzers(run, analyzers)


def plan_only(run: Run) -> None:
    """A plan, with the schedules that its planner made, if any."""
    shop = run.shop("planning")
    _plan(run, shop, Scheduling(run, shop))


def schedule_only(
    run: Run, plan: Plan | None, period: int | None, starts: Sequence[Schedule]
) -> None:
    """Schedules for a given plan, for a new one, or for the jobs of a job shop."""
    shop = run.shop("scheduling")
    scheduling = Scheduling(run, shop)
    if period is not None and not 1 <= period <= (periods := max(shop.periods, 1)):
        raise InputError(
            f"there is no period {period}; the shop has {periods}", file=run.study.model
        )
    if plan is not None:
        run.keep(plan=_given_plan(shop, plan))
    elif shop.periods:
        _plan(run, shop, scheduling)
        if run.stopped:
            return
    if shop.periods:
        planned = run.result.plan.periods if run.result.plan else ()
        workloads = [scheduling.workload(p) for p in planned if period in (None, p.period)]
    else:
        workloads = [_jobs(run, shop)]
    workloads = [_started(workload, starts) for workload in workloads]
    for workload in workloads:
        if workload.start:  # the best answer so far, should the run not reach its period
            scheduling.keep(workload.start)
    scheduling.run(workloads, scheduling.time_limit)


def _plan(run: Run, shop: Shop, scheduling: Scheduling) -> None:
    planning = Planning(run, shop, scheduling, must_fit=False)
    if plan := planning.run(planning.usable_lengths, planning.time_limit):
        run.keep(plan=plan, schedules=tuple(p.schedule for p in plan.periods if p.schedule))


def _jobs(run: Run, shop: Shop) -> Workload:
    with located(file=run.study.model):
        workload = job_workload(shop)
    if shop.horizon and run.study.stop_at_fit:
        return evolve(workload, good_enough=shop.horizon.period_length)
    return workload


def _given_plan(shop: Shop, plan: Plan) -> Plan:
    if not plan.periods:
        raise InputError(f"the plan is {plan.status}: it has no periods to schedule", key=("plan",))
    try:
        return verify_plan(shop, plan)
    except VerificationError as error:
        cause = f"the plan was made for another shop, or was changed: {error}"
        raise InputError(cause, key=("plan",)) from None


def _started(workload: Workload, starts: Sequence[Schedule]) -> Workload:
    for start in starts:
        if start.period == workload.period and start.tasks:
            try:
                # Its bound may be that of a narrower problem, with the machines fixed.
                claimless = evolve(start, status="feasible", bound=None)
                return evolve(workload, start=verify_schedule(workload, claimless))
            except VerificationError as error:
                cause = f"this schedule cannot be the start: {error}"
                raise InputError(cause, key=("schedules",)) from None
    return workload
