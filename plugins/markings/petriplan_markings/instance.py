"""A marking problem as the optimisers see it: the places that matter, with whole weights."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from petriplan import Exact
from petriplan.cyclic import MarkingProblem, folded, replay
from petriplan.plugin import exact


class Instance:
    """What every optimiser needs to know of a problem.

    Attributes:
        places: Those on circuits. The others need no token.
        fixed: Those on the circuits of machines, each with its machine's units.
        unit: The greatest common divisor of the weights.
        weights: Each place's weight, in that unit.
        invariant: Whether firing keeps the objective. If so, only each circuit's tokens matter,
            and a search may leave a place with fewer than none: see `settled`.
    """

    def __init__(self, problem: MarkingProblem) -> None:
        self.problem = problem
        self.graph = graph = problem.graph
        self.places = graph.on_circuits(range(len(graph.tails)))
        # Past the lag of all places together, one token on each circuit is enough.
        self.target = min(problem.target, graph.lag(range(len(graph.tails))) or problem.target)
        self.fixed = {place: c.units for c in graph.machines for place in c.places}
        scale = math.lcm(*(weight.denominator for weight in problem.weights))
        self.unit = Fraction(math.gcd(*(int(w * scale) for w in problem.weights)) or 1, scale)
        self.weights = [int(weight / self.unit) for weight in problem.weights]
        self.invariant = problem.unbalanced() is None

    def cost(self, tokens: Sequence[int]) -> int:
        """A marking's objective, in units."""
        return sum(weight * count for weight, count in zip(self.weights, tokens, strict=True))

    def objective(self, cost: int) -> Exact:
        """The problem's objective, from a cost in units."""
        return exact(cost * self.unit)

    def needs(self, circuit: Sequence[int]) -> int:
        """The tokens that keep a circuit live and within the target (Results II.2 and II.4)."""
        return max(1, -(-self.graph.lag(circuit) // self.target))

    def most(self, place: int) -> int:
        """Some best marking has no more tokens than this in each place (Result II.7)."""
        if place in self.fixed:
            return self.fixed[place]
        return self.needs([place]) + 1 if self.invariant else self._for_any_circuit

    @cached_property
    def _for_any_circuit(self) -> int:
        return self.needs(self.places)

    @cached_property
    def instant(self) -> list[int]:
        """The places on circuits that take no time. Start times alone do not keep those live."""
        return self.graph.on_circuits(p for p in self.places if not self.graph.lags[p])

    def trimmed(self, tokens: Sequence[int]) -> list[int]:
        """The marking with no token off the circuits."""
        kept = [0] * len(tokens)
        for place in self.places:
            kept[place] = tokens[place]
        return kept

    def settled(self, tokens: Sequence[int]) -> tuple[list[int], tuple[int, ...]]:
        """A true marking with the same tokens on each circuit; or else a circuit with too few."""
        marking = self.trimmed(tokens)
        played = replay(self.graph, marking, self.target)
        if played.circuit or min(marking, default=0) >= 0:
            return marking, played.circuit
        return self.settled(folded(self.graph, marking, played.starts, self.target))

    @cached_property
    def packing(self) -> list[tuple[int, list[int]]]:
        """Circuits, each with a share, whose shares add up to at most each place's weight.

        In a shop they are the circuits of the pallets. A P-invariant is used up exactly.
        """
        graph, left = self.graph, self.trimmed(self.weights)
        found = []
        for origin in range(len(graph.durations)):
            path: list[int] = []
            depth = {origin: 0}
            while True:
                at = graph.heads[path[-1]] if path else origin
                place = next((p for p in graph.leaving[at] if left[p]), None)
                if place is None and not path:
                    break
                if place is None:
                    del depth[at]
                    left[path.pop()] = 0
                elif (head := graph.heads[place]) not in depth:
                    path.append(place)
                    depth[head] = len(path)
                else:
                    path, circuit = path[: depth[head]], [*path[depth[head] :], place]
                    found.append((min(left[p] for p in circuit), circuit))
                    for member in circuit:
                        left[member] -= found[-1][0]
                    for member in circuit[:-1]:
                        del depth[graph.heads[member]]
        return found

    @cached_property
    def least_cost(self) -> int:
        """A lower bound: what the circuits of the packing need, each by itself."""
        return sum(share * self.needs(circuit) for share, circuit in self.packing)
