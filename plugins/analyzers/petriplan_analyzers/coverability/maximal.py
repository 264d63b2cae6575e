"""The minimal coverability set: the maximal markings of the tree, found without the tree.

The search is depth first, and leaves out a marking that another covers. A marking that is
overtaken later is expanded no further, but what it led to is kept: removing that is known to
lose markings.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from petriplan.plugin import Context
from petriplan_analyzers.common import NumberedNet, check_clock, transposed
from petriplan_analyzers.coverability import omega
from petriplan_analyzers.coverability.omega import OMEGA, Marking

_LARGEST_FLOAT = 1e30


class MaximalSet:
    """A search that can be resumed after a limit on its nodes.

    Attributes:
        markings: Every node that was made, overtaken ones included.
        fired: The transitions that were seen to fire.
    """

    def __init__(self, net: NumberedNet) -> None:
        self._net = net
        self._takers = transposed(net.takes, len(net.places))
        self._nodes = _Nodes(len(net.places))
        self.markings = self._nodes.markings
        self.fired: set[int] = set()
        self._overtaken: set[int] = set()
        self._covered: set[Marking] = set()
        self._path: dict[int, Iterator[int]] = {}
        self._add(self._saturated(net.marking))

    def grow(self, max_nodes: int, context: Context) -> None:
        """Finish the search, or raise `LimitReached`."""
        while self._path:
            check_clock(context)
            node = next(reversed(self._path))
            transition = None if node in self._overtaken else next(self._path[node], None)
            if transition is None:
                self._path.popitem()
            elif after := self._successor(self.markings[node], transition):
                self._add(after)
                omega.check_room(self._net, len(self.markings) - 1, max_nodes)

    def maximal(self) -> list[Marking]:
        """The markings that no other covers."""
        return [m for node, m in enumerate(self.markings) if node not in self._overtaken]

    def _successor(self, marking: Marking, transition: int) -> Marking | None:
        """The node that a firing leads to, unless it is covered already."""
        self.fired.add(transition)
        effect = self._net.effects[transition]
        if all(marking[place] == OMEGA for place in effect):
            return None
        after = omega.fired(marking, effect)
        if after in self._covered or any(True for _ in self._nodes.above(after)):
            return None
        while True:
            ancestors = (self.markings[n] for n in self._nodes.below(after) if n in self._path)
            before, after = after, omega.accelerated(after, ancestors)
            if after == before:
                return after
            after = self._saturated(after)

    def _saturated(self, marking: Marking) -> Marking:
        """Put ω wherever a transition can give for ever. That settles a shop in one pass."""
        net, result = self._net, list(marking)
        pending = list(range(len(net.transitions)))
        while pending:
            transition = pending.pop()
            finite = {p: n for p, n in net.effects[transition].items() if result[p] != OMEGA}
            is_free = min(finite.values(), default=0) > 0
            if is_free and omega.is_enabled(result, net.takes[transition]):
                for place in finite:
                    result[place] = OMEGA
                    pending += self._takers[place]
        return tuple(result)

    def _add(self, marking: Marking) -> None:
        self._overtaken.update(self._nodes.below(marking))
        self._covered.add(marking)
        takes = enumerate(self._net.takes)
        self._path[len(self.markings)] = (t for t, arcs in takes if omega.is_enabled(marking, arcs))
        self._nodes.append(marking)


class _Nodes:
    """Markings that can be searched by their order.

    Two quick sieves come before the exact test: the marked places, folded into one word, and the
    counts as floats, whose rounding never reverses an order.
    """

    def __init__(self, places: int) -> None:
        self.markings: list[Marking] = []
        self._bits = np.int64(1) << np.arange(places) % 63
        self._supports = np.empty(1, np.int64)
        self._counts = np.empty((1, places), np.float32)

    def append(self, marking: Marking) -> None:
        size = len(self.markings)
        if size == len(self._supports):
            self._supports = np.concatenate([self._supports] * 2)
            self._counts = np.concatenate([self._counts] * 2)
        self._supports[size], self._counts[size] = self._sieves(marking)
        self.markings.append(marking)

    def above(self, marking: Marking) -> Iterator[int]:
        """The nodes that cover a marking."""
        support, counts = self._sieves(marking)
        nodes = np.flatnonzero(self._supports[: len(self.markings)] & support == support)
        nodes = nodes[(self._counts[nodes] >= counts).all(1)]
        return (n for n in nodes.tolist() if omega.covers(self.markings[n], marking))

    def below(self, marking: Marking) -> Iterator[int]:
        """The nodes that a marking covers."""
        support, counts = self._sieves(marking)
        nodes = np.flatnonzero(self._supports[: len(self.markings)] & ~support == 0)
        nodes = nodes[(self._counts[nodes] <= counts).all(1)]
        return (n for n in nodes.tolist() if omega.covers(marking, self.markings[n]))

    def _sieves(self, marking: Marking) -> tuple[int, NDArray[np.float32]]:
        counts = np.array(marking, np.float64).clip(max=_LARGEST_FLOAT).astype(np.float32)
        return int(np.bitwise_or.reduce(self._bits[counts > 0])), counts
