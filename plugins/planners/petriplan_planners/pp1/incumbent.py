"""The best plan and bound so far, which all the searches of PP1 share."""

from __future__ import annotations

import threading

from petriplan import Exact
from petriplan.plugin import Context
from petriplan_planners.formulation import Formulation, Integers


class Incumbent:
    """Starts from the plan that makes nothing. Any thread may offer a better one.

    Attributes:
        bound: A proven lower bound on the cost of plans made of the formulation's activities.
    """

    def __init__(self, formulation: Formulation, context: Context) -> None:
        self.formulation = formulation
        self.counts = formulation.idle()
        self.cost = formulation.cost(self.counts)
        self.bound: Exact = 0
        self._context = context
        self._shown, self._source = self.cost, ""
        self._lock = threading.Lock()

    @property
    def proven(self) -> bool:
        """Whether no plan of the formulation is cheaper."""
        return self.cost < self.bound + self.formulation.cost_step / 2

    def offer(self, counts: Integers, source: str) -> bool:
        """Keep a plan if it is cheaper and fits exactly, which a solver's may just fail to."""
        cost = self.formulation.cost(counts)
        with self._lock:
            better = cost < self.cost and bool((self.formulation.room(counts) >= 0).all())
            if better:
                self.counts, self.cost = counts, cost
                self.expect(cost, source)
        return better

    def expect(self, cost: float | None, source: str) -> None:
        """Show the cost of a plan that a solver has found, but not yet handed over."""
        if cost is not None and cost < self._shown - self.formulation.cost_step / 2:
            self._shown, self._source = round(cost, 6), source
            self._report()

    def raise_bound(self, bound: float | None) -> None:
        """Keep a solver's bound if it is higher."""
        if bound is not None and (least := self.formulation.least_cost(bound)) > self.bound:
            self.bound = least
            self._report()

    def _report(self) -> None:
        bound = self.bound if self.formulation.complete else None
        self._context.report(self._shown, bound, self._source)
