"""The answer for a cyclic system: a marking and its cycle time (Savi 1994, II.7.2)."""

from __future__ import annotations

from collections.abc import Mapping

from attrs import field, frozen

from petriplan._model.schedule import Status
from petriplan._model.values import Exact, table


@frozen(kw_only=True)
class CycleResult:
    """A marking of an event graph that reaches a cycle time."""

    status: Status
    cycle_time: Exact | None = None
    objective: Exact | None = None
    bound: Exact | None = None
    marking: Mapping[str, int] = field(factory=dict, converter=table)
