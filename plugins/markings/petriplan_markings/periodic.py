"""Problem Q, the mixed-integer program on start times (Savi 1994, II.7.2), solved directly.

Firing moves tokens without changing a P-invariant, so every marking has many equals. They are
left out by keeping the places of a spanning forest empty, and letting others go below 0.
"""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import Any

import networkx as nx
import pyomo.environ as pyo

from petriplan.cyclic import Marking, MarkingProblem, replay
from petriplan.plugin import Context, Program
from petriplan_markings import ProgramOptions
from petriplan_markings import constraints as families
from petriplan_markings.incumbent import GAP, Incumbent
from petriplan_markings.instance import Instance
from petriplan_markings.relaxation import tighten


def optimise(problem: MarkingProblem, options: ProgramOptions, context: Context) -> Marking:
    """The least marking, or the best one found in time, with the solver's bound."""
    best = Incumbent(problem, context)
    instance = best.instance
    if not best.open:
        return best.answer()
    forest = _forest(instance)
    model, tokens = _model(instance, forest)
    root = context.within(context.remaining() / 2)
    tighten(
        model, tokens, partial(families.slack, model, instance, tokens), best, options.solver, root
    )
    while best.open:
        _start_from(model, instance, forest, best.tokens)
        program = Program(model, "milp", warm_start=not instance.instant, absolute_gap=GAP)
        solution = context.within(quiet=True).solve(program, options.solver)
        best.raise_bound(solution.bound)
        if solution.objective is None:
            break
        # A circuit that is late by less than the solver's tolerance is ruled out by its tokens.
        if not (violated := best.offer(families.marking_of(instance, tokens))):
            break
        families.add_circuits(model, instance, tokens, violated)
    return best.answer()


def _forest(instance: Instance) -> list[tuple[int, int]]:
    """Places that span the graph, machines first, each with the transition that it adds."""
    if not instance.invariant:
        return []
    graph, links = instance.graph, nx.MultiGraph()
    for place in instance.places:
        links.add_edge(
            graph.tails[place], graph.heads[place], place, weight=place not in instance.fixed
        )
    forest = nx.minimum_spanning_tree(links)
    return [(next(iter(forest[known][new])), new) for known, new in nx.dfs_edges(forest)]


def _model(instance: Instance, forest: list[tuple[int, int]]) -> tuple[Any, families.Tokens]:
    tokens: dict[int, Any] = {place: 0 for place, _ in forest}
    model = families.new_model()
    domain = pyo.Integers if instance.invariant else pyo.NonNegativeIntegers
    model.tokens = pyo.Var([p for p in instance.places if p not in tokens], domain=domain)
    tokens.update(model.tokens.items())
    model.cost = pyo.Objective(expr=families.cost_of(instance, tokens))
    families.add_starts(model, instance, tokens)
    families.add_machines(model, instance, tokens)
    families.add_liveness(model, instance, tokens)
    families.add_circuits(model, instance, tokens, (circuit for _, circuit in instance.packing))
    if forest:
        for root in set(model.start) - {new for _, new in forest}:
            model.start[root].bounds = (0, 0)
    return model, tokens


def _start_from(
    model: Any, instance: Instance, forest: list[tuple[int, int]], marking: list[int]
) -> None:
    """Give the variables the values of a marking, fired until the forest is empty."""
    graph = instance.graph
    starts = replay(graph, marking, instance.target).starts
    laps, origins = [0] * len(starts), list(starts if forest else [0] * len(starts))
    for place, new in forest:
        tail, head = graph.tails[place], graph.heads[place]
        known, sign = (tail, 1) if new == head else (head, -1)
        laps[new], origins[new] = laps[known] + sign * marking[place], origins[known]
    for place, variable in model.tokens.items():
        variable.value = marking[place] - laps[graph.heads[place]] + laps[graph.tails[place]]
    for node, variable in model.start.items():
        variable.value = float(Fraction(starts[node] - origins[node], instance.target) + laps[node])
