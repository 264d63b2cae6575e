"""The machines' constraints: no more firings at once than there are units."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

from petriplan_schedulers.cp_sat.model import Model


class _Use(NamedTuple):
    """One way in which a firing may occupy a machine."""

    firing: int
    mode: int
    duration: int
    start: Any
    chosen: Any


def add_machines(model: Model) -> None:
    """Constrain each machine that has fewer units than firings."""
    problem = model.problem
    uses: defaultdict[int, list[_Use]] = defaultdict(list)
    for firing, choices in enumerate(model.chosen):
        for mode, chosen in choices.items():
            use = _Use(firing, mode, int(problem.duration[mode]), model.start[firing], chosen)
            uses[int(problem.machine[mode])].append(use)
    for machine, own in uses.items():
        if problem.contended[machine]:
            _add_machine(model, own, model.units(machine))


def _add_machine(model: Model, uses: list[_Use], units: int) -> None:
    cp = model.cp
    intervals = [
        cp.new_optional_fixed_size_interval_var(use.start, use.duration, use.chosen, "")
        for use in uses
    ]
    cp.add(sum(use.duration * use.chosen for use in uses) <= units * model.makespan)
    if units == 1:
        cp.add_no_overlap(intervals)
        return
    cp.add_cumulative(intervals, [1] * len(uses), units)
    # The cumulative constraint overlooks a firing that lasts no time, yet it needs a unit.
    for instant in (use for use in uses if not use.duration):
        if model.should_stop():  # these constraints are quadratic in number
            return
        spanning = [_spans(model, use, instant) for use in uses if use.duration]
        cp.add(sum(spanning) <= units - 1).only_enforce_if(instant.chosen)


def _spans(model: Model, use: _Use, instant: _Use) -> Any:
    """A variable that must be true if a firing is under way on both sides of an instant."""
    begins, at = model.hinted_start[use.firing], model.hinted_start[instant.firing]
    hinted = int(model.hint.mode[use.firing]) == use.mode
    after, before = model.boolean(begins >= at), model.boolean(begins + use.duration <= at)
    spans = model.boolean(hinted and begins < at < begins + use.duration)
    model.cp.add(use.start >= instant.start).only_enforce_if(after)
    model.cp.add(use.start + use.duration <= instant.start).only_enforce_if(before)
    model.cp.add_bool_or([after, before, spans]).only_enforce_if(use.chosen)
    return spans
