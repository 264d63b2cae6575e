"""Results as documents. Keys that this version does not know are passed over."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, get_args

from petriplan._model.plan import Firing, PeriodPlan, Plan
from petriplan._model.result import Result
from petriplan._model.schedule import Schedule, Status, Task
from petriplan._model.values import Exact, rounded
from petriplan.documents.cycle_result import cycle_result_at, cycle_result_document
from petriplan.documents.node import Node

FORMAT = 1


def result_document(result: Result) -> dict[str, Any]:
    """The content of result.json. Parts that were not computed are left out."""
    parts = {
        "plan": result.plan and _plan_document(result.plan),
        "schedules": [_schedule_document(schedule) for schedule in result.schedules],
        "cycle": result.cycle and cycle_result_document(result.cycle),
        "analyses": dict(result.analyses),
        "notes": list(result.notes),
        "failures": list(result.failures),
        "interrupted": result.interrupted,
        "settings": dict(result.settings),
        "versions": dict(result.versions),
        "seconds": dict(result.seconds),
    }
    return {"format": FORMAT} | {key: part for key, part in parts.items() if part}


def read_result(document: Any) -> Result:
    """The result that a document holds. Nothing in it is verified."""
    node = Node(document)
    if node.get("format", FORMAT).whole() != FORMAT:
        node["format"].fail(f"this version of petriplan reads results of format {FORMAT}")
    return Result(
        plan=_plan(node["plan"]) if "plan" in node else None,
        schedules=tuple(map(_schedule, node.get("schedules", []).items())),
        cycle=cycle_result_at(node["cycle"]) if "cycle" in node else None,
        analyses=_raw(node.get("analyses", {})),
        notes=_texts(node.get("notes", [])),
        failures=_texts(node.get("failures", [])),
        interrupted=node.get("interrupted", False).flag(),
        settings=_raw(node.get("settings", {})),
        versions={name: entry.text() for name, entry in node.get("versions", {}).entries()},
        seconds=_floats(node.get("seconds", {})),
    )


def _plan_document(plan: Plan) -> dict[str, Any]:
    return {
        "status": plan.status,
        "objective": plan.objective,
        "bound": plan.bound,
        "criterion": plan.criterion,
        "holding_cost": plan.holding_cost,
        "backlog_cost": plan.backlog_cost,
        **({"shortfall": dict(plan.shortfall)} if plan.shortfall else {}),
        "periods": [_period_document(period) for period in plan.periods],
    }


def _period_document(period: PeriodPlan) -> dict[str, Any]:
    return {
        "period": period.period,
        "usable_length": period.usable_length,
        "production": dict(period.production),
        "stock": dict(period.stock),
        "backlog": dict(period.backlog),
        "loads": dict(period.loads),
        "utilisation": dict(period.utilisation),
        "bottlenecks": list(period.bottlenecks),
        **({"time_values": dict(period.time_values)} if period.time_values else {}),
        "firings": [
            {"product": f.product, "operation": f.operation, "machine": f.machine, "count": f.count}
            for f in period.firings
        ],
    }


def _schedule_document(schedule: Schedule) -> dict[str, Any]:
    return {
        "period": schedule.period,
        "status": schedule.status,
        "makespan": schedule.makespan,
        "bound": schedule.bound,
        "tasks": [
            {
                "product": task.product,
                "operation": task.operation,
                "machine": task.machine,
                "start": task.start,
                "end": task.end,
            }
            for task in schedule.tasks
        ],
        "firing_order": {place: list(order) for place, order in schedule.firing_order.items()},
    }


def _plan(node: Node) -> Plan:
    return Plan(
        status=node["status"].choice("status", get_args(Status)),
        objective=node["objective"].computed() if "objective" in node else None,
        bound=node["bound"].computed() if "bound" in node else None,
        criterion=node.get("criterion", "cost").text(),
        holding_cost=_optional(node, "holding_cost"),
        backlog_cost=_optional(node, "backlog_cost"),
        shortfall=_floats(node.get("shortfall", {})),
        periods=tuple(map(_period, node.get("periods", []).items())),
    )


def _period(node: Node) -> PeriodPlan:
    return PeriodPlan(
        period=node["period"].whole(least=1),
        firings=tuple(
            Firing(*_labels(item), item["count"].whole()) for item in node["firings"].items()
        ),
        production=_counts(node["production"]),
        loads={name: _time(entry) for name, entry in node["loads"].entries()},
        usable_length=_optional(node, "usable_length"),
        stock=_counts(node.get("stock", {})),
        backlog=_counts(node.get("backlog", {})),
        utilisation=_floats(node.get("utilisation", {})),
        bottlenecks=_texts(node.get("bottlenecks", [])),
        time_values=_floats(node.get("time_values", {})),
    )


def _schedule(node: Node) -> Schedule:
    return Schedule(
        period=node.get("period", 1).whole(least=1),
        status=node["status"].choice("status", get_args(Status)),
        makespan=_optional(node, "makespan"),
        bound=_optional(node, "bound"),
        tasks=tuple(
            Task(*_labels(item), _time(item["start"]), _time(item["end"]))
            for item in node["tasks"].items()
        ),
        firing_order={
            name: _texts(entry) for name, entry in node.get("firing_order", {}).entries()
        },
    )


def _labels(node: Node) -> tuple[str, str, str | None]:
    machine = node["machine"].text() if "machine" in node else None
    return node["product"].text(), node["operation"].text(), machine


def _time(node: Node) -> Exact:
    """Another program's 0.30000000000000004 is 0.3, since no model has that many decimals."""
    return rounded(node.computed())


def _optional(node: Node, key: str) -> Exact | None:
    return _time(node[key]) if key in node else None


def _counts(node: Node) -> dict[str, int]:
    return {name: entry.whole() for name, entry in node.entries()}


def _floats(node: Node) -> dict[str, float]:
    return {name: float(entry.computed()) for name, entry in node.entries()}


def _texts(node: Node) -> tuple[str, ...]:
    return tuple(item.text() for item in node.items())


def _raw(node: Node) -> Mapping[str, Any]:
    return {name: entry.value for name, entry in node.entries()}
