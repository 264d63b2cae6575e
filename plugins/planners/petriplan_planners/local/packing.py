"""Fitting a given production into a period that rounding could not quite fill."""

from __future__ import annotations

from petriplan.jit import kernel
from petriplan_planners.local.making import make
from petriplan_planners.local.repair import repair
from petriplan_planners.local.state import undo
from petriplan_planners.local.tables import State, Tables, placeholders

_TRIES = 30


@kernel
def squeeze_in(tables: Tables, state: State, period: int, product: int) -> bool:
    """Make one more unit of a product, moving other work aside. False if no room was found."""
    for _ in range(_TRIES):
        state.logged[0] = 0
        if make(tables, state, period, product, 1) and repair(tables, state, period):
            return True
        undo(tables, state)
    return False


def exercise() -> None:
    """Call the kernel with nothing to do, so that it is compiled."""
    squeeze_in(*placeholders(), 0, 0)
