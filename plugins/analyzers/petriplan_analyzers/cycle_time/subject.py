"""What both analyzers begin with: the event graph, and whether it is live."""

from __future__ import annotations

from typing import Any

from petriplan import Model, Shop
from petriplan.cyclic import EventGraph, empty_circuit, event_graph
from petriplan.plugin import Context


def graph_of(subject: Model | EventGraph, context: Context) -> EventGraph:
    """The subject's event graph, with a note on whatever it assumes."""
    if isinstance(subject, EventGraph):
        return subject
    graph = event_graph(subject)
    for machine in graph.loose_machines:
        context.note(
            f"No one circuit joins the transitions of machine {machine}, so in this analysis "
            "they may overlap."
        )
    if isinstance(subject, Shop) and not (subject.cycle and subject.cycle.marking):
        context.note("The shop gives no [cycle.marking], so the analysis takes ample pallets.")
    if open_machines := [circuit.machine for circuit in graph.machines if not circuit.given]:
        context.note(f"The analysis takes the default sequence on {', '.join(open_machines)}.")
    return graph


def deadlock_findings(graph: EventGraph, context: Context) -> dict[str, Any]:
    """The circuit that keeps a marking from being live (Result II.2)."""
    circuit = empty_circuit(graph, graph.tokens)
    context.note(f"The marking deadlocks: no token is on {graph.describe(circuit)}.")
    return {
        "transitions": [graph.net.transitions[graph.tails[place]].name for place in circuit],
        "places": [graph.net.places[place].name for place in circuit],
    }
