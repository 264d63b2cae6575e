"""Exchanges: changes of machine or of branch that leave production and buffers as they are."""

from __future__ import annotations

import itertools
import random
from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias

from petriplan_planners.formulation import Formulation
from petriplan_planners.recipes import Cookbook

Changes: TypeAlias = tuple[tuple[int, int], ...]
"""Activities or steps, and the change in each one's count. What is taken away comes first."""

_MOST = 24
"""The most exchanges kept for an activity, or for a change of branch; and the most such changes."""


def exchanges_of(book: Cookbook, longest: int) -> Iterator[Changes]:
    """A product's exchanges, or a sample of them where they are many."""
    chance = random.Random(0)
    for step in book.steps:
        for activity in step:
            others = chance.sample(step, min(len(step), _MOST))
            yield from (((activity, -1), (other, 1)) for other in others if other != activity)
    for switch in sorted(_switches(book), key=len)[:_MOST]:
        if len(switch) <= longest:
            draws = (
                tuple((chance.choice(book.steps[step]), change) for step, change in switch)
                for _ in range(2 * _MOST)
            )
            yield from list(dict.fromkeys(draws))[:_MOST]


def load_shift(formulation: Formulation, exchange: Changes) -> list[tuple[int, int]]:
    """The machines whose load an exchange changes, and by how many ticks."""
    total: Counter[int] = Counter()
    for activity, change in exchange:
        for machine, ticks in formulation.loads[activity]:
            total[machine] += change * ticks
    return [(machine, ticks) for machine, ticks in total.items() if ticks]


def _switches(book: Cookbook) -> dict[Changes, None]:
    """The differences between recipes that make as many units."""
    switches: dict[Changes, None] = {}
    for old, new in itertools.permutations(itertools.islice(book.recipes, _MOST), 2):
        if book.recipes[old] == book.recipes[new]:
            change = Counter(dict(new))
            change.subtract(dict(old))
            pairs = sorted((count, step) for step, count in change.items() if count)
            switches[tuple((step, count) for count, step in pairs)] = None
    return switches
