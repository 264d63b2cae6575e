"""The problems P_i (Savi 1994, II.7.2), whose optima approach whole numbers as i grows.

A place is a row of slots, two in the thesis, and x says how empty each is. P_i maximises the sum
of the weighted x to the power i. That sum is convex, so only a global solver will do.
"""

from __future__ import annotations

import math
from typing import Any

import pyomo.environ as pyo

from petriplan import InputError
from petriplan.cyclic import Marking, MarkingProblem
from petriplan.plugin import Context, Program
from petriplan_markings import ConvexOptions
from petriplan_markings import constraints as families
from petriplan_markings.incumbent import Incumbent
from petriplan_markings.instance import Instance

_WHOLE = 1 - 1e-5
_GAP = 0.01
_MOST_SLOTS = 100_000
_HIGHEST_POWER = 100_000


def optimise(problem: MarkingProblem, options: ConvexOptions, context: Context) -> Marking:
    """Round the optimum of each P_i down, until that is proven to be the best marking.

    By Result II.10 it is so when the x that are not whole add up to less than 1 in the objective:
    no whole value then lies between the rounded marking and the optimum of P_i. The test is made
    with the solver's bound on that optimum, so it also holds when P_i is not solved to the end.
    """
    best = Incumbent(problem, context)
    instance = best.instance
    if not best.open:
        return best.answer()
    if (built := _model(instance, context)) is None:
        return best.answer()
    model, tokens = built
    full = sum(instance.weights[place] for place, _ in model.x)
    power = 2
    while best.open and power <= _HIGHEST_POWER:
        best.report(f"P_{power}")
        terms = (
            instance.weights[p] * x**power for (p, _), x in model.x.items() if instance.weights[p]
        )
        model.emptiness.expr = pyo.quicksum(terms)
        program = Program(model, "nonconvex", absolute_gap=_GAP)
        solution = context.within(quiet=True).solve(program, options.solver)
        best.raise_bound(None if solution.bound is None else full - solution.bound)
        if solution.objective is None:
            break
        marking = [0] * len(instance.weights)
        for (place, _), x in model.x.items():
            marking[place] += x.value < _WHOLE
        families.add_circuits(model, instance, tokens, best.offer(marking))
        power = math.floor(power * 1.5)
    return best.answer()


def _model(instance: Instance, context: Context) -> tuple[Any, families.Tokens] | None:
    """The constraints of every P_i, and each place's tokens; None if the time runs out."""
    slots = {place: range(instance.most(place)) for place in instance.places}
    if sum(map(len, slots.values())) > _MOST_SLOTS:
        raise InputError(f"convex would need over {_MOST_SLOTS:,} variables; use periodic")
    model = families.new_model()
    model.x = pyo.Var(pyo.Any, dense=False, bounds=(0, 1), initialize=0)
    tokens = {}
    for place, row in slots.items():
        for slot in row:
            if context.should_stop():
                return None
            x = model.x[place, slot]
            if not instance.weights[place] or place in instance.fixed:
                x.domain = pyo.Binary  # The test cannot see these, or rounding would add a unit.
            if slot:
                families.require(model, x <= model.x[place, slot - 1])
        tokens[place] = len(row) - pyo.quicksum(model.x[place, slot] for slot in row)
    model.emptiness = pyo.Objective(expr=0, sense=pyo.maximize)
    families.add_starts(model, instance, tokens)
    families.add_machines(model, instance, tokens)
    families.add_liveness(model, instance, tokens)
    families.add_circuits(model, instance, tokens, (circuit for _, circuit in instance.packing))
    if instance.invariant:
        for start in model.start.values():
            start.bounds = (0, 1)
    return model, tokens
