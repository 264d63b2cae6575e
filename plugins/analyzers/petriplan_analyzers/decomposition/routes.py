"""Algorithm IV.2: the conflict-free subnets that are the support of a minimal T-semiflow.

Transitions with the same arcs, such as the machine choices of one operation, are searched as one
*step*. A *pattern* is a route made of steps; it stands for every choice of one transition in each.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import product

from petriplan import Net, Rpes, Transition
from petriplan_analyzers.decomposition.balance import balancing_counts

Pattern = Mapping[str, int]
Route = list[tuple[Transition, int]]


class SearchStopped(Exception):
    """The search was asked to stop before it had seen every subnet."""


class Steps:
    """An RPES with one transition for each step.

    Attributes:
        net: The net of steps. Each is named after its first transition, and follows its feeders.
        choices: The transitions of each step.
    """

    def __init__(self, rpes: Rpes) -> None:
        alike: dict[object, list[Transition]] = {}
        for transition in rpes.order:
            alike.setdefault((transition.takes, transition.gives), []).append(transition)
        self.choices = {transitions[0].name: transitions for transitions in alike.values()}
        self.net = Net(rpes.net.places, tuple(choices[0] for choices in self.choices.values()))

    def size(self, pattern: Pattern) -> int:
        """The number of routes that a pattern stands for."""
        return math.prod(len(self.choices[step]) for step in pattern)

    def routes(self, pattern: Pattern) -> Iterator[Route]:
        """The routes that a pattern stands for."""
        for transitions in product(*(self.choices[step] for step in pattern)):
            yield list(zip(transitions, pattern.values(), strict=True))

    def count_if_tree(self) -> int | None:
        """The number of routes, with none listed, if every way back from a sink is a route.

        That is so when each step gives one place, and no assembly's inputs share a place upstream.
        """
        ways = dict.fromkeys(self.net.place_index, 0)
        upstream = {place: 1 << index for place, index in self.net.place_index.items()}
        total = 0
        for step in self.net.transitions:
            behind = 0
            for place in step.takes:
                if behind & upstream[place]:
                    return None
                behind |= upstream[place]
            if len(step.gives) > 1:
                return None
            count = len(self.choices[step.name]) * math.prod(ways[place] for place in step.takes)
            total += 0 if step.gives else count
            for place in step.gives:
                ways[place] += count
                upstream[place] |= behind
        return total

    def patterns(self, stop: Callable[[], bool]) -> Iterator[Pattern]:
        """Grow subnets from each sink, until every place has its input and its one output."""
        net = self.net
        stack = [frozenset([t.name]) for t in reversed(net.transitions) if not t.gives]
        seen = set(stack)
        while stack:
            if stop():
                raise SearchStopped
            subnet, options = self._grown(stack.pop())
            if options is None:
                steps = sorted(subnet, key=net.transition_index.__getitem__)
                freedom, counts = balancing_counts([net.transition(step) for step in steps])
                if counts and (marker := subnet | {""}) not in seen:
                    seen.add(marker)
                    yield dict(zip(steps, counts, strict=True))
                # A subnet that cannot balance at all may do so with one more input to a place.
                options = [] if freedom else self._further_inputs(subnet, steps)
            for option in reversed(options):
                if (larger := subnet | {option}) not in seen:
                    seen.add(larger)
                    stack.append(larger)

    def _grown(self, start: frozenset[str]) -> tuple[frozenset[str], list[str] | None]:
        """Add the steps that are forced. Then return those that could come next; None if closed."""
        net = self.net
        subnet = set(start)
        queue = sorted(start, key=net.transition_index.__getitem__)
        open_sides = []
        for step in map(net.transition, queue):  # the queue grows as it is read
            sides = [net.producers[p] for p in step.takes] + [net.consumers[p] for p in step.gives]
            if any(sum(t.name in subnet for t in net.consumers[p]) > 1 for p in step.takes):
                return start, []
            for side in sides:
                if len(side) > 1:
                    open_sides.append(side)
                elif side[0].name not in subnet:
                    subnet.add(side[0].name)
                    queue.append(side[0].name)
        for side in open_sides:
            if not any(t.name in subnet for t in side):
                return frozenset(subnet), [t.name for t in side]
        return frozenset(subnet), None

    def _further_inputs(self, subnet: frozenset[str], steps: list[str]) -> list[str]:
        places = [place for step in steps for place in self.net.transition(step).takes]
        return [t.name for p in places for t in self.net.producers[p] if t.name not in subnet]
