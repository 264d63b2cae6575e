"""Checking a whole result against a model."""

from __future__ import annotations

from petriplan._errors import InputError, VerificationError
from petriplan._model.plan import Plan
from petriplan._model.result import Result
from petriplan._model.shop import Model, Shop
from petriplan._model.values import number_text
from petriplan._model.workload import Workload, job_workload, period_workload
from petriplan._verify.cycle import verify_cycle
from petriplan._verify.plan import verify_plan
from petriplan._verify.schedule import check_firing_order, verify_schedule


def verify_result(model: Model, result: Result, *, reassign: bool = False) -> list[str]:
    """Replay each part of a result, and say in a line what holds of it."""
    findings = [verify_cycle(model, result.cycle)] if result.cycle else []
    if result.plan or result.schedules:
        if not isinstance(model, Shop):
            raise InputError("the result has a plan or schedules, but the model is not a shop")
        findings += _verify_production(model, result, reassign)
    if not findings:
        raise VerificationError("the result has no plan, schedule or cycle to verify")
    return findings


def _verify_production(shop: Shop, result: Result, reassign: bool) -> list[str]:
    findings = []
    plan = result.plan and verify_plan(shop, result.plan)
    if plan:
        if plan.objective is None or not plan.periods:
            raise VerificationError(f"the plan is {plan.status}, so there is nothing to replay")
        findings.append(
            f"The plan holds, with a {plan.criterion} of {number_text(plan.objective)}."
        )
    numbers = [schedule.period for schedule in result.schedules]
    for schedule in result.schedules:
        if numbers.count(schedule.period) > 1:
            raise VerificationError(f"period {schedule.period} has two schedules")
        workload = _workload(shop, plan, schedule.period, reassign)
        check_firing_order(workload, schedule, verify_schedule(workload, schedule))
        if schedule.makespan is None:
            raise VerificationError(f"period {schedule.period} has no schedule to replay")
        finding = (
            f"Period {schedule.period} holds, with a makespan of {number_text(schedule.makespan)}"
        )
        if shop.horizon and schedule.makespan > shop.horizon.period_length:
            finding += f", but overruns period_length {number_text(shop.horizon.period_length)}"
        findings.append(f"{finding}.")
    return findings


def _workload(shop: Shop, plan: Plan | None, period: int, reassign: bool) -> Workload:
    if plan is None:
        if shop.periods:
            raise VerificationError(
                "the result has schedules, but not the plan that they carry out"
            )
        return job_workload(shop)
    if period > len(plan.periods):
        raise VerificationError(f"there is a schedule for period {period}, which the plan lacks")
    return period_workload(shop, plan.periods[period - 1].firings, period=period, reassign=reassign)
