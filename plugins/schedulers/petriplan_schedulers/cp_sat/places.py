"""The places' constraints: at no time have more tokens been taken than have arrived."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from petriplan_schedulers.cp_sat.model import Model
from petriplan_schedulers.unfolding import Arcs
from petriplan_schedulers.windows import arc_lists

_Side = list[tuple[int, int]]
"""The groups on one side of a place, each with its arc's weight."""


def add_places(model: Model) -> None:
    """Constrain each place, by plain precedences where its tokens come and go in a known order."""
    givers, takers = _by_place(model.problem.gives), _by_place(model.problem.takes)
    for place, taking in takers.items():
        giving = givers[place]
        tokens, delay = int(model.problem.tokens[place]), int(model.problem.delay[place])
        durations = {model.problem.duration[m] for group, _ in giving for m in model.modes(group)}
        if len(giving) == len(taking) == len(durations) == 1:
            _add_queue(model, giving[0], taking[0], tokens, delay)
        else:
            _add_stock(model, giving, taking, tokens, delay)


def _by_place(arcs: Arcs) -> defaultdict[int, _Side]:
    sides: defaultdict[int, _Side] = defaultdict(list)
    for group, own in enumerate(arc_lists(arcs)):
        for place, weight in own:
            sides[place].append((group, weight))
    return sides


def _add_queue(
    model: Model, giver: tuple[int, int], taker: tuple[int, int], tokens: int, delay: int
) -> None:
    """The k-th taker waits for the giver that brings its last token."""
    for turn, firing in enumerate(model.firings[taker[0]], 1):
        if (lacking := turn * taker[1] - tokens) > 0:
            feeder = model.firings[giver[0]][(lacking - 1) // giver[1]]
            model.cp.add(model.start[firing] >= model.end[feeder] + delay)


def _add_stock(model: Model, giving: _Side, taking: _Side, tokens: int, delay: int) -> None:
    """A cumulative resource, which a token holds before it arrives and after it is taken.

    Its capacity is all the tokens that there will ever be. This needs no variable for each pair
    of firings, as a reservoir does.
    """
    arrivals = [(f, weight) for group, weight in giving for f in model.firings[group]]
    takings = [(f, weight) for group, weight in taking for f in model.firings[group]]
    if len(arrivals) == 1 and not tokens:
        for firing, _ in takings:
            model.cp.add(model.start[firing] >= model.end[arrivals[0][0]] + delay)
        return
    beyond = model.hint.makespan + delay + 1
    intervals: list[Any] = []
    for firing, _ in arrivals:
        arrives = model.end[firing] + delay
        intervals.append(model.cp.new_interval_var(0, arrives, arrives, ""))
    for firing, _ in takings:
        taken = model.start[firing]
        intervals.append(model.cp.new_interval_var(taken, beyond - taken, beyond, ""))
    capacity = tokens + sum(weight for _, weight in arrivals)
    model.cp.add_cumulative(intervals, [weight for _, weight in (*arrivals, *takings)], capacity)
