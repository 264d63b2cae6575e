"""The families of constraints that the programs share. Each takes the tokens of each place."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import pyomo.environ as pyo

from petriplan_markings.instance import Instance

Tokens = Mapping[int, Any]


def new_model() -> Any:
    """A model to add the families to."""
    model = pyo.ConcreteModel()
    model.rules = pyo.ConstraintList()
    return model


def require(model: Any, rule: Any) -> None:
    """Add a constraint, unless it has no variable and holds."""
    if rule is not True:
        model.rules.add(rule)


def add_machines(model: Any, instance: Instance, tokens: Tokens) -> None:
    """A machine's circuit holds a token for each of its units."""
    for circuit in instance.graph.machines:
        require(model, pyo.quicksum(tokens[place] for place in circuit.places) == circuit.units)


def add_circuits(
    model: Any, instance: Instance, tokens: Tokens, circuits: Iterable[Sequence[int]]
) -> None:
    """Each circuit holds the tokens that it needs."""
    for circuit in circuits:
        require(model, pyo.quicksum(tokens[place] for place in circuit) >= instance.needs(circuit))


def add_starts(model: Any, instance: Instance, tokens: Tokens) -> None:
    """Each token is there when it is taken (Result II.4). ``model.start`` counts in cycles."""
    graph = instance.graph
    model.start = pyo.Var(sorted({graph.tails[place] for place in instance.places}))
    for place in instance.places:
        require(model, slack(model, instance, tokens, place) >= 0)


def slack(model: Any, instance: Instance, tokens: Tokens, place: int) -> Any:
    """How long a token waits in a place, in cycles."""
    graph = instance.graph
    tail, head = graph.tails[place], graph.heads[place]
    wait = 0 if tail == head else model.start[head] - model.start[tail]
    return wait + tokens[place] - float(Fraction(graph.lags[place], instance.target))


def add_liveness(model: Any, instance: Instance, tokens: Tokens) -> None:
    """Ranks rise along the empty places of circuits with no lag, so none of those is empty."""
    graph = instance.graph
    nodes = sorted({graph.tails[place] for place in instance.instant})
    model.rank = pyo.Var(nodes)
    for place in instance.instant:
        tail, head = graph.tails[place], graph.heads[place]
        rise = 0 if tail == head else model.rank[head] - model.rank[tail]
        require(model, rise + len(nodes) * tokens[place] >= 1)


def cost_of(instance: Instance, tokens: Tokens) -> Any:
    """The weighted sum of the tokens."""
    return pyo.quicksum(instance.weights[place] * tokens[place] for place in instance.places)


def marking_of(instance: Instance, tokens: Tokens) -> list[int]:
    """The marking that a solver found."""
    marking = [0] * len(instance.weights)
    for place in instance.places:
        marking[place] = round(pyo.value(tokens[place]))
    return marking
