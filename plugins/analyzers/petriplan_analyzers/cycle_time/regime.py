"""The regime that earliest firing settles into (Savi 1994, Result II.3)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from petriplan.plugin import Context
from petriplan_analyzers.cycle_time.engine import LARGEST, Engine, Ticks
from petriplan_analyzers.cycle_time.howard import Rates
from petriplan_analyzers.cycle_time.loops import fire_earliest

_STEPS_PER_BATCH = 500_000


@frozen
class Regime:
    """After `transient` firings, each transition repeats its starts every `period` firings.

    Attributes:
        starts: The first such starts, in ticks: a row for each firing, a column per transition.
    """

    period: int
    transient: int
    starts: NDArray[Any]


def find_regime(
    ticks: Ticks, rates: Rates, order: Sequence[int], cyclicity: int, budget: int, context: Context
) -> Regime | None:
    """Play more and more firings until the regime is proven; None if the budget is too small.

    The future depends on the last firings only, as many as a place has tokens. If those repeat,
    and so does one more period, in which faster parts upstream are left behind, all others will.
    """
    proof = int(ticks.arcs.tokens.max()) + cyclicity
    most, rounds = budget // ticks.size, 2 * (proof + cyclicity)
    while proof + cyclicity <= (rounds := min(rounds, most)):
        starts = _play(ticks, rates, order, rounds, context)
        if starts is None:
            return None
        transient = _transient(starts, rates, cyclicity)
        if rounds - cyclicity - transient >= proof:
            settled = starts[transient : transient + 2 * cyclicity]
            divisors = (k for k in range(1, cyclicity + 1) if cyclicity % k == 0)
            period = next(k for k in divisors if not _transient(settled, rates, k))
            return Regime(period, transient, settled[:period])
        if rounds == most:
            break
        rounds *= 4
    return None


def _play(
    ticks: Ticks, rates: Rates, order: Sequence[int], rounds: int, context: Context
) -> NDArray[Any] | None:
    fits = rounds * int(ticks.arcs.lag.sum()) * int(rates.count.max()) < LARGEST
    engine = Engine(ticks, rounds * len(ticks.places), context, fits=fits)
    starts = engine.vector(np.zeros(rounds * ticks.size, np.int64))
    nodes = engine.vector(np.array(order))
    batch = _STEPS_PER_BATCH // len(ticks.places) + 1
    for begin in range(0, rounds, batch):
        if context.should_stop():
            return None
        engine(fire_earliest)(engine.arcs, nodes, starts, begin, min(begin + batch, rounds))
    return np.asarray(starts, np.int64 if fits else object).reshape(rounds, ticks.size)


def _transient(starts: NDArray[Any], rates: Rates, period: int) -> int:
    """The first firing from which each one is followed, `period` later, at its own rate."""
    gains = (starts[period:] - starts[:-period]) * rates.count
    off = np.flatnonzero((gains != period * rates.time.astype(starts.dtype)).any(axis=1))
    return int(off[-1]) + 1 if len(off) else 0
