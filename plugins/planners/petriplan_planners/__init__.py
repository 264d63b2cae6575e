"""Planners: what to make in each period, and on which machines (Savi 1994, IV.3)."""

from __future__ import annotations

from collections.abc import Iterator

from petriplan.plugin import Planner, hookimpl
from petriplan_planners.options import Options


@hookimpl
def petriplan_planners() -> Iterator[Planner]:
    yield Planner(
        name="pp1",
        summary="The plan of least holding and backlog cost, with a proven bound.",
        options=Options,
        time_limit=20,
        run="petriplan_planners.pp1.planner:plan",
    )
    yield Planner(
        name="pp1-rounding",
        summary="A quick plan for PP1, rounded period by period from linear programs.",
        options=Options,
        time_limit=60,
        run="petriplan_planners.pp1.planner:plan_by_rounding",
    )
