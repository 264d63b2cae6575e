"""Tightening an integer program with the circuits that its linear relaxation violates."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from petriplan.plugin import Context, Program
from petriplan_markings.constraints import Tokens, add_circuits
from petriplan_markings.incumbent import Incumbent

_VIOLATED = 0.02
_STALLED = 0.002
_PATIENCE = 3


def tighten(
    model: Any,
    tokens: Tokens,
    slack: Callable[[int], Any],
    best: Incumbent,
    solver: str,
    context: Context,
) -> None:
    """Add circuits in rounds while the bound rises, then keep those that bind.

    `slack` gives an expression for each place, never negative, which is small along the circuits
    that are likely to be violated. A relaxation has no use for a small graph.
    """
    instance = best.instance
    if not best.large:
        return
    with context.starting_up():
        from petriplan_markings.shortest import tightest_circuits
    integers = [(variable, variable.domain, variable.bounds) for variable in model.tokens.values()]
    for variable, _, bounds in integers:
        variable.domain, variable.bounds = pyo.Reals, bounds
    known, bounds_so_far = len(model.rules), []
    while best.open and not context.should_stop():
        solution = context.within(quiet=True).solve(Program(model, "lp"), solver)
        if solution.status != "optimal" or solution.objective is None:
            break
        best.raise_bound(solution.objective)
        bounds_so_far.append(solution.objective)
        rising = len(bounds_so_far) <= _PATIENCE or (
            solution.objective > bounds_so_far[-1 - _PATIENCE] * (1 + _STALLED)
        )
        if len(bounds_so_far) == 1 or solution.objective > bounds_so_far[-2] + 1e-6:
            _drop_loose(model, known)
        if not rising:
            break
        held = {place: pyo.value(tokens[place]) for place in instance.places}
        circuits = tightest_circuits(
            instance.graph, {p: pyo.value(slack(p)) for p in held}, context
        )
        violated = [c for c in circuits if sum(held[p] for p in c) < instance.needs(c) - _VIOLATED]
        if not violated:
            break
        add_circuits(model, instance, tokens, violated)
    for variable, domain, _ in integers:
        variable.domain = domain


def _drop_loose(model: Any, known: int) -> None:
    for index, rule in model.rules.items():
        if index > known and rule.active and rule.lslack() > 0.1:
            rule.deactivate()
