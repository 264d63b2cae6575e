"""Tabu searches on every core, fed by one elite pool."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from petriplan.plugin import Context
from petriplan_schedulers.critical_path.pool import Pool
from petriplan_schedulers.critical_path.relinking import between
from petriplan_schedulers.critical_path.worker import Worker
from petriplan_schedulers.dispatching import dispatch
from petriplan_schedulers.job import Job
from petriplan_schedulers.unfolding import Timing

_FILLING = float(os.environ.get("FILL", 0.1))
"""The share of the budget in which new starts fill the pool, which so fits its size to the budget."""
_POOL_SIZES = (3, int(os.environ.get("POOL", 30)))
_APART = float(os.environ.get("APART", 0.3))
"""How far apart members must be at first, as a share of their mean distance."""
_PATIENCE = int(os.environ.get("PATIENCE", 12000))

_Search = Future[tuple[Timing, int]]


class Evolution:
    """A search for the job's target.

    Attributes:
        best: The best schedule so far.
        iterations: The iterations of all the searches that have ended.
    """

    def __init__(self, job: Job, context: Context | None = None) -> None:
        self._job, self._context, self._target = job, context or job.context, job.target
        self._random = np.random.default_rng(self._context.seed)
        self._threads = threading.local()
        self._halted = False
        self.best = dispatch(job.problem, job.windows, self._random)
        if job.start is not None and job.start.makespan <= self.best.makespan:
            self.best = job.start
        self._shown = self.best.makespan
        self.iterations = 0
        job.report(self._shown)

    @property
    def finished(self) -> bool:
        """Whether the target is met, or the time is up."""
        return self.best.makespan <= self._target or self._context.should_stop()

    def run(self, iterations: int | None) -> None:
        """Evolve a new pool, from the best schedule, for so many iterations or until the deadline.

        With a number of iterations, searches are taken in as they were sent out, whichever ends
        first. The result then does not depend on the threads' timing.
        """
        budget = _Budget(self._context, iterations)
        breeder = _Breeder(self._job, self.best)
        running: dict[_Search, int] = {}
        queued = self._context.workers * (1 if iterations is None else 2)
        self._halted = False
        with ThreadPoolExecutor(self._context.workers) as executor:
            try:
                while not self.finished:
                    while len(running) < queued and (allowed := budget.reserve()):
                        (random,) = self._random.spawn(1)
                        start = breeder.next_start(random)
                        running[executor.submit(self._search, start, random, allowed)] = allowed
                    if not running:
                        break
                    watched = list(running)[: None if iterations is None else 1]
                    for search in wait(watched, 0.1, FIRST_COMPLETED).done:
                        timing, used = search.result()
                        budget.settle(running.pop(search), used)
                        self._keep(timing, used)
                        breeder.take_in(timing, budget.spent())
            finally:
                self._halted = True
                executor.shutdown(cancel_futures=True)
        if self.best.makespan > self._target:
            for search in running:
                if not search.cancelled():
                    self._keep(*search.result())

    def _keep(self, timing: Timing, iterations: int) -> None:
        self.iterations += iterations
        if timing.makespan < self.best.makespan:
            self.best = timing

    def _search(
        self, start: Callable[[], Timing], random: np.random.Generator, iterations: int
    ) -> tuple[Timing, int]:
        if not hasattr(self._threads, "worker"):
            self._threads.worker = Worker(self._job.problem)
        worker: Worker = self._threads.worker
        return worker.improve(
            start(),
            random,
            iterations=iterations,
            patience=_PATIENCE,
            target=self._target,
            go_on=self._go_on,
        )

    def _go_on(self, makespan: int) -> bool:
        if makespan < self._shown:
            self._shown = makespan
            self._job.report(makespan)
        return not self._halted and not self._context.should_stop()


class _Budget:
    """A number of iterations, or else the time up to the deadline."""

    def __init__(self, context: Context, iterations: int | None) -> None:
        self._context = context
        self._seconds = context.remaining()
        self._iterations = iterations
        self._used = self._reserved = 0

    def reserve(self) -> int:
        """The most iterations that one more search may take."""
        if self._iterations is None:
            return 2**62
        share = math.ceil(self._iterations / (2 * self._context.workers))
        allowed = min(share, self._iterations - self._used - self._reserved)
        self._reserved += allowed
        return allowed

    def settle(self, allowed: int, used: int) -> None:
        """Account for a search that has ended."""
        self._reserved -= allowed
        self._used += max(used, 1)

    def spent(self) -> float:
        """The share of the budget that is gone."""
        if self._iterations is None:
            return 1 - self._context.remaining() / self._seconds
        return self._used / self._iterations


class _Breeder:
    """Says where each search starts: afresh while the pool fills, then between two members."""

    def __init__(self, job: Job, first: Timing) -> None:
        self._fresh = partial(dispatch, job.problem, job.windows)
        self._first: Timing | None = first
        self._pool = Pool(job.problem)
        self._spread: float | None = None

    def next_start(self, random: np.random.Generator) -> Callable[[], Timing]:
        """The work of making it is left to the thread that will use it."""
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
