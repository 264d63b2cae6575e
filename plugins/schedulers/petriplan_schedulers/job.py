"""What every scheduler of this family does before and after its search."""

from __future__ import annotations

from petriplan import Schedule
from petriplan.plugin import Context, Workload
from petriplan_schedulers.bounds import lower_bound
from petriplan_schedulers.unfolding import Timing, Unfolding
from petriplan_schedulers.windows import windows


class Job:
    """One call to a scheduler, with all times in ticks.

    Attributes:
        bound: The best proven lower bound. A search may raise it.
        start: The schedule to start from, if one is given.
    """

    def __init__(self, workload: Workload, context: Context) -> None:
        self.workload = workload
        self.context = context
        self._unfolding = Unfolding(workload)
        self.problem = self._unfolding.problem
        self.windows = windows(self.problem)
        self.bound = lower_bound(self.problem, self.windows)
        self.start = self._unfolding.given_start()

    @property
    def target(self) -> int:
        """The makespan at which to stop: the bound, or one that is good enough."""
        return self._unfolding.target(self.bound)

    @property
    def tick(self) -> float:
        """The length of a tick."""
        return float(self._unfolding.time(1))

    def report(self, makespan: int) -> None:
        """Show a makespan beside the bound."""
        self.context.report(self._unfolding.time(makespan), self._unfolding.time(self.bound))

    def schedule(self, timing: Timing) -> Schedule:
        """The answer."""
        return self._unfolding.schedule(timing, self.bound)


def without_kernels(workload: Workload) -> Schedule:
    """The answer when the user will not wait for the compiler: the given start, or none."""
    unknown = Schedule(
        period=workload.period, status="unknown", makespan=None, bound=None, tasks=()
    )
    return workload.start or unknown
