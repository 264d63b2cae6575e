"""The analyzer ``sequences``: an order for each machine that the shop leaves open."""

from __future__ import annotations

from typing import Any

from attrs import evolve

from petriplan import InputError, Model, Shop
from petriplan.cyclic import MarkingProblem, ample_marking, event_graph
from petriplan.plugin import Context, exact, number_text
from petriplan_markings import SequenceOptions
from petriplan_markings.instance import Instance
from petriplan_markings.search import anneal

_MOVES_PER_PLACE = 3_000


def choose(model: Model, options: SequenceOptions, context: Context) -> dict[str, Any]:
    """Sequences and a marking that reach the target, as ``[cycle]`` takes them."""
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
    graph = evolve(graph, tokens=ample_marking(graph, target))
    problem = MarkingProblem(graph=graph, target=target, weights=weights)
    # Two operations have only one cyclic order.
    swappable = [p for c in graph.machines if not c.given and c.places[2:] for p in c.places]
    tokens, heads = anneal(Instance(problem), swappable, _MOVES_PER_PLACE * len(weights), context)
    reordered = evolve(problem, graph=evolve(graph, heads=tuple(heads)))
    tokens, _ = Instance(reordered).settled(tokens)

    names = [place.name for place in graph.net.places]
    marking = {names[place]: tokens[place] for place in sorted(carrying)}
    sequences: dict[str, list[str]] = {}
    for circuit in graph.machines:
        # A machine's place keeps its tail through the swaps, but is named after its head.
        named = {graph.heads[place]: names[place] for place in circuit.places}
        onward = {graph.tails[place]: place for place in circuit.places}
        order = [graph.heads[circuit.places[0]]]
        while len(order) < len(onward):
            order.append(heads[onward[order[-1]]])
        sequences[circuit.machine] = [graph.net.transitions[step].name for step in order]
        marking |= {named[heads[place]]: tokens[place] for place in circuit.places}
    return {
        "target": target,
        "objective": problem.objective(tokens),
        "sequences": sequences,
        "marking": {place: count for place, count in marking.items() if count},
    }
