"""Step 4 of Algorithm II.3: where one more token should help most."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from petriplan.cyclic import replay
from petriplan.plugin import Context
from petriplan_markings.instance import Instance
from petriplan_markings.shortest import tightest_circuits


def candidates(
    instance: Instance, tokens: Sequence[int], paid: Sequence[int], most: int, context: Context
) -> list[int]:
    """Some of the `paid` places: one from each slow circuit that has none yet, then any others.

    Of a circuit's cheapest places, it is one that the next slowest circuits share.
    """
    circuits = [c.intersection(paid) for c in _slow_circuits(instance, tokens, context)]
    chosen: list[int] = []
    for circuit in circuits:
        if circuit and circuit.isdisjoint(chosen) and len(chosen) < most:
            cheapest = min(instance.weights[place] for place in circuit)
            places = {place for place in circuit if instance.weights[place] == cheapest}
            for other in circuits:
                places = places & other or places
            chosen.append(min(places))
    others = (place for circuit in circuits for place in sorted(circuit))
    return list(dict.fromkeys((*chosen, *others, *paid)))[:most]


def _slow_circuits(instance: Instance, tokens: Sequence[int], context: Context) -> list[set[int]]:
    """The circuit of least slack through each place, by falling cycle time on the means."""
    graph, target = instance.graph, instance.problem.target
    starts = replay(graph, tokens, target).starts
    waits = {p: starts[graph.heads[p]] - starts[graph.tails[p]] for p in instance.places}
    slack = {p: tokens[p] + float((wait - graph.lags[p]) / target) for p, wait in waits.items()}
    circuits = tightest_circuits(graph, slack, context)
    circuits.sort(key=lambda c: Fraction(graph.lag(c), sum(tokens[p] for p in c)), reverse=True)
    return [set(circuit) for circuit in circuits]
