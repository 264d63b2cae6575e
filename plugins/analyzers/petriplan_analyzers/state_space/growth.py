"""Proofs that a net is unbounded: a firing sequence that adds tokens and takes none away."""

from __future__ import annotations

from collections.abc import Sequence
from operator import ge
from random import Random

from petriplan.plugin import Context
from petriplan_analyzers.common import Findings, NumberedNet
from petriplan_analyzers.state_space.graph import Graph
from petriplan_analyzers.state_space.kernels import COVERED, COVERING

_WALK_LENGTH = 500
_WORK_OF_WALKS = 300_000


def growth_in(graph: Graph) -> Findings | None:
    """The growth that the breadth-first search came upon, if any."""
    start, end = graph[COVERED], graph[COVERING]
    if end < 0:
        return None
    sequences = graph.sequence(start), graph.sequence(end, start)
    return _document(graph.net, *sequences, graph.marking(start), graph.marking(end))


def growth_by_walks(net: NumberedNet, context: Context) -> Findings | None:
    """Try a few random walks, which reach depths that a wide graph keeps from the search."""
    if all(sum(effect.values()) <= 0 for effect in net.effects):
        return None
    random, steps = Random(context.seed), _WORK_OF_WALKS // (len(net.places) + len(net.transitions))
    for _ in range(1 + steps // _WALK_LENGTH):
        if found := _walk(net, random, context):
            return found
    return None


def _walk(net: NumberedNet, random: Random, context: Context) -> Findings | None:
    markings, totals, fired = [list(net.marking)], [sum(net.marking)], list[str]()
    while len(fired) < _WALK_LENGTH and not context.should_stop():
        marking = markings[-1].copy()
        needs = enumerate(net.takes)
        enabled = [t for t, takes in needs if all(marking[p] >= n for p, n in takes.items())]
        if not enabled:
            break
        transition = random.choice(enabled)
        for place, change in net.effects[transition].items():
            marking[place] += change
        fired.append(net.transitions[transition])
        markings.append(marking)
        totals.append(sum(marking))
        for step, earlier in enumerate(markings):
            if totals[step] < totals[-1] and all(map(ge, marking, earlier)):
                return _document(net, fired[:step], fired[step:], earlier, marking)
    return None


def _document(
    net: NumberedNet, after: list[str], repeat: list[str], start: Sequence[int], end: Sequence[int]
) -> Findings:
    changes = zip(net.places, start, end, strict=True)
    adds = {place: more - fewer for place, fewer, more in changes if more > fewer}
    return {"after": after, "repeat": repeat, "adds": adds}
