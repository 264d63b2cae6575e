"""The SCIP back end."""

from __future__ import annotations

from typing import Any

import pyomo.environ as pyo
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect
from pyomo.core.expr import SumExpression
from pyscipopt import SCIP_EVENTTYPE, quicksum

from petriplan.plugin import Context, Program, Solution
from petriplan_solvers.adapter import INFINITE, Search, objective_of, supervise

_EVENTS = (
    SCIP_EVENTTYPE.BESTSOLFOUND,
    SCIP_EVENTTYPE.NODESOLVED,
    SCIP_EVENTTYPE.LPSOLVED,
    SCIP_EVENTTYPE.PRESOLVEROUND,
)


def solve(program: Program, _options: object, context: Context) -> Solution:
    """Solve a program of any kind to global optimality. SCIP gives no dual values."""
    return supervise(_run, program, context)


class _Stopped(Exception):
    """The search was called off while its model was being translated."""


class _Translator(ScipDirect):  # type: ignore[misc]
    """The half of Pyomo's interface that builds SCIP's model."""

    def __init__(self, search: Search) -> None:
        super().__init__()
        self._search = search
        self._usual_step, self._expr_visitor.exitNode = self._expr_visitor.exitNode, self._step

    def translate(self) -> tuple[Any, list[Any]]:
        """SCIP's model, and its variables in the order of the search's."""
        config = self.config(value={"timer": HierarchicalTimer()})
        scip, _, _ = self._create_solver_model(self._search.program.model, config)
        self._search.variables = list(self._pyomo_var_to_solver_var_map)
        return scip, list(self._pyomo_var_to_solver_var_map.values())

    def warm_start(self) -> None:
        """Offer the variables' values to SCIP, which works out any that are missing."""
        scip, pairs = self._solver_model, self._pyomo_var_to_solver_var_map.items()
        known = [(column, v.value) for v, column in pairs if v.value is not None]
        whole = len(known) == len(pairs)
        if whole:
            objective = objective_of(self._search.program.model)
            known.append((self._obj_var, 0 if objective is None else pyo.value(objective)))
        start = scip.createSol() if whole else scip.createPartialSol()
        for column, value in known:
            scip.setSolVal(start, column, value)
        scip.addSol(start)

    def _step(self, node: Any, parts: list[Any]) -> Any:
        """Pyomo's own sums take quadratic time, in which no other thread can run."""
        if self._search.stopping:
            raise _Stopped
        if isinstance(node, SumExpression) and node.is_potentially_variable():
            return quicksum(parts)
        return self._usual_step(node, parts)


def _run(search: Search) -> None:
    translator = _Translator(search)
    try:
        scip, columns = translator.translate()
    except _Stopped:
        return
    scip.hideOutput()
    scip.setParams(
        {
            "misc/catchctrlc": False,
            "randomization/randomseedshift": search.context.seed % 2**30,
            "limits/time": min(search.context.remaining(), INFINITE),
            "limits/absgap": search.program.absolute_gap,
        }
    )
    if search.program.warm_start:
        translator.warm_start()

    def keep_solution() -> None:
        best = scip.getBestSol()
        search.best = scip.getSolObjVal(best), [scip.getSolVal(best, c) for c in columns]

    def listen(_scip: Any, event: Any) -> None:
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            keep_solution()
        search.bound = scip.getDualbound()
        if search.stopping:
            scip.interruptSolve()

    scip.attachEventHandlerCallback(listen, _EVENTS)
    scip.optimizeNogil()
    status = scip.getStatus()
    if scip.getNSols():
        keep_solution()
    search.bound = scip.getDualbound()
    if status == "infeasible":
        search.verdict = "infeasible"
    elif status in ("optimal", "gaplimit"):
        search.verdict = "optimal"
