"""Path relinking: a start between two good schedules, which keeps all that they agree on."""

from __future__ import annotations

import numpy as np

from petriplan_schedulers.unfolding import Timing

_CUT = (0.25, 0.75)
_LEAD = 0.95


def between(one: Timing, other: Timing, random: np.random.Generator) -> Timing:
    """Start times that follow `one` early in the period, and `other` late.

    Each start is the sum of two clocks, one read at the firing's start in each parent. The first
    clock runs fast before a random cut, and the second after it. Both only go forward, so any two
    firings that the parents put in the same order stay in it: the child lies on a shortest path
    of swaps from one parent to the other.
    """
    span = max(one.makespan, other.makespan, 1)
    cut = span * random.uniform(*_CUT)
    times = np.array([0, cut, span])
    clock = np.array([0, _LEAD * cut, _LEAD * cut + (1 - _LEAD) * (span - cut)])
    start = np.interp(one.start, times, clock) + np.interp(other.start, times, times - clock)
    follows_one = random.random(len(start)) < np.where(start < cut, _LEAD, 1 - _LEAD)
    return Timing(span, start.astype(np.int64), np.where(follows_one, one.mode, other.mode))
