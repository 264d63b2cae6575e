"""Moves inside the blocks of a critical path. A block is a run of it on one unit.

Only a move that changes a block's first or last firing can shorten the path. So a firing goes to
either end, or an end goes inside: the neighbourhood known as N7. Each move takes one firing past
a *stretch* of others, and its estimate is the longest path through them afterwards. A stretch's
four figures grow a firing at a time, so that each estimate takes constant time.
"""

from __future__ import annotations

from typing import NamedTuple

from petriplan.jit import helper
from petriplan_schedulers.critical_path.graph import Graph
from petriplan_schedulers.critical_path.memory import BACKWARD, ESTIMATE, FORWARD, Memory, offer
from petriplan_schedulers.critical_path.path import Path
from petriplan_schedulers.unfolding import Problem


class Stretch(NamedTuple):
    """Firings that follow one another on a unit, and the longest paths through them."""

    work: int  # in by the unit, out by the unit
    done: int  # in by a token, out by the unit
    rest: int  # in by the unit, out by a token
    through: int  # in by a token, out by a token


@helper
def _single(path: Path, at: int) -> Stretch:
    ready, work, rest = path.ready[at], path.duration[at], path.rest[at]
    return Stretch(work, ready + work, work + rest, ready + work + rest)


@helper
def _joined(one: Stretch, other: Stretch) -> Stretch:
    return Stretch(
        one.work + other.work,
        max(one.done + other.work, other.done),
        max(one.rest, one.work + other.rest),
        max(one.through, other.through, one.done + other.rest),
    )


@helper
def _estimate(graph: Graph, stretch: Stretch, first: int, last: int) -> int:
    """The longest path through a stretch that stands where the firings `first` to `last` do."""
    free, beyond = graph.end[graph.before[first]], graph.tail[graph.after[last]]
    length: int = max(free + stretch.work, stretch.done) + beyond
    return max(length, free + stretch.rest, stretch.through)


@helper
def offer_block_moves(
    problem: Problem, graph: Graph, path: Path, size: int, memory: Memory
) -> None:
    """Offer the moves of every block. The path's own two ends gain nothing by changing."""
    first = 0
    for last in range(size):
        if last + 1 < size and graph.after[path.firing[last]] == path.firing[last + 1]:
            continue
        if last > first:
            if first > 0:
                _offer_new_first(problem, graph, path, first, last, memory)
            if last + 1 < size and (first == 0 or last > first + 1):
                _offer_new_last(problem, graph, path, first, last, memory)
        first = last + 1


@helper
def _offer_new_first(
    problem: Problem, graph: Graph, path: Path, first: int, last: int, memory: Memory
) -> None:
    inner = _single(path, first + 1)
    _offer_forward(problem, graph, path, first, first + 1, inner, memory)
    for at in range(first + 2, last + 1):
        _offer_backward(
            problem, graph, path, at, first, _joined(_single(path, first), inner), memory
        )
        inner = _joined(inner, _single(path, at))
        _offer_forward(problem, graph, path, first, at, inner, memory)


@helper
def _offer_new_last(
    problem: Problem, graph: Graph, path: Path, first: int, last: int, memory: Memory
) -> None:
    inner = _single(path, last - 1)
    _offer_backward(problem, graph, path, last, last - 1, inner, memory)
    # The moves from end to end change the first firing too, and may have been offered as such.
    for at in range(last - 2, first if first > 0 else -1, -1):
        _offer_forward(problem, graph, path, at, last, _joined(inner, _single(path, last)), memory)
        inner = _joined(_single(path, at), inner)
        _offer_backward(problem, graph, path, last, at, inner, memory)


@helper
def _offer_forward(
    problem: Problem, graph: Graph, path: Path, at: int, to: int, passed: Stretch, memory: Memory
) -> None:
    firing, target = path.firing[at], path.firing[to]
    estimate = _estimate(graph, _joined(passed, _single(path, at)), firing, target)
    if (
        estimate <= memory.state[ESTIMATE]
        # No follower of the firing leads to the target (Balas and Vazacopoulos's test).
        and graph.tail[target] >= path.rest[at]
        and graph.followers.main[firing] != target
        # Where like firings are side by side, moving the nearest does for all.
        and problem.group[firing] != problem.group[path.firing[at + 1]]
    ):
        offer(graph, memory, estimate, firing, target, graph.mode[firing], FORWARD)


@helper
def _offer_backward(
    problem: Problem, graph: Graph, path: Path, at: int, to: int, passed: Stretch, memory: Memory
) -> None:
    firing, target = path.firing[at], path.firing[to]
    estimate = _estimate(graph, _joined(_single(path, at), passed), target, firing)
    if (
        estimate <= memory.state[ESTIMATE]
        and graph.end[target] >= path.ready[at]
        and graph.feeders.main[firing] != target
        and problem.group[firing] != problem.group[path.firing[at - 1]]
    ):
        offer(graph, memory, estimate, firing, graph.before[target], graph.mode[firing], BACKWARD)
