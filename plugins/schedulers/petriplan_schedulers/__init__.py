"""The schedulers. This module holds their hook, and imports none of them."""

from __future__ import annotations

from collections.abc import Iterator

from petriplan.plugin import Scheduler, hookimpl
from petriplan_schedulers import options

_SUPPORTS = ("timed-places",)


@hookimpl
def petriplan_schedulers() -> Iterator[Scheduler]:
    yield Scheduler(
        name="critical-path",
        summary="Tabu search on the critical path, with an elite pool (after IV.4.3).",
        options=options.CriticalPathOptions,
        run="petriplan_schedulers.critical_path.scheduler:schedule",
        supports=_SUPPORTS,
    )
