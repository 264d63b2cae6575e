"""Path relinking: a start between two good schedules, which keeps all that they agree on."""

from __future__ import annotations

import os

import numpy as np

from petriplan.jit import kernel
from petriplan_schedulers.arrays import Numbers
from petriplan_schedulers.chance import below, generator
from petriplan_schedulers.unfolding import Timing

KIND = os.environ.get("RELINK", "blend")


def between(one: Timing, other: Timing, random: np.random.Generator) -> Timing:
    """Start times that follow `one` in some parts of the period, and `other` in the rest."""
    span = max(one.makespan, other.makespan, 1)
    size = len(one.start)
    if KIND == "walk":
        order = np.argsort(one.start, kind="stable")
        rank = np.argsort(np.argsort(other.start, kind="stable"))
        total = _walk(
            order, rank, np.abs(rank[order] - np.arange(size)).sum() // 3, generator(random)
        )
        start = np.argsort(order) * span // size
        return Timing(span, start, np.where(random.random(size) < 0.5, one.mode, other.mode))
    if KIND == "blend":
        weights = np.full(1, random.uniform(0.35, 0.65))
    elif KIND == "zones":
        weights = random.uniform(0.02, 0.98, 4)
    else:
        weights = np.full(12, 0.05)
        weights[: random.integers(3, 10)] = 0.95
    edges = np.linspace(0, span, len(weights) + 1)
    gained = np.concatenate(([0], np.cumsum(weights * np.diff(edges))))
    start = np.interp(one.start, edges, gained) + np.interp(other.start, edges, edges - gained)
    share = weights[np.minimum((start * len(weights) / span).astype(int), len(weights) - 1)]
    mode = np.where(random.random(size) < share, one.mode, other.mode)
    return Timing(span, start.astype(np.int64), mode)


@kernel
def _walk(order: Numbers, rank: Numbers, steps: int, random: Numbers) -> None:
    for _ in range(steps * 30):
        at = below(random, len(order) - 1)
        if rank[order[at]] > rank[order[at + 1]]:
            order[at], order[at + 1] = order[at + 1], order[at]
            steps -= 1
            if steps <= 0:
                return
