"""When in a period an operation can be done at all, given what must come before and after it."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from petriplan import Exact, Product
from petriplan_planners.formulation import Formulation


class Window(NamedTuple):
    """An operation's duration, and the least time before its start and after its end."""

    head: Exact
    duration: Exact
    tail: Exact


class Windows:
    """The windows of a formulation's operations, and the limits that they put on a period."""

    def __init__(self, formulation: Formulation, length: Exact) -> None:
        self._formulation, self._length = formulation, length
        own = [_product_windows(product) for product in formulation.products]
        self._firings = [
            [(f.machine, f.count, own[a.product][f.operation, f.machine]) for f in a.firings]
            for a in formulation.activities
        ]

    def impossible(self) -> list[int]:
        """The activities that no period is long enough for."""
        return [
            activity
            for activity, firings in enumerate(self._firings)
            if any(sum(window) > self._length for _, _, window in firings)
        ]

    def limits(self) -> Iterator[tuple[dict[int, Exact], Exact]]:
        """The work of each activity that must lie within some span on a machine, and that span."""
        by_machine: defaultdict[str, list[tuple[int, int, Window]]] = defaultdict(list)
        for activity, firings in enumerate(self._firings):
            for machine, count, window in firings:
                if machine is not None and window.duration:
                    by_machine[machine].append((activity, count, window))
        for machine, uses in by_machine.items():
            heads, tails = {w.head for _, _, w in uses}, {w.tail for _, _, w in uses}
            for head, tail in itertools.product(sorted(heads), sorted(tails)):
                inside = [use for use in uses if use[2].head >= head and use[2].tail >= tail]
                if head in (w.head for _, _, w in inside) and tail in (
                    w.tail for _, _, w in inside
                ):
                    work: defaultdict[int, Exact] = defaultdict(int)
                    for activity, count, window in inside:
                        work[activity] += count * window.duration
                    units = self._formulation.problem.shop.units[machine]
                    yield work, max(0, self._length - head - tail) * units


def _product_windows(product: Product) -> dict[tuple[str | None, str | None], Window]:
    """A buffer in which parts wait can be taken from at once, and filled at the very end."""
    net, order = product.rpes.net, product.rpes.order
    heads: dict[str, Exact] = {}
    tails: dict[str, Exact] = {}
    for transition in order:
        empty = [place for place in map(net.place, transition.takes) if not place.tokens]
        waits = (
            place.delay + min(heads[t.name] + t.duration for t in net.producers[place.name])
            for place in empty
        )
        heads[transition.name] = max(waits, default=0)
    for transition in reversed(order):
        empty = [place for place in map(net.place, transition.gives) if not place.tokens]
        waits = (
            place.delay + min(t.duration + tails[t.name] for t in net.consumers[place.name])
            for place in empty
        )
        tails[transition.name] = max(waits, default=0)
    return {
        (t.operation, t.machine): Window(heads[t.name], t.duration, tails[t.name]) for t in order
    }
