"""The properties of section II.4, from as much of the reachability graph as the limits allow."""

from __future__ import annotations

from collections.abc import Mapping

from attrs import define

from petriplan import InputError, Model, Net, Place, Transition
from petriplan.cyclic import net_of
from petriplan.jit import warm_up
from petriplan.plugin import Context, unknown
from petriplan_analyzers.common import Findings, LimitReached, NumberedNet, outcome
from petriplan_analyzers.options import StateSpaceOptions
from petriplan_analyzers.state_space import kernels
from petriplan_analyzers.state_space.components import Terminals, terminals
from petriplan_analyzers.state_space.graph import Graph
from petriplan_analyzers.state_space.growth import growth_by_walks, growth_in

# An unbounded net is explored this far, for the sake of a deadlock or a conflict nearby.
_STATES_IF_UNBOUNDED = 10_000
_STATES_BEFORE_WALKS = 500_000
_KEYS = (
    "states", "edges", "bounded", "max_tokens_in_place", "deadlock", "dead_markings", "live",
    "liveness", "reversible", "home_states", "persistent",
)  # fmt: skip


@define
class _Stop:
    """How a search ended: at which limit, and with the target's state and growth, if met."""

    limit: str | None = None
    target: int | None = None
    growth: Findings | None = None


def analyze(model: Model, options: StateSpaceOptions, context: Context) -> Findings:
    """Explore a net. What is not proven is None, and evidence is listed where there is some."""
    net = NumberedNet.of(net_of(model))
    target = None if options.target is None else _marking(net, options.target)
    findings: Findings = dict.fromkeys([*_KEYS, *(() if target is None else ("reachable",))])
    try:
        graph = new_graph(net, options, context)
    except LimitReached as reached:
        return outcome(reached.name) | {"explored": 0} | findings
    stop = _explore(graph, target, context)
    findings |= _deadlocks(graph) | _persistence(graph)
    if stop.growth:
        findings |= {"bounded": False, "growth": stop.growth}
    if stop.target is not None:
        findings |= {"reachable": True, "target_sequence": graph.sequence(stop.target)}
    elif target is not None and graph.finished:
        findings["reachable"] = False
    if graph.finished:
        findings |= _size(graph)
        try:
            findings |= _long_run(graph, terminals(graph, context))
        except LimitReached as reached:
            stop.limit = reached.name
    return outcome(stop.limit) | {"explored": graph[kernels.STORED]} | findings


def new_graph(net: NumberedNet, options: StateSpaceOptions, context: Context) -> Graph:
    """The graph of the initial marking alone, once the kernels are compiled."""
    if not warm_up(context, _exercise):
        raise LimitReached("interrupted")
    return Graph(net, options, context)


def _exercise() -> None:
    net = NumberedNet.of(Net((Place("p", 1),), (Transition("t", {"p": 1}),)))
    context = Context()
    graph = Graph(net, StateSpaceOptions(), context)
    _explore(graph, None, context)
    terminals(graph, context)


def _marking(net: NumberedNet, tokens: Mapping[str, int]) -> list[int]:
    places = dict.fromkeys(net.places, 0)
    for place, count in tokens.items():
        if place not in places:
            raise InputError(f"target: {unknown('place', place, places)}")
        if count < 0:
            raise InputError(f"target: the tokens of {place!r} must be 0 or more, not {count}")
    return list((places | dict(tokens)).values())


def _explore(graph: Graph, target: list[int] | None, context: Context) -> _Stop:
    stop, searched, has_walked = _Stop(), 0, False
    while True:
        stored = graph[kernels.STORED]
        if target is not None and stop.target is None:
            stop.target, searched = graph.find(target, searched), stored
        if graph.finished:
            return stop
        stop.growth = stop.growth or growth_in(graph)
        if not stop.growth and not has_walked and (stop.limit or stored >= _STATES_BEFORE_WALKS):
            stop.growth, has_walked = growth_by_walks(graph.net, context), True
        is_settled = stop.growth and (target is None or stop.target is not None)
        if is_settled and stored >= _STATES_IF_UNBOUNDED:
            stop.limit = "unbounded"
        if stop.limit:
            return stop
        try:
            graph.advance()
        except LimitReached as reached:
            stop.limit = reached.name


def _size(graph: Graph) -> Findings:
    states = graph[kernels.STORED]
    return {
        "states": states,
        "edges": int(graph.store.offsets[states]),
        "bounded": True,
        "max_tokens_in_place": max(graph.peaks(), default=0),
    }


def _deadlocks(graph: Graph) -> Findings:
    dead = graph.dead_states()
    if not dead.size:
        has_source = not all(graph.net.takes)
        return {"deadlock": False, "dead_markings": 0} if graph.finished or has_source else {}
    nearest = int(dead[0])
    return {
        "deadlock": True,
        "dead_markings": len(dead) if graph.finished else None,
        "live": not graph.net.transitions,
        "reversible": nearest == 0,
        "deadlock_sequence": graph.sequence(nearest),
        "deadlock_marking": _tokens(graph, nearest),
    }


def _persistence(graph: Graph) -> Findings:
    if graph[kernels.CONFLICT] < 0:
        return {"persistent": True} if graph.finished or not any(graph.threatens) else {}
    conflict = {
        "after": graph.sequence(graph[kernels.CONFLICT]),
        "firing": graph.net.transitions[graph[kernels.WINNER]],
        "disables": graph.net.transitions[graph[kernels.LOSER]],
    }
    return {"persistent": False, "conflict": conflict}


def _long_run(graph: Graph, found: Terminals) -> Findings:
    levels = zip(graph.net.transitions, found.live, graph.store.fired, strict=True)
    homes = found.home_states
    return {
        "live": bool(found.live.all()),
        "liveness": {
            name: "live" if live else "quasi-live" if fired else "dead"
            for name, live, fired in levels
        },
        "reversible": len(homes) == graph[kernels.STORED],
        "home_states": len(homes),
    } | ({"home_marking": _tokens(graph, int(homes.min()))} if homes.size else {})


def _tokens(graph: Graph, state: int) -> dict[str, int]:
    return {p: n for p, n in zip(graph.net.places, graph.marking(state), strict=True) if n}
