"""Result IV.3: whether a set of transitions is the support of a minimal T-semiflow."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from petriplan import Transition

_Row = dict[int, Fraction]


def balancing_counts(transitions: Sequence[Transition]) -> tuple[int, list[int] | None]:
    """The dimension of the solutions of C·y = 0, and the least whole y > 0 if it is 1."""
    pivots = _echelon(_rows(transitions))
    free = [column for column in range(len(transitions)) if column not in pivots]
    if len(free) != 1:
        return len(free), None
    values = {free[0]: Fraction(1)}
    for column, row in reversed(pivots.items()):
        rest = sum(weight * values[other] for other, weight in row.items() if other != column)
        values[column] = -rest / row[column]
    if any(value <= 0 for value in values.values()):
        return 1, None
    scale = math.lcm(*(value.denominator for value in values.values()))
    return 1, [int(values[column] * scale) for column in range(len(transitions))]


def _rows(transitions: Sequence[Transition]) -> list[_Row]:
    rows: dict[str, _Row] = {}
    for column, transition in enumerate(transitions):
        for sign, arcs in ((-1, transition.takes), (1, transition.gives)):
            for place, weight in arcs.items():
                rows.setdefault(place, {})[column] = Fraction(sign * weight)
    return list(rows.values())


def _echelon(rows: Sequence[_Row]) -> dict[int, _Row]:
    """Sparse Gaussian elimination. No row holds the pivot of a row before it."""
    pivots: dict[int, _Row] = {}
    for row in rows:
        while (column := next((c for c in row if c in pivots), None)) is not None:
            factor = row[column] / pivots[column][column]
            for other, weight in pivots[column].items():
                row[other] = row.get(other, 0) - factor * weight
                if not row[other]:
                    del row[other]
        if row:
            pivots[min(row)] = row
    return pivots
