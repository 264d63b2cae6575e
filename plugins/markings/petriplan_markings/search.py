"""Annealing on markings and, where they are open, on machine sequences."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from petriplan.jit import warm_up
from petriplan.plugin import Context
from petriplan_markings.arrays import Arrays, Ints, arrays_of, gathered, scattered, tiny_arrays
from petriplan_markings.instance import Instance
from petriplan_markings.moves import DRAWS, State, schedule, walk

_BATCH = 1_000
_HOT, _COLD = 0.4, 0.1


def anneal(
    instance: Instance, swappable: Sequence[int], moves: int, context: Context
) -> tuple[list[int], list[int]]:
    """The best marking found from the graph's own, and the head of each place with it.

    The weights must be a P-invariant, since the marking still has to be settled. A machine's
    places are `swappable` if its sequence may change.
    """
    graph = instance.graph
    arrays = arrays_of(instance, reordering=bool(swappable))
    if arrays is None or not arrays.weight.any() or not warm_up(context, _exercise):
        return list(graph.tokens), list(graph.heads)
    state = _state(arrays, gathered(arrays, graph.tokens))
    movable = np.flatnonzero(arrays.free | np.isin(arrays.place, swappable))
    random = np.random.default_rng(context.seed)
    weight = float(arrays.weight[arrays.weight > 0].mean())
    seconds, progress, done = context.remaining(), 0.0, 0
    while (
        progress < 1
        and len(movable)
        and state.cost[1] > instance.least_cost
        and not context.should_stop()
    ):
        temperature = weight * _HOT * (_COLD / _HOT) ** progress
        walk(arrays, state, movable, random.random((_BATCH, DRAWS)), temperature)
        _fold(arrays, state)
        context.report(instance.objective(int(state.cost[1])))
        # The clock only counts once it is half gone, so that a run with time to spare repeats.
        done += _BATCH
        progress = max(
            done / moves, 1 - 2 * context.remaining() / seconds if seconds < np.inf else 0
        )
    heads = np.array(graph.heads)
    heads[arrays.place] = state.best_head
    return scattered(arrays, state.best_tokens, len(heads)), heads.tolist()


def _state(arrays: Arrays, tokens: Ints) -> State:
    start, machine_place, push, cause = np.zeros((4, len(arrays.first) - 1), np.int64)
    machine_place[arrays.tail[~arrays.free]] = np.flatnonzero(~arrays.free)
    cost = np.full(2, arrays.weight @ tokens)
    state = State(
        tokens, start, machine_place, cost, tokens.copy(), arrays.head.copy(), push, cause
    )
    while not schedule(arrays, state):
        pass
    return state


def _fold(arrays: Arrays, state: State) -> None:
    """Bring the starts back into the first cycle, before they can overflow."""
    laps = state.start // arrays.period
    state.start[:] -= laps * arrays.period
    state.tokens[:] += laps[arrays.head] - laps[arrays.tail]


def _exercise() -> None:
    arrays = tiny_arrays()
    walk(arrays, _state(arrays, np.ones(1, np.int64)), arrays.place, np.zeros((1, DRAWS)), 1.0)
