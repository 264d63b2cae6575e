"""The integer program over elementary circuits (Savi 1994, II.7.2 A), without listing them."""

from __future__ import annotations

import pyomo.environ as pyo

from petriplan.cyclic import Marking, MarkingProblem
from petriplan.plugin import Context, Program
from petriplan_markings import ProgramOptions
from petriplan_markings.constraints import (
    add_circuits,
    add_machines,
    cost_of,
    marking_of,
    new_model,
)
from petriplan_markings.incumbent import GAP, Incumbent
from petriplan_markings.relaxation import tighten


def optimise(problem: MarkingProblem, options: ProgramOptions, context: Context) -> Marking:
    """Solve with the circuits known so far, add those that the answer violates, and repeat."""
    best = Incumbent(problem, context)
    instance = best.instance
    if not best.open:
        return best.answer()
    model = new_model()
    model.tokens = pyo.Var(
        instance.places,
        domain=pyo.Integers,
        bounds=lambda _, p: (0, instance.most(p)),
        initialize=0,
    )
    model.cost = pyo.Objective(expr=cost_of(instance, model.tokens))
    add_machines(model, instance, model.tokens)
    add_circuits(model, instance, model.tokens, (circuit for _, circuit in instance.packing))
    root = context.within(context.remaining() / 2)
    tighten(model, model.tokens, model.tokens.__getitem__, best, options.solver, root)
    while best.open:
        program = Program(model, "milp", absolute_gap=GAP)
        solution = context.within(quiet=True).solve(program, options.solver)
        best.raise_bound(solution.bound)
        if solution.objective is None or not (
            violated := best.offer(marking_of(instance, model.tokens))
        ):
            break
        add_circuits(model, instance, model.tokens, violated)
    return best.answer()
