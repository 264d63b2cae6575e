"""The inner loops of the exact analysis, in whole ticks.

They allocate nothing and call nothing of ours, so the same code runs compiled on arrays, or as
Python on lists, whose integers cannot overflow.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias

Vector: TypeAlias = Any
"""A list of integers, or an array of them."""


class Arcs(NamedTuple):
    """The places, and a loop of one token on each transition, which never overlaps itself.

    Those that leave transition t are ``first[t]`` to ``first[t + 1] - 1``.
    """

    first: Vector
    tail: Vector
    head: Vector
    lag: Vector
    tokens: Vector


class Policy(NamedTuple):
    """One arc into each transition. Followed backwards, these arcs end in a circuit.

    Attributes:
        time: That circuit's cycle time is ``time / count``, in lowest terms.
        start: When the transition starts relative to that circuit, times `count`.
        order: The transitions: a root for each circuit, then each after the tail of its arc.
        stack: Room to work in.
    """

    arc: Vector
    time: Vector
    count: Vector
    start: Vector
    order: Vector
    stack: Vector


def rate_circuits(arcs: Arcs, policy: Policy) -> int:
    """Give each circuit of the policy its cycle time, at its first transition, which starts at 0.

    A circuit that stays keeps that root, so that starts only rise and the iteration ends.
    Returns the root of the slowest circuit. All but the roots get a `count` of 0.
    """
    arc, time, count, start, _, walk = policy
    _, tail, _, lag, tokens = arcs
    for node in range(len(arc)):
        count[node], walk[node] = 0, -1
    slowest = -1
    for origin in range(len(arc)):
        node = origin
        while walk[node] < 0:
            walk[node] = origin
            node = tail[arc[node]]
        if walk[node] != origin:
            continue
        root, total, held, at = node, lag[arc[node]], tokens[arc[node]], tail[arc[node]]
        while at != node:
            root, total, held = min(root, at), total + lag[arc[at]], held + tokens[arc[at]]
            at = tail[arc[at]]
        common = math.gcd(total, held)
        time[root], count[root], start[root] = total // common, held // common, 0
        if slowest < 0 or time[root] * count[slowest] > time[slowest] * count[root]:
            slowest = root
    return slowest


def spread(arcs: Arcs, policy: Policy, slowest: int) -> None:
    """Pass cycle times and starts from the roots along the policy's arcs, and fill in `order`."""
    arc, time, count, start, order, stack = policy
    _, tail, _, lag, tokens = arcs
    order[0], done = slowest, 1
    for node in range(len(arc)):
        if count[node] and node != slowest:
            order[done], done = node, done + 1
    for origin in range(len(arc)):
        node, depth = origin, 0
        while not count[node]:
            stack[depth], depth = node, depth + 1
            node = tail[arc[node]]
        for step in range(depth - 1, -1, -1):
            before, node = node, stack[step]
            time[node], count[node] = time[before], count[before]
            start[node] = (
                start[before] + lag[arc[node]] * count[node] - tokens[arc[node]] * time[node]
            )
            order[done], done = node, done + 1


def improve(arcs: Arcs, policy: Policy) -> bool:
    """Switch to each arc that brings a longer cycle time or, at the same one, a later start.

    A longer cycle time is passed on at once, so that it crosses a long graph in one sweep.
    """
    arc, time, count, start, order, stack = policy
    first, _, head, lag, tokens = arcs
    changed = False
    for origin in order:
        stack[0], depth = origin, 1
        while depth:
            depth -= 1
            node = stack[depth]
            for out in range(first[node], first[node + 1]):
                to = head[out]
                slower = time[node] * count[to] - time[to] * count[node]
                ready = start[node] + lag[out] * count[node] - tokens[out] * time[node]
                if slower > 0 or (slower == 0 and ready > start[to]):
                    arc[to], time[to], count[to], start[to] = out, time[node], count[node], ready
                    changed = True
                    if slower > 0:
                        stack[depth], depth = to, depth + 1
    return changed


def fire_earliest(arcs: Arcs, order: Vector, starts: Vector, begin: int, end: int) -> None:
    """Play firings `begin` to `end` - 1 of every transition, each as soon as it can start.

    ``starts[k * len(order) + t]`` is firing k of transition t, and is 0 until a token delays it.
    """
    first, _, head, lag, tokens = arcs
    size = len(order)
    rounds = len(starts) // size
    for firing in range(begin, end):
        for node in order:
            now = starts[firing * size + node]
            for out in range(first[node], first[node + 1]):
                if firing + tokens[out] < rounds:
                    served = (firing + tokens[out]) * size + head[out]
                    starts[served] = max(starts[served], now + lag[out])
