"""The planning stage."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from petriplan._errors import InputError, VerificationError
from petriplan._model.plan import Plan
from petriplan._model.planning import PlanningProblem
from petriplan._model.shop import Shop
from petriplan._model.values import Exact
from petriplan._model.workload import period_workload
from petriplan._pipeline.oversize import oversize_notes, with_long_chains_barred
from petriplan._pipeline.rolling import plan_rolling
from petriplan._pipeline.scheduling import Scheduling
from petriplan._pipeline.state import Run
from petriplan._plugins.calls import blaming
from petriplan._plugins.context import Context
from petriplan._plugins.loaded import Loaded
from petriplan._plugins.records import Planner
from petriplan._verify.plan import verify_plan
from petriplan._verify.schedule import verify_schedule


class Planning:
    """The study's planner, on one shop. If the plan `must_fit`, it gets no route that never can.

    Attributes:
        usable_lengths: The shop's own usable length, for each period.
    """

    def __init__(self, run: Run, shop: Shop, scheduling: Scheduling, *, must_fit: bool) -> None:
        if not shop.periods or shop.horizon is None:
            hint = "use 'petriplan cycle'" if shop.cycle else "use 'petriplan schedule'"
            raise InputError(f"the shop has no demand to plan for; {hint}", file=run.study.model)
        self._run = run
        self._shop = with_long_chains_barred(shop, shop.horizon) if must_fit else shop
        self._scheduling = scheduling
        self._loaded = run.load(Planner, run.study.planner, "planner")
        self.time_limit = run.limit(run.study.planner, self._loaded)
        self.horizon = shop.horizon
        self.usable_lengths = (shop.horizon.usable_length,) * shop.periods
        for note in oversize_notes(shop, shop.horizon):
            run.context.note(note)

    def run(self, usable_lengths: Sequence[Exact], time_limit: float | None) -> Plan | None:
        """A verified plan; None if the planner failed or was broken off."""
        problem = PlanningProblem(
            shop=self._shop,
            usable_lengths=tuple(usable_lengths),
            schedule=self._scheduling.until_it_fits,
        )
        window = self._run.study.rolling_horizon
        with self._run.stage("planning", self._loaded, time_limit) as context:
            if window is None or window >= self._shop.periods:
                return self._verified(problem, context)
            return plan_rolling(problem, window, self._verified, context)
        return None

    def _verified(self, problem: PlanningProblem, context: Context) -> Plan:
        return verified_plan(self._loaded, problem, context, reassign=self._run.study.reassign)


def verified_plan(
    loaded: Loaded, problem: PlanningProblem, context: Context, *, reassign: bool = False
) -> Plan:
    """The planner's answer, checked on the net, as are any schedules that come with it."""
    answer = loaded(problem, context)
    if not isinstance(answer, Plan):
        raise loaded.wrong(f"it returned {type(answer).__name__}, not a Plan")
    shop = problem.shop
    lengths = problem.usable_lengths
    if answer.periods and all(period.schedule for period in answer.periods) and shop.horizon:
        # A planner that shows a schedule for every period needs no safety margin.
        longest = shop.horizon.period_length
        lengths = tuple(min(p.usable_length or longest, longest) for p in answer.periods)
    with blaming(loaded.plugin):
        try:
            plan = verify_plan(shop, answer, lengths)
            periods = list(plan.periods)
            for index, period in enumerate(periods):
                if period.schedule:
                    work = period_workload(
                        shop, period.firings, period=index + 1, reassign=reassign
                    )
                    periods[index] = evolve(period, schedule=verify_schedule(work, period.schedule))
        except (VerificationError, InputError) as error:
            raise loaded.wrong(error) from None
    return evolve(plan, periods=tuple(periods))
