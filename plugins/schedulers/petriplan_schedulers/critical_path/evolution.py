"""Tabu searches on every core, fed by one elite pool."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

import numpy as np

from petriplan.plugin import Context
from petriplan_schedulers.critical_path.breeder import Breeder
from petriplan_schedulers.critical_path.budget import Budget
from petriplan_schedulers.critical_path.worker import Worker
from petriplan_schedulers.dispatching import dispatch
from petriplan_schedulers.job import Job
from petriplan_schedulers.unfolding import Timing

_PATIENCE = 8000
"""A search ends after so many iterations with no better schedule, or fewer on a tiny problem."""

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
        budget = Budget(self._context, iterations)
        breeder = Breeder(self._job, self.best)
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
            patience=min(_PATIENCE, 80 * self._job.workload.size),
            target=self._target,
            go_on=self._go_on,
        )

    def _go_on(self, makespan: int) -> bool:
        if makespan < self._shown:
            self._shown = makespan
            self._job.report(makespan)
        return not self._halted and not self._context.should_stop()
