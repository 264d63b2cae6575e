"""Where each search starts: afresh while the pool fills, then between two of its members."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from petriplan_schedulers.critical_path.pool import Pool
from petriplan_schedulers.critical_path.relinking import between
from petriplan_schedulers.dispatching import dispatch
from petriplan_schedulers.job import Job
from petriplan_schedulers.unfolding import Timing

_FILLING = 0.1
"""The share of the budget that goes to filling the pool, whose size thus follows the budget."""

_POOL_SIZES = (3, 30)

_APART = 0.3
"""How far apart members must be at first, as a share of their mean distance."""


class Breeder:
    """Keeps the pool. The first search starts from `first`."""

    def __init__(self, job: Job, first: Timing) -> None:
        self._fresh = partial(dispatch, job.problem, job.windows)
        self._first: Timing | None = first
        self._pool = Pool(job.problem)
        self._spread: float | None = None

    def next_start(self, random: np.random.Generator) -> Callable[[], Timing]:
        """The next start. The work of making it is left to the thread that will use it."""
        if (first := self._first) is not None:
            self._first = None
            return lambda: first
        if self._spread is None:
            return partial(self._fresh, random)
        one, other = random.choice(len(self._pool.members), 2, replace=False)
        return partial(between, self._pool.members[one], self._pool.members[other], random)

    def take_in(self, timing: Timing, spent: float) -> None:
        """Offer the pool a search's best schedule, when a share of the budget is `spent`."""
        self._pool.add(timing)
        size, (least, most) = len(self._pool.members), _POOL_SIZES
        if self._spread is not None:
            self._pool.drop_one(_APART * self._spread * (1 - spent))
        elif size >= most or (size >= least and spent >= _FILLING):
            self._spread = self._pool.spread()
