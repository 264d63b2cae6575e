"""Algorithm II.3: from the best marking on the means, add tokens until the target is met."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import networkx as nx
from attrs import evolve, fields_dict

from petriplan import InputError
from petriplan.cyclic import Marking, MarkingProblem, MeanCycleTime, replay
from petriplan.plugin import Analyzer, Context, MarkingOptimiser, number_text
from petriplan_markings import StochasticOptions
from petriplan_markings.instance import Instance

_PLENTY = 64


class _Stopped(Exception):
    """The time ran out during a simulation."""


class _Simulator:
    """Simulates markings with one seed, so that all of them meet the same durations."""

    def __init__(self, problem: MarkingProblem, cycles: int | None, context: Context) -> None:
        self._graph, self._cycles, self._context = problem.graph, cycles, context

    def run(self, tokens: Sequence[int], *, bounds: bool = False) -> MeanCycleTime:
        options = {"cycles": self._cycles, "max_circuits": None if bounds else 0}
        graph = evolve(self._graph, tokens=tuple(tokens))
        found = self._context.call(Analyzer, "mean-cycle-time", graph, options)
        if self._context.should_stop():
            raise _Stopped
        return MeanCycleTime(**{key: found[key] for key in fields_dict(MeanCycleTime)})


def optimise(problem: MarkingProblem, options: StochasticOptions, context: Context) -> Marking:
    """A marking whose simulated mean is within the target.

    Chance only slows a graph down, so the bound on the mean durations holds here too.
    """
    if options.start == "stochastic":
        raise InputError("the first phase needs an optimiser for fixed durations, such as periodic")
    first: Marking = context.within(context.remaining() / 4).call(
        MarkingOptimiser, options.start, problem
    )
    if first.tokens is None or not problem.graph.random:
        return first
    instance, simulator = Instance(problem), _Simulator(problem, options.cycles, context)
    free = [place for place in instance.places if place not in instance.fixed]
    answer = evolve(first, tokens=None)
    try:
        plenty = _with(first.tokens, free, _PLENTY)
        if (limit := simulator.run(plenty)).mean > problem.target:
            context.note(
                f"Even with {_PLENTY} more tokens in each place the mean cycle time is about "
                f"{limit.mean:.5g}, above the target of {number_text(problem.target)}."
            )
            return answer
        # Tokens that cost nothing are given freely.
        tokens = _with(first.tokens, [p for p in free if not instance.weights[p]], _PLENTY)
        paid = [place for place in free if instance.weights[place]]
        mean, added = simulator.run(tokens), []
        while mean.mean > problem.target:
            context.report(problem.objective(tokens), first.bound, f"mean {mean.mean:.5g}")
            places = _candidates(instance, tokens, paid, options.candidates)
            tried = {place: simulator.run(_with(tokens, [place], 1)) for place in places}
            gains = {p: (mean.mean - run.mean) / instance.weights[p] for p, run in tried.items()}
            added.append(max(gains, key=gains.__getitem__))
            tokens, mean = _with(tokens, added[-1:], 1), tried[added[-1]]
        answer = Marking(tokens, first.bound, simulation=mean)
        for place in added[:-1]:  # A later token may have made an earlier one needless.
            fewer = _with(tokens, [place], -1)
            if (mean := simulator.run(fewer)).mean <= problem.target:
                answer = Marking(tokens := fewer, first.bound, simulation=mean)
        answer = evolve(answer, simulation=simulator.run(tokens, bounds=True))
    except _Stopped:
        context.note("The simulations were cut short.")
    if answer.simulation and answer.simulation.high > problem.target:
        context.note(
            "The target lies within the mean's confidence interval; more cycles narrow it."
        )
    return answer


def _with(tokens: Sequence[int], places: Sequence[int], more: int) -> tuple[int, ...]:
    chosen = set(places)
    return tuple(count + more * (place in chosen) for place, count in enumerate(tokens))


def _candidates(instance: Instance, tokens: Sequence[int], paid: list[int], most: int) -> list[int]:
    """Step 4, from each of the slowest circuits in turn, until there are enough places.

    Of a circuit's cheapest places, it takes one that the next slowest circuits share.
    """
    if len(paid) <= most:
        return paid
    circuits = _slow_circuits(instance, tokens, paid)
    chosen: list[int] = []
    for circuit in (c for _ in range(most) for c in circuits):
        places = circuit.intersection(paid).difference(chosen)
        if places and len(chosen) < most:
            cheapest = min(instance.weights[place] for place in places)
            places = frozenset(place for place in places if instance.weights[place] == cheapest)
            for other in circuits:
                places = places & other or places
            chosen.append(min(places))
    return chosen


def _slow_circuits(
    instance: Instance, tokens: Sequence[int], paid: list[int]
) -> list[frozenset[int]]:
    """The circuit of least slack through each place, by falling cycle time on the means."""
    graph, target = instance.graph, instance.target
    starts = replay(graph, tokens, target).starts
    slack = {
        p: float(
            starts[graph.heads[p]] - starts[graph.tails[p]] + target * tokens[p] - graph.lags[p]
        )
        for p in instance.places
    }
    links = nx.DiGraph()
    for place in sorted(slack, key=slack.__getitem__, reverse=True):  # The tightest of two stays.
        links.add_edge(graph.tails[place], graph.heads[place], weight=slack[place], place=place)
    times = {}
    for place in paid:
        _, back = nx.bidirectional_dijkstra(links, graph.heads[place], graph.tails[place])
        circuit = frozenset([place, *(links[a][b]["place"] for a, b in nx.utils.pairwise(back))])
        times[circuit] = Fraction(graph.lag(circuit), sum(tokens[p] for p in circuit))
    return sorted(times, key=times.__getitem__, reverse=True)
