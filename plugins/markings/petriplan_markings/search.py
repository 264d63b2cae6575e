"""Annealing on markings and, where they are open, on machine sequences."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from petriplan.jit import warm_up
from petriplan.plugin import Context
from petriplan_markings.arrays import Arrays, arrays_of, gathered, scattered, tiny_arrays
from petriplan_markings.instance import Instance
from petriplan_markings.moves import DRAWS, MOST_ADDED, Walk, take_steps
from petriplan_markings.pushing import State, lower, state_of

_TEMPERATURES = {False: (0.4, 0.1), True: (0.14, 0.05)}
"""The first and the last, in mean weights, without and with swaps, which offer level moves."""
_PATIENCE = 0.99


def anneal(
    instance: Instance, swappable: Sequence[int], moves: int, context: Context
) -> tuple[list[int], list[int]]:
    """The best marking found from the graph's own, and the head of each place with it.

    The weights must be a P-invariant, since the marking still has to be settled. A machine's
    places are `swappable` if its sequence may change.
    """
    graph = instance.graph
    arrays = arrays_of(instance, reordering=bool(swappable))
    if arrays is None or not arrays.weight[arrays.free].any() or not warm_up(context, _exercise):
        return list(graph.tokens), list(graph.heads)
    state = state_of(arrays, gathered(arrays, graph.tokens))
    walk = _walk(arrays, state, swappable)
    random = np.random.default_rng(context.seed)
    weight = float(arrays.weight[arrays.weight > 0].mean())
    hot, cold = _TEMPERATURES[bool(swappable)]
    seconds, progress, done = context.remaining(), 0.0, 0
    while progress < 1 and walk.cost[1] > instance.least_cost and not context.should_stop():
        temperature = weight * hot * (cold / hot) ** progress
        draws = random.random((_batch(arrays), DRAWS))
        take_steps(arrays, state, walk, draws, temperature, _PATIENCE)
        _fold(arrays, state)
        context.report(instance.objective(int(walk.cost[1])))
        done += len(draws)
        # The clock only counts once it is half gone, so that a run with time to spare repeats.
        late = 1 - 2 * context.remaining() / seconds if seconds < np.inf else 0
        progress = max(done / moves, late)
    heads = np.array(graph.heads)
    heads[arrays.place] = walk.best_head
    return scattered(arrays, walk.best_tokens, len(heads)), heads.tolist()


def lowered(instance: Instance, floors: Mapping[int, int], context: Context) -> list[int]:
    """The graph's marking, with each place in turn brought as near to its floor as it can be."""
    tokens = list(instance.graph.tokens)
    arrays = arrays_of(instance)
    if arrays is None or not warm_up(context, _exercise):
        return tokens
    state = state_of(arrays, gathered(arrays, tokens))
    position = {place: index for index, place in enumerate(arrays.place.tolist())}
    places = np.array([position[place] for place in floors], np.int64)
    least = gathered(arrays, [floors.get(place, 0) for place in range(len(tokens))])
    for begin in range(0, len(places), _batch(arrays)):
        if not context.should_stop():
            lower(arrays, state, places[begin : begin + _batch(arrays)], least)
    return scattered(arrays, state.tokens, len(tokens))


def _batch(arrays: Arrays) -> int:
    """The moves between two looks at the clock. Each may visit every place."""
    return min(1_000, 1_000_000 // len(arrays.place) + 1)


def _walk(arrays: Arrays, state: State, swappable: Sequence[int]) -> Walk:
    machine_place = np.zeros_like(state.start)
    machine_place[arrays.tail[~arrays.free]] = np.flatnonzero(~arrays.free)
    may_swap = np.isin(arrays.place, swappable)
    return Walk(
        movable=np.flatnonzero(arrays.free | may_swap),
        swappable=may_swap,
        machine_place=machine_place,
        cost=np.full(2, arrays.weight @ state.tokens),
        best_tokens=state.tokens.copy(),
        best_head=arrays.head.copy(),
        added=np.zeros(MOST_ADDED, np.int64),
    )


def _fold(arrays: Arrays, state: State) -> None:
    """Bring the starts back into the first cycle, before they can overflow."""
    laps = state.start // arrays.period
    state.start[:] -= laps * arrays.period
    state.tokens[:] += laps[arrays.head] - laps[arrays.tail]


def _exercise() -> None:
    arrays = tiny_arrays()
    state = state_of(arrays, np.ones(1, np.int64))
    take_steps(arrays, state, _walk(arrays, state, ()), np.zeros((1, DRAWS)), 1.0, 0.0)
    lower(arrays, state, arrays.place, arrays.place)
