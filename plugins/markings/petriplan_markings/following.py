"""Machine sequences and a marking that follow a timetable as closely as the target allows."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from petriplan import Exact
from petriplan.cyclic import EventGraph, MarkingProblem, ample_marking
from petriplan.plugin import Context
from petriplan_markings.instance import Instance
from petriplan_markings.search import lowered


def following(
    problem: MarkingProblem, starts: Sequence[Exact | float], context: Context
) -> Instance:
    """The problem on the graph with a timetable's order, and with a marking for that order."""
    graph = _reordered(problem.graph, [start % problem.target for start in starts])
    laps = [int(start // problem.target) for start in starts]
    # The parts keep their pace if they can. Then each circuit gives up its idle pallets.
    carrying = (place for circuit in graph.pallets for place in circuit.places[1:])
    floors = {place: laps[graph.heads[place]] - laps[graph.tails[place]] for place in carrying}
    floors |= {c.places[0]: -max(laps) - len(c.places) for c in graph.pallets}
    ample = ample_marking(graph, problem.target)
    tokens = [max(count, floors.get(place, 0)) for place, count in enumerate(ample)]
    start = Instance(evolve(problem, graph=evolve(graph, tokens=tuple(tokens))))
    tokens = lowered(start, floors, context)
    return Instance(evolve(problem, graph=evolve(graph, tokens=tuple(tokens))))


def _reordered(graph: EventGraph, phases: Sequence[Exact | float]) -> EventGraph:
    """Each machine begins with its first phase. Its places keep their tails, not their heads."""
    heads, machines = list(graph.heads), []
    for circuit in graph.machines:
        order = [graph.heads[place] for place in circuit.places]
        if circuit.given:
            first = order.index(min(order, key=phases.__getitem__))
            order = order[first:] + order[:first]
        else:  # A unit of the machine does its share of one cycle, then the next share of the next.
            order.sort(key=lambda step: (phases[step], graph.durations[step]))
            shares = range(min(circuit.units, len(order)))
            order = [step for share in shares for step in order[share :: circuit.units]]
        after = {graph.tails[place]: place for place in circuit.places}
        places = tuple(after[order[index - 1]] for index in range(len(order)))
        for place, step in zip(places, order, strict=True):
            heads[place] = step
        machines.append(evolve(circuit, places=places))
    return evolve(graph, heads=tuple(heads), machines=tuple(machines))
