"""Algorithm II.3: from the best marking on the means, add tokens until the target is met."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from typing import Any

from attrs import evolve, fields_dict

from petriplan import InputError
from petriplan.cyclic import Marking, MarkingProblem, MeanCycleTime
from petriplan.plugin import Analyzer, Context, MarkingOptimiser, number_text
from petriplan_markings import StochasticOptions
from petriplan_markings.candidates import candidates
from petriplan_markings.instance import Instance

Tokens = tuple[int, ...]

_PLENTY = (1, 4, 16, 64)
_SCREENING = 5
"""Candidates are compared on runs that are this many times shorter."""

_SIMULATIONS_PER_STEP = 5
"""About how long it takes to choose one token and try it, in full runs."""


class _Stopped(Exception):
    """The time ran out during a simulation."""


def optimise(problem: MarkingProblem, options: StochasticOptions, context: Context) -> Marking:
    """A marking whose simulated mean is within the target.

    Chance only slows a graph down, so the bound on the mean durations holds here too.
    """
    if options.start == "stochastic":
        raise InputError("the first phase needs an optimiser for fixed durations, such as periodic")
    early = context.within(context.remaining() / 5) if problem.graph.random else context
    first: Marking = early.call(MarkingOptimiser, options.start, problem)
    if first.tokens is None or not problem.graph.random:
        return first
    search = _Search(problem, options, context)
    try:
        search.run(first.tokens)
    except _Stopped:
        context.note("The simulations were cut short, so fewer tokens may do.")
    if search.best.simulation and search.best.simulation.high > problem.target:
        context.note("The target is within the mean's confidence interval; more cycles narrow it.")
    return evolve(search.best, bound=first.bound)


class _Search:
    """The second phase. Every run has the same seed, so all markings meet the same durations.

    Attributes:
        best: The cheapest marking so far that meets the target.
    """

    def __init__(
        self, problem: MarkingProblem, options: StochasticOptions, context: Context
    ) -> None:
        self._problem, self._options, self._context = problem, options, context
        self._instance = instance = Instance(problem)
        self._free = [place for place in instance.places if place not in instance.fixed]
        self._paid = [place for place in self._free if instance.weights[place]]
        self._short = 0
        self._mean = self._seconds = (
            math.inf
        )  # The last full run's result, and the quickest's time.
        self.best = Marking(None)

    def run(self, tokens: Tokens) -> None:
        """Make sure of an answer, add tokens to the first marking, then take back needless ones."""
        tokens = _with(tokens, set(self._free).difference(self._paid), _PLENTY[-1])
        if self._meets_target(tokens):
            return
        mean = self._mean
        if not any(self._meets_target(_with(tokens, self._paid, more)) for more in _PLENTY):
            self._context.note(
                f"Even with {_PLENTY[-1]} more tokens in each place, the mean cycle time is above "
                f"the target of {number_text(self._problem.target)}: it is {self._mean:.5g}."
            )
            return
        unhurried = self._context.within(self._context.remaining() / 2)
        added: list[int] = []
        stride = 1
        while mean > self._problem.target:
            late = unhurried.should_stop()  # Then ever more at a time, to be done by the deadline.
            stride = math.ceil(1.5 * stride) if late else self._stride(tokens, mean, unhurried)
            if stride > 1:
                places = candidates(self._instance, tokens, self._paid, stride, self._context)
            else:
                places = [self._most_useful(tokens)]
            tokens = _with(tokens, places, 1)
            added += places
            self._meets_target(tokens)
            mean = self._mean
        for place in added[:-1]:
            if self._meets_target(fewer := _with(tokens, [place], -1)):
                tokens = fewer

    def _stride(self, tokens: Tokens, mean: float, context: Context) -> int:
        """How many tokens to add at a time, if the speed is to rise in step with their number."""
        lacking = sum(tokens[place] for place in self._paid) * (mean / self._problem.target - 1)
        steps = context.remaining() / (_SIMULATIONS_PER_STEP * self._seconds)
        return math.ceil(lacking / max(steps, 1))

    def _most_useful(self, tokens: Tokens) -> int:
        """The candidate that shortens the mean the most for its weight."""
        instance = self._instance
        places = candidates(instance, tokens, self._paid, self._options.candidates, self._context)
        before = self._simulate(tokens, self._short)["mean"]

        def gain(place: int) -> float:
            after = self._simulate(_with(tokens, [place], 1), self._short)["mean"]
            return float(before - after) / instance.weights[place]

        return max(places, key=gain)

    def _meets_target(self, tokens: Tokens) -> bool:
        problem, cycles, best = self._problem, self._options.cycles, self.best.tokens
        began = time.perf_counter()
        found = self._simulate(tokens, cycles)
        self._mean, self._seconds = found["mean"], min(self._seconds, time.perf_counter() - began)
        self._short = max(found["cycles"] // _SCREENING, 100)
        detail = f"mean {found['mean']:.5g} with {number_text(problem.objective(tokens))}"
        self._context.report(None if best is None else problem.objective(best), detail=detail)
        if found["mean"] > problem.target:
            return False
        if best is None or problem.objective(tokens) < problem.objective(best):
            found = self._simulate(tokens, cycles, bounds=True)
            mean = MeanCycleTime(**{key: found[key] for key in fields_dict(MeanCycleTime)})
            self.best = Marking(tokens, simulation=mean)
        return True

    def _simulate(self, tokens: Tokens, cycles: int | None, *, bounds: bool = False) -> Any:
        graph, options = (
            evolve(self._problem.graph, tokens=tokens),
            {"cycles": cycles, "bounds": bounds},
        )
        found = self._context.call(Analyzer, "mean-cycle-time", graph, options)
        if self._context.should_stop():
            raise _Stopped
        return found


def _with(tokens: Tokens, places: Iterable[int], more: int) -> Tokens:
    chosen = set(places)
    return tuple(count + more * (place in chosen) for place, count in enumerate(tokens))
