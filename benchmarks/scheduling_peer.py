"""The same work for PyJobShop.

It has tasks and precedences, not tokens. So each part that an operation takes is tied to one that
another gives, first in and first out, with the takers and givers of a buffer evenly interleaved.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from pyjobshop import Model

from petriplan import Firing, Product, Shop

_Ends = defaultdict[str, list[tuple[float, Any]]]
"""For each buffer, one entry per part: where its task stands among its like, and the task."""


def peer_makespan(
    shop: Shop, firings: Sequence[Firing] | None, seconds: float, cores: int
) -> int | None:
    """PyJobShop's makespan for a period's firings, or for a job shop. None if it finds none."""
    model = Model()
    machines = {
        name: model.add_machine() if units == 1 else model.add_renewable(units)
        for name, units in shop.units.items()
    }
    for product in shop.products:
        job = model.add_job()
        takers: _Ends = defaultdict(list)
        givers: _Ends = defaultdict(list)
        for operation, on, count in _work(product, firings):
            for turn in range(count):
                task = model.add_task(job)
                for name in on:
                    demand = int(shop.units[name] > 1)
                    model.add_mode(task, machines[name], operation.on[name], demand)
                for ends, arcs in ((takers, operation.takes), (givers, operation.gives)):
                    for buffer, parts in arcs.items():
                        ends[buffer] += [((turn + 0.5) / count, task)] * parts
        for buffer in takers:
            waiting = product.wip.get(buffer, 0)
            served = _in_turn(takers[buffer])[waiting:]
            for giver, taker in zip(_in_turn(givers[buffer]), served, strict=False):
                model.add_end_before_start(giver, taker)
    result = model.solve(time_limit=seconds, num_workers=cores, display=False)
    return round(result.objective) if result.objective < float("inf") else None


def _work(
    product: Product, firings: Sequence[Firing] | None
) -> Iterator[tuple[Any, list[Any], int]]:
    operations = {operation.name: operation for operation in product.operations}
    if firings is None:
        yield from ((operation, list(operation.on), 1) for operation in product.operations)
    for firing in firings or ():
        if firing.product == product.name:
            yield operations[firing.operation], [firing.machine], firing.count


def _in_turn(ends: list[tuple[float, Any]]) -> list[Any]:
    return [task for _, task in sorted(ends, key=lambda end: end[0])]
