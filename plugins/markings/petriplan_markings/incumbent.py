"""The best marking and bound so far, which the exact optimisers share."""

from __future__ import annotations

import math
from collections.abc import Sequence

from petriplan.cyclic import Marking, MarkingProblem
from petriplan.plugin import Context
from petriplan_markings.instance import Instance

_SOLVED_AT_ONCE = 40
_MOVES_PER_PLACE = 300
_TOLERANCE = 1e-4

GAP = 0.99
"""Costs are whole, so a solver may stop when its bound is this close."""


class Incumbent:
    """A marking that reaches the target in exact arithmetic, whatever a solver's rounding.

    Attributes:
        large: Whether the graph is worth loading compiled code for.
    """

    def __init__(self, problem: MarkingProblem, context: Context) -> None:
        self.instance = instance = Instance(problem)
        self._context = context
        self.tokens = instance.trimmed(problem.graph.tokens)
        self.cost = instance.cost(self.tokens)
        self.bound = instance.least_cost
        self.large = len(instance.places) > _SOLVED_AT_ONCE
        if instance.invariant and self.large and self.open:
            with context.starting_up():
                from petriplan_markings.search import anneal
            moves = _MOVES_PER_PLACE * len(instance.places)
            self.offer(anneal(instance, (), moves, context.within(context.remaining() / 3))[0])

    @property
    def open(self) -> bool:
        """Whether there is a gap, and time to work on it."""
        return self.bound < self.cost and not self._context.should_stop()

    def offer(self, tokens: Sequence[int]) -> list[tuple[int, ...]]:
        """Keep a marking if it is better, once tokens are added to the circuits that lack them.

        Returns those circuits, each of which the marking violates.
        """
        instance, violated = self.instance, []
        marking, circuit = instance.settled(tokens)
        while circuit:
            violated.append(circuit)
            free = [place for place in circuit if place not in instance.fixed]
            if not free or self._context.should_stop():
                return violated
            cheapest = min(free, key=lambda place: (instance.weights[place], marking[place]))
            marking[cheapest] += instance.needs(circuit) - sum(marking[p] for p in circuit)
            marking, circuit = instance.settled(marking)
        if instance.cost(marking) < self.cost:
            self.tokens, self.cost = marking, instance.cost(marking)
            self.report()
        return violated

    def raise_bound(self, bound: float | None) -> None:
        """Take a solver's bound on the cost."""
        if bound is not None and math.isfinite(bound):
            self.bound = max(self.bound, math.ceil(bound - _TOLERANCE - 1e-9 * abs(bound)))
            self.report()

    def answer(self) -> Marking:
        """The marking. A bound that it disproves is the solver's rounding, and is dropped."""
        bound = self.bound if self.bound <= self.cost else self.instance.least_cost
        return Marking(tuple(self.tokens), self.instance.objective(bound))

    def report(self, detail: str = "") -> None:
        """Show the objective and the bound."""
        objective = self.instance.objective
        self._context.report(objective(self.cost), objective(self.bound), detail)
