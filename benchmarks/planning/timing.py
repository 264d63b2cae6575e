"""Timing one plan."""

from __future__ import annotations

import time

import petriplan


def timed_plan(shop: petriplan.Model, planner: str, seconds: float) -> tuple[petriplan.Plan, float]:
    """The planner's verified answer on two cores, and the seconds that it took."""
    began = time.perf_counter()
    result = petriplan.plan(shop, planner, time_limit=seconds, workers=2)
    if result.plan is None:
        raise SystemExit("\n".join(result.failures))
    return result.plan, time.perf_counter() - began
