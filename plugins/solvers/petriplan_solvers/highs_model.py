"""A Pyomo model as the matrices that HiGHS takes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import highspy
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from petriplan_solvers.adapter import objective_of


def translate(
    model: Any, variables: Sequence[Any], constraints: Sequence[Any], stopping: Callable[[], bool]
) -> Any:
    """A `HighsModel` with these columns and rows; None if asked to stop meanwhile."""
    translated = highspy.HighsModel()
    lp = translated.lp_
    column = {id(variable): index for index, variable in enumerate(variables)}
    _set_columns(lp, variables)
    starts, columns, coefficients, lowers, uppers = [0], [], [], [], []
    for constraint in constraints:
        if stopping():
            return None
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        terms = generate_standard_repn(body, quadratic=False)
        if not terms.is_linear():
            raise ValueError(f"HiGHS needs linear constraints, and {constraint.name} is not")
        columns += [column[id(variable)] for variable in terms.linear_vars]
        coefficients += terms.linear_coefs
        starts.append(len(columns))
        lowers.append(-math.inf if lower is None else lower - terms.constant)
        uppers.append(math.inf if upper is None else upper - terms.constant)
    lp.num_row_, lp.row_lower_, lp.row_upper_ = len(constraints), lowers, uppers
    matrix = lp.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = starts, columns, coefficients
    _set_objective(translated, objective_of(model), column)
    return translated


def _set_columns(lp: Any, variables: Sequence[Any]) -> None:
    # HiGHS gives no verdict on a model without columns, so such a model gets one, fixed at 0.
    bounds = [(v.value, v.value) if v.fixed else v.bounds for v in variables] or [(0, 0)]
    lp.num_col_ = len(bounds)
    lp.col_lower_ = [-math.inf if lower is None else lower for lower, _ in bounds]
    lp.col_upper_ = [math.inf if upper is None else upper for _, upper in bounds]
    whole = [variable.is_integer() and not variable.fixed for variable in variables]
    if any(whole):
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        lp.integrality_ = [kinds[flag] for flag in whole]


def _set_objective(translated: Any, objective: Any, column: Mapping[int, int]) -> None:
    lp = translated.lp_
    terms = generate_standard_repn(0 if objective is None else objective.expr)
    if terms.nonlinear_expr is not None:
        raise ValueError("HiGHS needs a linear or quadratic objective")
    costs = [0.0] * lp.num_col_
    for variable, coefficient in zip(terms.linear_vars, terms.linear_coefs, strict=True):
        costs[column[id(variable)]] = coefficient
    lp.col_cost_, lp.offset_ = costs, terms.constant
    if objective is not None and objective.sense == pyo.maximize:
        lp.sense_ = highspy.ObjSense.kMaximize
    if terms.quadratic_vars:
        _set_hessian(translated.hessian_, lp.num_col_, terms, column)


def _set_hessian(hessian: Any, size: int, terms: Any, column: Mapping[int, int]) -> None:
    """HiGHS takes the lower triangle of Q, by columns, in an objective of x'Qx / 2."""
    entries: list[defaultdict[int, float]] = [defaultdict(float) for _ in range(size)]
    for pair, coefficient in zip(terms.quadratic_vars, terms.quadratic_coefs, strict=True):
        first, second = sorted(column[id(variable)] for variable in pair)
        entries[first][second] += coefficient * (2 if first == second else 1)
    starts = [0]
    for entry in entries:
        starts.append(starts[-1] + len(entry))
    hessian.dim_, hessian.format_, hessian.start_ = size, highspy.HessianFormat.kTriangular, starts
    hessian.index_ = [row for entry in entries for row in sorted(entry)]
    hessian.value_ = [entry[row] for entry in entries for row in sorted(entry)]
