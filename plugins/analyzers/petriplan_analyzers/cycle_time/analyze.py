"""The findings of ``cycle-time``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from petriplan import Model
from petriplan.cyclic import EventGraph, firing_order
from petriplan.plugin import Context, exact
from petriplan_analyzers.cycle_time import Options
from petriplan_analyzers.cycle_time.critical import TightCircuits, periodic_starts
from petriplan_analyzers.cycle_time.engine import Ticks, in_time
from petriplan_analyzers.cycle_time.howard import find_rates
from petriplan_analyzers.cycle_time.regime import Regime, find_regime
from petriplan_analyzers.cycle_time.subject import deadlock_findings, graph_of

_UNKNOWN: dict[str, Any] = {"cycle_time": None, "exact": None, "critical_circuits": []}


def analyze(subject: Model | EventGraph, options: Options, context: Context) -> dict[str, Any]:
    """The cycle time of the marking, what sets it, and two ways to run at that speed."""
    graph = graph_of(subject, context)
    if graph is not subject and graph.random:
        context.note("The analyzer mean-cycle-time simulates the random durations.")
    ticks = Ticks(graph)
    suspects = ticks.without_dead_ends(np.flatnonzero(ticks.arcs.tokens == 0))
    if len(suspects) and len(firing_order(graph, graph.tokens)) < ticks.size:
        return {"live": False, **_UNKNOWN, "empty_circuit": deadlock_findings(graph, context)}
    rates = find_rates(ticks, context)
    if rates is None:
        return {"live": True, **_UNKNOWN}
    cycle_time = exact(rates.slowest / ticks.per_unit)
    tight = TightCircuits(ticks, rates)
    circuits = tight.critical(options.max_circuits + 1)
    cyclicity = tight.cyclicity()
    regime = None
    if options.max_firings:
        order = firing_order(graph, graph.tokens)
        regime = find_regime(ticks, rates, order, cyclicity, options.max_firings, context)
        if regime is None:
            context.note(
                "Earliest firing was not seen to settle within max_firings and the time limit."
            )
    starts = periodic_starts(ticks, rates)
    return {
        "live": True,
        "cycle_time": cycle_time,
        "exact": str(cycle_time),
        "critical_circuits": [_circuit(graph, ticks, c) for c in circuits[: options.max_circuits]],
        "all_circuits_listed": len(circuits) <= options.max_circuits,
        "periodic_schedule": dict(zip(graph.net.transition_index, starts, strict=True)),
        "cyclicity": cyclicity,
        **_regime(graph, ticks, regime),
    }


def _circuit(graph: EventGraph, ticks: Ticks, arcs: Sequence[int]) -> dict[str, Any]:
    chosen, net = list(arcs), graph.net
    return {
        "transitions": [net.transitions[tail].name for tail in ticks.arcs.tail[chosen]],
        "places": [net.places[place].name for place in ticks.places[chosen] if place >= 0],
        "duration": in_time(int(ticks.arcs.lag[chosen].sum()), ticks.per_unit),
        "tokens": int(ticks.arcs.tokens[chosen].sum()),
    }


def _regime(graph: EventGraph, ticks: Ticks, regime: Regime | None) -> dict[str, Any]:
    if regime is None:
        return {"period": None, "transient": None, "earliest_firing": None}
    columns = zip(graph.net.transition_index, regime.starts.T.tolist(), strict=True)
    firings = [
        {"transition": name, "starts": [in_time(start, ticks.per_unit) for start in starts]}
        for name, starts in columns
    ]
    return {"period": regime.period, "transient": regime.transient, "earliest_firing": firings}
