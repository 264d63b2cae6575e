"""What the rates show: the circuits with no time to spare, and a periodic schedule."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product

import networkx as nx
import numpy as np

from petriplan import Exact
from petriplan_analyzers.cycle_time.engine import Ticks, in_time
from petriplan_analyzers.cycle_time.howard import Rates

_CORNER = 2_000


class TightCircuits:
    """The arcs on circuits that set the rate of their own transitions."""

    def __init__(self, ticks: Ticks, rates: Rates) -> None:
        _, tail, head, lag, tokens = ticks.arcs
        time, count, start = rates.time, rates.count, rates.start
        alike = (time[tail] == time[head]) & (count[tail] == count[head])
        ready = start[tail] + lag * count[tail] - tokens * time[tail]
        tight = ticks.without_dead_ends(np.flatnonzero(alike & (ready == start[head])))
        self._ticks, self._rates = ticks, rates
        self._arcs: dict[tuple[int, int], list[int]] = defaultdict(list)
        for arc, *ends in zip(
            tight.tolist(), tail[tight].tolist(), head[tight].tolist(), strict=True
        ):
            # A loop that the net spells out stands for the transition's own.
            if ticks.places[arc] >= 0 or (ends[0], ends[1]) not in self._arcs:
                self._arcs[ends[0], ends[1]].append(arc)
        self._graph = nx.DiGraph(list(self._arcs))

    def critical(self, most: int) -> list[tuple[int, ...]]:
        """The arcs of up to `most` elementary circuits whose cycle time is the graph's."""
        rates = self._rates
        slowest = (rates.time == rates.slowest.numerator) & (
            rates.count == rates.slowest.denominator
        )
        pairs = [ends for ends in self._arcs if slowest[ends[0]]]
        # Each circuit costs a pass over the graph, so a corner of a large one is tried first.
        for part in (pairs[:_CORNER], pairs):
            circuits = list(islice(self._circuits(part), most))
            if len(circuits) == most or len(part) == len(pairs):
                break
        return circuits

    def _circuits(self, pairs: list[tuple[int, int]]) -> Iterator[tuple[int, ...]]:
        for nodes in nx.simple_cycles(nx.DiGraph(pairs)):
            first = nodes.index(min(nodes))
            nodes = nodes[first:] + nodes[:first]
            steps = zip(nodes, (*nodes[1:], nodes[0]), strict=True)
            yield from product(*(self._arcs[ends] for ends in steps))

    def cyclicity(self) -> int:
        """A multiple of the period of earliest firing, whatever the first starts.

        It is the least common multiple, over the components, of the greatest common divisor of
        the tokens on their circuits. That divisor is found on a spanning tree.
        """
        tokens, result = self._ticks.arcs.tokens, 1
        for nodes in nx.strongly_connected_components(self._graph):
            reached = [next(iter(nodes))]
            level, divisor = {reached[0]: 0}, 0
            for tail in reached:
                for head in nodes.intersection(self._graph[tail]):
                    for arc in self._arcs[tail, head]:
                        through = level[tail] + int(tokens[arc])
                        if head not in level:
                            reached.append(head)
                        divisor = math.gcd(divisor, through - level.setdefault(head, through))
            result = math.lcm(result, divisor or 1)
        return result


def periodic_starts(ticks: Ticks, rates: Rates) -> list[Exact]:
    """A first start for each transition, from 0, that can be repeated at the graph's cycle time."""
    count = rates.slowest.denominator
    if (rates.time == rates.time[0]).all() and (rates.count == count).all():
        starts = rates.start.tolist()
    else:
        starts = _at_one_rate(ticks, rates)
    origin, scale = min(starts), count * ticks.per_unit
    return [in_time(start - origin, scale) for start in starts]


def _at_one_rate(ticks: Ticks, rates: Rates) -> list[int]:
    """Transitions of one rate keep their starts, which hold at any longer cycle time too.

    Arcs only lead from faster groups to slower ones, so each group is delayed in turn.
    """
    _, tail, head, lag, tokens = ticks.arcs
    time, count = rates.slowest.numerator, rates.slowest.denominator
    # Rounding to a grid on which lags and the cycle time are whole keeps every inequality.
    starts = (rates.start.astype(object) * count // rates.count).tolist()
    own = list(zip(rates.time.tolist(), rates.count.tolist(), strict=True))
    rank = {rate: k for k, rate in enumerate(sorted(set(own), key=lambda r: Fraction(*r)))}
    group, shifts = np.array([rank[rate] for rate in own]), [0] * len(rank)
    across = np.flatnonzero(group[tail] != group[head])
    for arc in across[np.argsort(group[head[across]])]:
        giver, taker = tail[arc], head[arc]
        gap = int(lag[arc]) * count - int(tokens[arc]) * time
        late = starts[giver] + shifts[group[giver]] + gap - starts[taker]
        shifts[group[taker]] = max(shifts[group[taker]], late)
    return [start + shifts[k] for start, k in zip(starts, group, strict=True)]
