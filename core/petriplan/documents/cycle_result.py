"""The ``cycle`` part of a result document."""

from __future__ import annotations

from typing import Any, get_args

from petriplan._model.cycle_result import CycleResult
from petriplan._model.schedule import Status
from petriplan.documents.node import Node


def cycle_result_at(node: Node) -> CycleResult:
    """The cycle result at one place of a document."""
    figures = {
        key: node[key].computed() for key in ("cycle_time", "objective", "bound") if key in node
    }
    return CycleResult(
        status=node["status"].choice("status", get_args(Status)),
        marking={place: entry.whole() for place, entry in node.get("marking", {}).entries()},
        **figures,
    )


def cycle_result_document(cycle: CycleResult) -> dict[str, Any]:
    """The inverse of `cycle_result_at`."""
    return {
        "status": cycle.status,
        "cycle_time": cycle.cycle_time,
        "objective": cycle.objective,
        "bound": cycle.bound,
        "marking": dict(cycle.marking),
    }
