"""The analyzer ``sequences``: an order for each machine that the shop leaves open."""

from __future__ import annotations

import random
from typing import Any

from attrs import evolve

from petriplan import InputError, Model, Shop
from petriplan.cyclic import EventGraph, MarkingProblem, event_graph
from petriplan.plugin import Context, exact, number_text
from petriplan_markings import SequenceOptions
from petriplan_markings.following import following
from petriplan_markings.instance import Instance
from petriplan_markings.search import anneal
from petriplan_markings.timetables import dispatched, scheduled

_DISPATCHES = 20
_WORTH_SCHEDULING = 150
_MOVES_PER_PLACE = 3_000


def choose(model: Model, options: SequenceOptions, context: Context) -> dict[str, Any]:
    """Sequences and a marking that reach the target, as ``[cycle]`` takes them.

    The bound holds for any sequences.
    """
    if not isinstance(model, Shop):
        raise InputError("sequences are chosen for a shop, and this is a net")
    graph = event_graph(model)
    least = graph.bottleneck[1]
    target = (least or 1) if options.target is None else exact(options.target)
    if target < least or target <= 0:
        raise InputError(
            f"the target must be above 0 and at least the bottleneck's load, {number_text(least)}"
        )
    carrying = {place for circuit in graph.pallets for place in circuit.places}
    weights = tuple(int(place in carrying) for place in range(len(graph.tails)))
    instance = _first(MarkingProblem(graph=graph, target=target, weights=weights), context)
    # Two operations have only one cyclic order.
    swappable = [p for c in graph.machines if not c.given and c.places[2:] for p in c.places]
    tokens, heads = anneal(instance, swappable, _MOVES_PER_PLACE * len(weights), context)
    reordered = evolve(graph, heads=tuple(heads))
    tokens, _ = Instance(evolve(instance.problem, graph=reordered)).settled(tokens)
    figures = {"objective": instance.cost(tokens), "bound": instance.least_cost}
    return {"target": target, **figures, **_named(graph, heads, tokens)}


def _first(problem: MarkingProblem, context: Context) -> Instance:
    """The best order of a few timetables, as the problem on its graph and marking."""
    graph, target, draw = problem.graph, problem.target, random.Random(context.seed)
    early = context.within(context.remaining() / 6)
    best = following(problem, dispatched(graph, target, draw), context)
    for _ in range(_DISPATCHES):
        if _cost(best) > best.least_cost and not early.should_stop():
            other = following(problem, dispatched(graph, target, draw), early)
            best = min(best, other, key=_cost)
    # Where one pallet on each circuit might do, the cycle is a job shop to finish in time.
    large = len(graph.durations) >= _WORTH_SCHEDULING
    if large and _cost(best) > best.least_cost == len(graph.pallets):
        starts = scheduled(graph, target, context.within(context.remaining() / 2))
        best = min(best, following(problem, starts, context), key=_cost) if starts else best
    return best


def _cost(instance: Instance) -> int:
    return instance.cost(instance.graph.tokens)


def _named(graph: EventGraph, heads: list[int], tokens: list[int]) -> dict[str, Any]:
    """A machine's place keeps its tail through the search, but is named after its head."""
    names = [place.name for place in graph.net.places]
    marking = {names[p]: tokens[p] for circuit in graph.pallets for p in circuit.places}
    sequences: dict[str, list[str]] = {}
    for circuit in graph.machines:
        before = {graph.heads[place]: names[place] for place in circuit.places}
        after = {graph.tails[place]: place for place in circuit.places}
        order = [graph.heads[circuit.places[0]]]
        while len(order) < len(after):
            order.append(heads[after[order[-1]]])
        sequences[circuit.machine] = [graph.net.transitions[step].name for step in order]
        marking |= {before[heads[place]]: tokens[place] for place in circuit.places}
    return {"sequences": sequences, "marking": {place: n for place, n in marking.items() if n}}
