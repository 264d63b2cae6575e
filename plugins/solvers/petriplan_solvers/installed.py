"""Any other solver that Pyomo finds installed, such as glpk, cbc or gurobi.

It is given the time limit, but shows no progress and hears Ctrl-C only in its own way.
"""

from __future__ import annotations

import logging
import math
from functools import partial
from typing import Any

import pyomo.environ as pyo
from attrs import evolve
from pyomo.common.log import LoggingIntercept
from pyomo.opt import TerminationCondition

from petriplan import InputError
from petriplan.plugin import Context, Program, Solution, Solver
from petriplan_solvers.adapter import complete, finite, objective_of

_GLOBAL = ("baron", "gurobi", "scip")
"""The solvers whose "optimal" holds for a non-convex program too."""


def find(name: str) -> Solver | None:
    """A record for Pyomo's solver of that name, if it is installed."""
    if name not in pyo.SolverFactory:
        return None
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        try:
            if not pyo.SolverFactory(name).available(exception_flag=False):
                return None
        except Exception:  # each interface has its own way to fail without its solver
            return None
    return Solver(
        name=name,
        summary=f"Pyomo's solver {name}.",
        supports=("lp", "milp", "qp", "miqp", *(["nonconvex"] if name.startswith(_GLOBAL) else [])),
        run=partial(_solve, name),
    )


def _solve(name: str, program: Program, _options: object, context: Context) -> Solution:
    if context.should_stop():
        return Solution("unknown")
    model = program.model
    if program.duals:
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    try:
        with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
            results = _call(pyo.SolverFactory(name), program, context)
            if results.solver.termination_condition == TerminationCondition.infeasible:
                return Solution("infeasible")
            if not len(results.solution):
                return Solution("unknown")
            model.solutions.load_from(results)
        return _solution(name, program, results)
    except NotImplementedError:
        if not program.duals:
            raise
    finally:
        if program.duals:
            model.del_component("dual")
    return _solve(name, evolve(program, duals=False), None, context)  # it has no dual values


def _call(solver: Any, program: Program, context: Context) -> Any:
    settings: dict[str, Any] = {"load_solutions": False}
    if math.isfinite(seconds := context.remaining()):
        settings["timelimit"] = max(1, int(seconds))
    if program.warm_start and getattr(solver, "warm_start_capable", lambda: False)():
        settings["warmstart"] = True
    return solver.solve(program.model, **settings)


def _solution(name: str, program: Program, results: Any) -> Solution:
    """What the solver found. A stop within its own default gap is not called optimal."""
    model = program.model
    complete(model)
    _round_integers(name, model)
    goal = objective_of(model)
    objective = 0.0 if goal is None else float(pyo.value(goal))
    maximising = goal is not None and goal.sense == pyo.maximize
    bound = finite(results.problem.upper_bound if maximising else results.problem.lower_bound)
    if program.kind in ("lp", "qp"):
        if results.solver.termination_condition != TerminationCondition.optimal:
            return Solution("unknown")
        return Solution("optimal", objective, objective, dict(model.dual) if program.duals else {})
    proven = bound is not None and abs(bound - objective) <= program.absolute_gap + 1e-6
    return Solution("optimal" if proven else "feasible", objective, bound)


def _round_integers(name: str, model: Any) -> None:
    for variable in model.component_data_objects(pyo.Var):
        if variable.is_integer():
            if abs(variable.value - round(variable.value)) > 1e-4:
                raise InputError(f"solver {name!r} does not keep variables whole; use highs")
            variable.set_value(round(variable.value), skip_validation=True)
