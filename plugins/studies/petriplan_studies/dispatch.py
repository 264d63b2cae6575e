"""Handing runs to workers, and collecting each outcome as it comes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from queue import Empty, SimpleQueue
from typing import Protocol

from petriplan import Monitor
from petriplan_studies.runs import Run
from petriplan_studies.solve import Order, Outcome

_TICK = 0.1


class Workers(Protocol):
    """Local processes, or a cluster. Which order goes where, and when, is their own affair."""

    def submit(self, order: Order) -> Future[Outcome]:
        """Have an order solved. The future fails if the worker is lost."""

    def count(self) -> int:
        """How many workers there are now. Raises `PetriplanError` if they are out of reach."""


def outcomes(
    runs: Sequence[Run], workers: Workers, monitor: Monitor, tick: Callable[[int], None]
) -> Iterator[tuple[Run, Outcome]]:
    """Each run's outcome as it comes, until all are in or the user interrupts.

    A run that loses its worker is tried again at the end, alone: it may have lacked memory, or
    have waited on a worker that another run brought down. While waiting, `tick` is told
    the number of workers.
    """
    lost = []
    for run, answer in _answers(runs, workers, monitor, tick):
        if isinstance(answer, Outcome):
            yield run, answer
        else:
            monitor.on_message(f"The run {run.name!r} will be tried again: {answer}.")
            lost.append(run)
    for again in lost:
        for run, answer in _answers([again], workers, monitor, tick):
            failure = Outcome(error=f"it was tried twice, and {answer}")
            yield run, answer if isinstance(answer, Outcome) else failure


def _answers(
    runs: Sequence[Run], workers: Workers, monitor: Monitor, tick: Callable[[int], None]
) -> Iterator[tuple[Run, Outcome | str]]:
    """Each run's outcome, or why none came. What is in at an interruption is still given."""
    done: SimpleQueue[Future[Outcome]] = SimpleQueue()
    pending: dict[Future[Outcome], Run] = {}
    for run in runs:
        if not monitor.interrupted:
            future = workers.submit(run.order)
            pending[future] = run
            future.add_done_callback(done.put)
    while pending and not (monitor.interrupted and done.empty()):
        if done.empty():
            tick(workers.count())
        try:
            future = done.get(timeout=_TICK)
        except Empty:
            continue
        if future.cancelled():
            workers.count()  # a lost scheduler is one fault, not one for each run
        yield pending.pop(future), _answer(future)


def _answer(future: Future[Outcome]) -> Outcome | str:
    if future.cancelled():
        return "the cluster dropped it"
    error = future.exception()
    if error is None:
        return future.result()
    if type(error).__name__ == "KilledWorker":  # Dask is an extra, so its class is not at hand
        return "every worker that took it died"
    return str(error) if isinstance(error, ChildProcessError) else f"a worker raised {error!r}"
