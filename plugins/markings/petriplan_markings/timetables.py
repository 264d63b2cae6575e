"""Timetables for one cycle of a shop, from which first machine sequences are read.

Neither has to repeat exactly at the target: pallets make up for where it does not.
"""

from __future__ import annotations

import heapq
import random

import networkx as nx
from attrs import evolve

from petriplan import Exact, Net, Place, Schedule
from petriplan.cyclic import EventGraph
from petriplan.plugin import Context, Group, Scheduler, Workload

_CYCLES = 10
_ITERATIONS = 200_000


def scheduled(graph: EventGraph, target: Exact, context: Context) -> list[Exact]:
    """The starts of one cycle by itself, as a job shop; nothing if no schedule is found.

    If it ends within the target, one pallet on each circuit is enough.
    """
    names = {graph.net.places[p].name for c in graph.pallets for p in c.places[1:]}
    transitions = [
        evolve(
            transition,
            takes={place: 1 for place in transition.takes if place in names},
            gives={place: 1 for place in transition.gives if place in names},
            operation=transition.name,
        )
        for transition in graph.net.transitions
    ]
    places = (Place(p.name, 0, p.delay) for p in graph.net.places if p.name in names)
    workload = Workload(
        net=Net(tuple(places), tuple(transitions)),
        groups=tuple(Group((transitions[t],), 1) for t in nx.topological_sort(_flows(graph))),
        units={circuit.machine: circuit.units for circuit in graph.machines},
        good_enough=target,
    )
    search = context.within(workers=1, quiet=True)
    schedule: Schedule = search.call(
        Scheduler, "critical-path", workload, {"iterations": _ITERATIONS}
    )
    starts = {task.operation: task.start for task in schedule.tasks}
    return [starts[transition.name] for transition in transitions] if starts else []


def dispatched(graph: EventGraph, target: Exact, draw: random.Random) -> list[float]:
    """The starts of a middle cycle, with units launched evenly and queues served in order."""
    flows = _flows(graph)
    units = list(nx.weakly_connected_components(flows))
    draw.shuffle(units)
    arrivals = [
        ((cycle + rank / len(units)) * float(target), cycle, step)
        for cycle in range(_CYCLES)
        for rank, unit in enumerate(units)
        for step in unit
        if not flows.pred[step]
    ]
    heapq.heapify(arrivals)
    free = {c.machine: [0.0] * min(c.units, _CYCLES * len(c.places)) for c in graph.machines}
    parts: dict[tuple[int, int], list[float]] = {}
    starts = [0.0] * len(flows)
    while arrivals:
        time, cycle, step = heapq.heappop(arrivals)
        transition = graph.net.transitions[step]
        if transition.machine is not None:
            time = max(time, free[transition.machine][0])
            heapq.heapreplace(free[transition.machine], time + float(transition.duration))
        if cycle == _CYCLES // 2:
            starts[step] = time
        for taker, flow in flows.succ[step].items():
            parts.setdefault((cycle, taker), []).append(time + flow["lag"])
            if len(parts[cycle, taker]) == len(flows.pred[taker]):
                heapq.heappush(arrivals, (max(parts.pop((cycle, taker))), cycle, taker))
    return starts


def _flows(graph: EventGraph) -> nx.DiGraph:
    """The transitions, and the parts that pass between them."""
    flows = nx.DiGraph()
    flows.add_nodes_from(range(len(graph.durations)))
    for place in (place for circuit in graph.pallets for place in circuit.places[1:]):
        flows.add_edge(graph.tails[place], graph.heads[place], lag=float(graph.lags[place]))
    return flows
