"""The tabu memory, and the choice of one move among those that are offered.

A move that takes a firing past others forbids, for a few iterations, putting any of those pairs
back in their old order. A move to another unit forbids the way back. A forbidden move is still
taken if it promises a new best makespan, or if nothing else is offered.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from petriplan.jit import helper
from petriplan_schedulers.arrays import NEVER, Indices, Numbers, indices, numbers
from petriplan_schedulers.chance import below
from petriplan_schedulers.critical_path.graph import Graph

FORWARD, BACKWARD, ACROSS = range(3)

# The fields of `Memory.state`.
ITERATION, BEST, IMPROVED_AT, ESTIMATE, TIES, FORBIDDEN, FIRING, ANCHOR, MODE, KIND = range(10)


class Memory(NamedTuple):
    """What a search remembers."""

    state: Numbers
    expiry: Indices  # hashed by pair of nodes; a collision only forbids a little more
    random: Numbers
    knobs: Numbers


def new_memory(graph: Graph) -> Memory:
    """Room for the searches in a graph."""
    import os

    knobs = numbers(map(int, os.environ.get("KNOBS", "4,9,4,8,40,1,0,0,1").split(",") + ["0"] * 8))
    return Memory(
        numbers(KIND + 1), indices(2 ** (8 * len(graph.end)).bit_length()), numbers(1), knobs
    )


@helper
def _slot(memory: Memory, first: int, second: int) -> np.uint64:
    return np.uint64(((first * 40503 + second) * 2654435761 >> 16) & (len(memory.expiry) - 1))


@helper
def open_offers(memory: Memory) -> None:
    """Forget the last iteration's choice."""
    memory.state[ESTIMATE] = NEVER
    memory.state[TIES] = memory.state[FORBIDDEN] = 0


@helper
def offer(
    graph: Graph, memory: Memory, estimate: int, firing: int, anchor: int, mode: int, kind: int
) -> None:
    """Consider putting `firing` just after `anchor`. Equal offers have equal chances."""
    state = memory.state
    aspires = estimate < state[BEST] and (
        memory.knobs[8] == 1
        or (memory.knobs[8] == 2 and kind != ACROSS)
        or (memory.knobs[8] == 3 and below(memory.random, 4) == 0)
    )
    if not aspires and _is_forbidden(graph, memory, firing, anchor, kind):
        state[FORBIDDEN] += 1
        if state[TIES] or below(memory.random, state[FORBIDDEN]):
            return
    else:
        state[TIES] = state[TIES] + 1 if estimate == state[ESTIMATE] else 1
        state[ESTIMATE] = estimate
        if state[TIES] > 1 and below(memory.random, state[TIES]):
            return
    state[FIRING], state[ANCHOR], state[MODE], state[KIND] = firing, anchor, mode, kind


@helper
def _is_forbidden(graph: Graph, memory: Memory, firing: int, anchor: int, kind: int) -> bool:
    now = memory.state[ITERATION]
    if memory.knobs[11] and memory.expiry[_slot(memory, firing, firing)] > now:
        return True
    if kind == ACROSS:
        ring = graph.ring[anchor] if anchor < len(graph.order) else anchor
        return bool(memory.expiry[_slot(memory, firing, ring if memory.knobs[5] else firing)] > now)
    other = anchor if kind == FORWARD else graph.after[anchor]
    while other != firing:
        pair = _slot(memory, other, firing) if kind == FORWARD else _slot(memory, firing, other)
        if memory.expiry[pair] > now:
            return True
        if memory.knobs[10] == 2:
            break
        other = graph.before[other] if kind == FORWARD else graph.after[other]
    return False


@helper
def forbid_undoing(graph: Graph, memory: Memory, firing: int, anchor: int, kind: int) -> None:
    """Remember a move that is about to be made."""
    now = memory.state[ITERATION]
    if kind == ACROSS:
        until = now + memory.knobs[2] + below(memory.random, memory.knobs[3])
        memory.expiry[_slot(memory, firing, graph.ring[firing] if memory.knobs[5] else firing)] = (
            until
        )
        return
    if memory.knobs[11]:
        memory.expiry[_slot(memory, firing, firing)] = (
            now + 1 + below(memory.random, memory.knobs[11])
        )
    until = now + memory.knobs[0] + below(memory.random, memory.knobs[1])
    other = anchor if kind == FORWARD else graph.after[anchor]
    while other != firing:
        pair = _slot(memory, firing, other) if kind == FORWARD else _slot(memory, other, firing)
        memory.expiry[pair] = until
        if memory.knobs[10] == 1:
            break
        other = graph.before[other] if kind == FORWARD else graph.after[other]
