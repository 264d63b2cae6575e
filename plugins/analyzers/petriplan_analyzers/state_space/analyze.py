"""The properties of section II.4, from as much of the reachability graph as the limits allow."""

from __future__ import annotations

from collections.abc import Mapping

from petriplan import InputError, Model, Net, Place, Transition
from petriplan.cyclic import net_of
from petriplan.jit import warm_up
from petriplan.plugin import Context, unknown
from petriplan_analyzers.common import Findings, LimitReached, NumberedNet, outcome
from petriplan_analyzers.options import StateSpaceOptions
from petriplan_analyzers.state_space import kernels
from petriplan_analyzers.state_space.components import Terminals, terminals
from petriplan_analyzers.state_space.graph import Graph

# An unbounded net is explored this far, for the sake of a deadlock or a conflict nearby.
_STATES_IF_UNBOUNDED = 10_000
_KEYS = (
    "states", "edges", "bounded", "max_tokens_in_place", "deadlock", "dead_markings", "live",
    "liveness", "reversible", "home_states", "persistent",
)  # fmt: skip


def analyze(model: Model, options: StateSpaceOptions, context: Context) -> Findings:
    """Explore a net. What is not proven is None, and evidence is listed where there is some."""
    net = NumberedNet.of(net_of(model))
    target = None if options.target is None else _marking(net, options.target)
    findings: Findings = dict.fromkeys([*_KEYS, *(() if target is None else ("reachable",))])
    try:
        graph = new_graph(net, options, context)
    except LimitReached as reached:
        return outcome(reached.name) | {"explored": 0} | findings
    limit, found = _explore(graph, target)
    findings |= _deadlocks(graph) | _persistence(graph) | _boundedness(graph)
    if found is not None:
        findings |= {"reachable": True, "target_sequence": graph.sequence(found)}
    elif target is not None and graph.finished:
        findings["reachable"] = False
    if graph.finished:
        try:
            findings |= _long_run(graph, terminals(graph, context))
        except LimitReached as reached:
            limit = reached.name
    return outcome(limit) | {"explored": graph[kernels.STORED]} | findings


def new_graph(net: NumberedNet, options: StateSpaceOptions, context: Context) -> Graph:
    """The graph of the initial marking alone, once the kernels are compiled."""
    if not warm_up(context, _exercise):
        raise LimitReached("interrupted")
    return Graph(net, options, context)


def _exercise() -> None:
    net = NumberedNet.of(Net((Place("p", 1),), (Transition("t", {"p": 1}),)))
    context = Context()
    graph = Graph(net, StateSpaceOptions(), context)
    _explore(graph, None)
    terminals(graph, context)


def _marking(net: NumberedNet, tokens: Mapping[str, int]) -> list[int]:
    places = dict.fromkeys(net.places, 0)
    for place, count in tokens.items():
        if place not in places:
            raise InputError(f"target: {unknown('place', place, places)}")
        if count < 0:
            raise InputError(f"target: the tokens of {place!r} must be 0 or more, not {count}")
    return list((places | dict(tokens)).values())


def _explore(graph: Graph, target: list[int] | None) -> tuple[str | None, int | None]:
    """The limit that ended the search, if any, and the state of the target, if it was met."""
    limit, found, searched = None, None, 0
    while True:
        if target is not None and found is None:
            found, searched = graph.find(target, searched), graph[kernels.STORED]
        if limit or graph.finished:
            return limit, found
        is_settled = graph[kernels.COVERING] >= 0 and (target is None or found is not None)
        if is_settled and graph[kernels.STORED] >= _STATES_IF_UNBOUNDED:
            return "unbounded", found
        try:
            graph.advance()
        except LimitReached as reached:
            limit = reached.name


def _boundedness(graph: Graph) -> Findings:
    if graph.finished:
        states = graph[kernels.STORED]
        return {
            "states": states,
            "edges": int(graph.store.offsets[states]),
            "bounded": True,
            "max_tokens_in_place": max(graph.peaks(), default=0),
        }
    if graph[kernels.COVERING] < 0:
        return {}
    start, end = graph[kernels.COVERED], graph[kernels.COVERING]
    changes = zip(graph.net.places, graph.marking(start), graph.marking(end), strict=True)
    growth = {
        "after": graph.sequence(start),
        "repeat": graph.sequence(end, start),
        "adds": {place: more - fewer for place, fewer, more in changes if more > fewer},
    }
    return {"bounded": False, "growth": growth}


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
