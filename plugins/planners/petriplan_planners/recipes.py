"""Whole ways to make a product, for the heuristics to add and take away.

Activities that differ only in their machines form one *step*. A *recipe* says how often to do each
step so that every buffer balances. Twenty operations with four machines each have 4^20 routes, but
one recipe. The heuristics need only some of a product's recipes; the exact search needs none.
"""

from __future__ import annotations

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import TypeAlias

import pyomo.environ as pyo

from petriplan.plugin import Context, Program
from petriplan_planners.activities import Activity
from petriplan_planners.formulation import Formulation
from petriplan_planners.model import Terms, linear

Recipe: TypeAlias = tuple[tuple[int, int], ...]
"""Steps, by index, and how often each is done."""

_DRAWS_PER_CHOICE = 8
_MOST_DRAWS = 64
_SOLVED_DRAWS = 4


class Cookbook:
    """The steps of one product, each after those that feed it, and the recipes found so far.

    Attributes:
        steps: The activities of each step, by their index in the formulation.
        recipes: The finished units that each recipe makes.
    """

    def __init__(self, activities: Sequence[tuple[int, Activity]]) -> None:
        alike: dict[object, list[int]] = {}
        self._kinds: list[Activity] = []
        for index, activity in activities:
            key = activity.units, frozenset(activity.buffers.items())
            if key not in alike:
                self._kinds.append(activity)
            alike.setdefault(key, []).append(index)
        self.steps = list(alike.values())
        self.recipes: dict[Recipe, int] = {}
        self._sinks = [s for s, kind in enumerate(self._kinds) if kind.units]
        self._givers: defaultdict[str, list[int]] = defaultdict(list)
        for step, kind in enumerate(self._kinds):
            for place, parts in kind.buffers.items():
                if parts > 0:
                    self._givers[place].append(step)

    def explore(self, solver: str, context: Context) -> None:
        """Find recipes by random choices, and ask the solver where those do not balance."""
        if not self._sinks:
            return
        chance = random.Random(context.seed)
        choices = sum(len(steps) - 1 for steps in (self._sinks, *self._givers.values()))
        draws = min(1 + _DRAWS_PER_CHOICE * choices, _MOST_DRAWS)
        draws = 1 if context.should_stop() else draws
        found = [self.preferring(lambda _: chance.random()) for _ in range(draws)]
        for _ in range(min(found.count(None), _SOLVED_DRAWS)):
            self._solve([chance.uniform(1, 10) for _ in self.steps], solver, context)

    def preferring(self, score: Callable[[int], float]) -> Recipe | None:
        """The recipe that fills each buffer by its step of highest score, if that balances."""
        if not self._sinks:
            return None
        chosen = {place: max(steps, key=score) for place, steps in self._givers.items()}
        last = max(self._sinks, key=score)
        counts: Counter[int] = Counter({last: 1})
        level = Counter(self._kinds[last].buffers)
        for step in reversed(range(last)):
            for place, parts in self._kinds[step].buffers.items():
                if parts > 0 and chosen[place] == step and level[place] < 0:
                    if (scale := parts // math.gcd(parts, level[place])) > 1:
                        counts = Counter({s: count * scale for s, count in counts.items()})
                        level = Counter({p: tokens * scale for p, tokens in level.items()})
                    counts[step] += (times := -level[place] // parts)
                    for other, change in self._kinds[step].buffers.items():
                        level[other] += times * change
        return None if any(level.values()) else self._keep(counts)

    def _keep(self, counts: Counter[int]) -> Recipe | None:
        recipe = tuple(sorted((+counts).items()))
        if max(counts.values()) > 10**6:
            return None
        self.recipes[recipe] = sum(self._kinds[step].units * count for step, count in recipe)
        return recipe

    def _solve(self, weights: Sequence[float], solver: str, context: Context) -> None:
        """Find the lightest recipe by integer programming, which copes with joint products."""
        model = pyo.ConcreteModel()
        model.count = pyo.Var(range(len(self.steps)), domain=pyo.NonNegativeIntegers)
        parts: defaultdict[str, Terms] = defaultdict(list)
        for step, kind in enumerate(self._kinds):
            for place, change in kind.buffers.items():
                parts[place].append((change, model.count[step]))
        model.rules = pyo.ConstraintList()
        model.rules.add(sum(model.count[step] for step in self._sinks) >= 1)
        for terms in parts.values():
            model.rules.add(linear(terms) == 0)
        model.weight = pyo.Objective(
            expr=linear([*zip(weights, model.count.values(), strict=True)])
        )
        if context.within(1, quiet=True).solve(Program(model, "milp"), solver).objective:
            self._keep(Counter({step: round(count.value) for step, count in model.count.items()}))


def cookbooks(formulation: Formulation, solver: str, context: Context) -> list[Cookbook]:
    """The cookbook of each product."""
    own: list[list[tuple[int, Activity]]] = [[] for _ in formulation.products]
    for index, activity in enumerate(formulation.activities):
        own[activity.product].append((index, activity))
    books = [Cookbook(activities) for activities in own]
    for book in books:
        book.explore(solver, context)
    return books
