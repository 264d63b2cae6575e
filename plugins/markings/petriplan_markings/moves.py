"""The moves of the local search, on a marking together with a periodic schedule that proves it."""

from __future__ import annotations

import heapq
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from petriplan.jit import helper, kernel
from petriplan_markings.arrays import Arrays, Ints

MOST_ADDED = 4
DRAWS = MOST_ADDED + 2
"""The random numbers of one move: its place, its acceptance, and one for each added token."""


class State(NamedTuple):
    """Where the search is. Swaps also change the heads of the arrays.

    Attributes:
        machine_place: The place of its machine's circuit that leaves each transition.
        cost: That of `tokens`, and that of `best_tokens` with `best_head`.
        push: Room for how far each transition must be delayed.
        cause: Room for the place that delays it.
    """

    tokens: Ints
    start: Ints
    machine_place: Ints
    cost: Ints
    best_tokens: Ints
    best_head: Ints
    push: Ints
    cause: Ints


@kernel
def walk(
    arrays: Arrays, state: State, movable: Ints, draws: NDArray[np.float64], temperature: float
) -> None:
    """Make a move for each row of `draws`, on one of the `movable` places.

    A free place loses a token; a machine's place has the next two operations swapped. Tokens are
    then added to the circuits that this breaks, as far as Metropolis's rule allows.
    """
    added = np.empty(MOST_ADDED, np.int64)
    for draw in draws:
        place = broken = movable[int(draw[0] * len(movable))]
        allowed = -temperature * math.log(1 - draw[1])
        if arrays.free[place]:
            state.tokens[place] -= 1
            change = -arrays.weight[place]
        else:
            broken, change = _swap(arrays, state, place), 0
        count, holds = 0, _make_room(arrays, state, broken)
        while not holds and count < MOST_ADDED:
            other = _place_on_circuit(arrays, state, broken, draw[2 + count])
            if other < 0 or change + arrays.weight[other] > allowed:
                break
            state.tokens[other] += 1
            added[count], count, change = other, count + 1, change + arrays.weight[other]
            holds = _make_room(arrays, state, broken)
        if holds:
            _accept(arrays, state, change)
            continue
        for index in range(count):
            state.tokens[added[index]] -= 1
        if arrays.free[place]:
            state.tokens[place] += 1
        else:
            _swap(arrays, state, place)


@kernel
def _make_room(arrays: Arrays, state: State, broken: int) -> bool:
    """Delay transitions, most delayed first, until the one `broken` place holds again.

    If the delay comes round to the place's own tail, nothing changes, and `cause` has the circuit.
    """
    late, origin = -_slack(arrays, state, broken), arrays.head[broken]
    if late <= 0:
        return True
    push, cause = state.push, state.cause
    push.fill(0)
    push[origin], cause[origin] = late, broken
    if origin == arrays.tail[broken]:
        return False
    heap = [(-late, origin)]
    while heap:
        key, node = heapq.heappop(heap)
        if -key < push[node]:
            continue
        for place in range(arrays.first[node], arrays.first[node + 1]):
            head, late = arrays.head[place], -key - _slack(arrays, state, place)
            if late > push[head]:
                push[head], cause[head] = late, place
                if head == arrays.tail[broken]:
                    return False
                heapq.heappush(heap, (-late, head))
    for node in range(len(push)):
        state.start[node] += push[node]
    return True


@helper
def _slack(arrays: Arrays, state: State, place: int) -> int:
    wait = state.start[arrays.head[place]] - state.start[arrays.tail[place]] - arrays.lag[place]
    slack: int = wait + arrays.period * state.tokens[place]
    return slack


@helper
def _place_on_circuit(arrays: Arrays, state: State, broken: int, draw: float) -> int:
    """A random free place of the circuit that `_make_room` met, other than `broken`; or -1."""
    count, place = 0, state.cause[arrays.tail[broken]]
    while place != broken:
        count += arrays.free[place]
        place = state.cause[arrays.tail[place]]
    left, place = int(draw * count), state.cause[arrays.tail[broken]]
    while place != broken:
        left -= arrays.free[place]
        if left < 0:
            return int(place)
        place = state.cause[arrays.tail[place]]
    return -1


@helper
def _swap(arrays: Arrays, state: State, ab: int) -> int:
    """Turn a machine's a → b → c → d into a → c → b → d, and return the place c → b.

    The circuit keeps its tokens, and the other two places still hold. Doing it again undoes it.
    """
    head, tokens = arrays.head, state.tokens
    bc = state.machine_place[head[ab]]
    cd = state.machine_place[head[bc]]
    head[ab], head[bc], head[cd] = head[bc], head[cd], head[ab]
    between = tokens[bc]
    tokens[ab], tokens[bc], tokens[cd] = tokens[ab] + between, tokens[cd] + between, -between
    return int(cd)


@helper
def _accept(arrays: Arrays, state: State, change: int) -> None:
    state.cost[0] += change
    if state.cost[0] < state.cost[1]:
        state.cost[1] = state.cost[0]
        for place in range(len(state.tokens)):
            state.best_tokens[place] = state.tokens[place]
            state.best_head[place] = arrays.head[place]


@kernel
def schedule(arrays: Arrays, state: State) -> bool:
    """One sweep towards start times for the state's marking. Returns whether they all hold."""
    holds = True
    for place in range(len(state.tokens)):
        slack = _slack(arrays, state, place)
        if slack < 0:
            state.start[arrays.head[place]] -= slack
            holds = False
    return holds
