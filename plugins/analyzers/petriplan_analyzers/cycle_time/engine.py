"""An event graph in whole ticks, and the choice between compiled and plain Python loops."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from petriplan import Exact
from petriplan.cyclic import EventGraph
from petriplan.plugin import Context
from petriplan_analyzers.cycle_time import loops
from petriplan_analyzers.cycle_time.loops import Arcs, Policy, Vector

F = TypeVar("F", bound=Callable[..., Any])

LARGEST = 2**61
WORTH_COMPILING = 1_000_000
"""The steps of a Python loop that take as long as loading Numba."""


class Ticks:
    """The arcs of a graph as arrays: of 64 bits if no sum can overflow, or else of Python integers.

    Attributes:
        places: The place that each arc stands for, or -1 for a transition's own loop.
    """

    def __init__(self, graph: EventGraph) -> None:
        size, ticks = len(graph.durations), graph.ticks
        lags = [*graph.lags, *graph.durations]
        if not isinstance(total := sum(lags), int):
            lags = [int(lag * ticks) for lag in lags]
        tokens = [*graph.tokens, *[1] * size]
        kind = np.int64 if (total * ticks + 1) * sum(tokens) < LARGEST else object
        nodes = np.arange(size)
        tail = np.concatenate((np.array(graph.tails, np.int64), nodes))
        head = np.concatenate((np.array(graph.heads, np.int64), nodes))
        order = np.argsort(tail, kind="stable")
        first = np.searchsorted(tail[order], np.arange(size + 1))
        self.size = size
        self.places = np.where(order < len(graph.tails), order, -1)
        self.arcs = Arcs(
            first,
            tail[order],
            head[order],
            np.array(lags, kind)[order],
            np.array(tokens, kind)[order],
        )


class Engine:
    """Runs the loops compiled if there is enough `work` and the numbers fit, or else as Python."""

    def __init__(self, ticks: Ticks, work: int, context: Context, *, fits: bool = True) -> None:
        self.compiled = fits and ticks.arcs.lag.dtype != object and work > WORTH_COMPILING
        if self.compiled:
            with context.starting_up():
                from petriplan.jit import warm_up
            self.compiled = warm_up(context, _exercise)
        self.arcs = Arcs(*map(self.vector, ticks.arcs))

    def vector(self, values: NDArray[Any]) -> Vector:
        """An array in the form that the loops take."""
        return values if self.compiled else values.tolist()

    def __call__(self, loop: F) -> F:
        return _compiled(loop) if self.compiled else loop


def in_time(ticks: int, per_unit: int) -> Exact:
    """Ticks as a time."""
    return Fraction(ticks, per_unit) if ticks % per_unit else ticks // per_unit


@cache
def _compiled(loop: Callable[..., Any]) -> Any:
    from petriplan.jit import kernel

    return kernel(loop)


def _exercise() -> None:
    arcs = Arcs(*(np.array(values) for values in ([0, 1], [0], [0], [1], [1])))
    policy = Policy(*np.zeros((len(Policy._fields), 1), np.int64))
    _compiled(loops.spread)(arcs, policy, _compiled(loops.rate_circuits)(arcs, policy))
    _compiled(loops.improve)(arcs, policy)
    _compiled(loops.fire_earliest)(arcs, policy.order, policy.start, 0, 1)
