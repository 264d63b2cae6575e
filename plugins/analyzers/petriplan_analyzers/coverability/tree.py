"""The coverability tree of Algorithm II.1."""

from __future__ import annotations

from collections.abc import Iterator

from petriplan.plugin import Context
from petriplan_analyzers.common import Findings, NumberedNet, check_clock
from petriplan_analyzers.coverability import omega
from petriplan_analyzers.coverability.omega import Marking


class Tree:
    """Nodes are numbered level by level. Equal markings on two branches are two nodes.

    Attributes:
        fired: The transitions that label an arc.
    """

    def __init__(self, net: NumberedNet) -> None:
        self._net = net
        self.markings: list[Marking] = [net.marking]
        self.fired: set[int] = set()
        self._arcs: dict[int, tuple[int, int]] = {}
        self._kinds: list[str] = []

    def grow(self, max_nodes: int, context: Context) -> None:
        """Finish the tree, or raise `LimitReached`."""
        net = self._net
        for node, marking in enumerate(self.markings):  # the list grows meanwhile
            path = list(self._ancestors(node))
            enabled = [t for t, takes in enumerate(net.takes) if omega.is_enabled(marking, takes)]
            check_clock(context)
            if marking in path:
                self._kinds.append("repeat")
                continue
            for transition in enabled:
                check_clock(context)
                omega.check_room(net, len(self.markings), max_nodes)
                after = omega.fired(marking, net.effects[transition])
                self._arcs[len(self.markings)] = node, transition
                self.markings.append(omega.accelerated(after, [marking, *path]))
                self.fired.add(transition)
            self._kinds.append("inner" if enabled else "deadlock")

    def documents(self) -> Iterator[Findings]:
        """The nodes of a finished tree, numbered from 1."""
        for node, (marking, kind) in enumerate(zip(self.markings, self._kinds, strict=True)):
            arc = self._arcs.get(node)
            yield {
                "parent": arc[0] + 1 if arc else 0,
                "transition": self._net.transitions[arc[1]] if arc else "",
                "marking": omega.document(self._net, marking),
                "kind": kind,
            }

    def _ancestors(self, node: int) -> Iterator[Marking]:
        while node:
            node = self._arcs[node][0]
            yield self.markings[node]
