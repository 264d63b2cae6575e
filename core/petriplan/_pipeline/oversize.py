"""Explaining the operations that are too long for any period."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from petriplan._model.net import Transition
from petriplan._model.product import Product
from petriplan._model.shop import Horizon, Shop
from petriplan._model.values import Exact, number_text


def oversize_notes(shop: Shop, horizon: Horizon) -> Iterator[str]:
    """A note for each operation that no period can hold, and each product that none can finish."""
    for product in shop.products:
        oversize = False
        for operation, modes in product.rpes.operations.items():
            if all(_too_long(t, shop.units, horizon) for t in modes.values()):
                oversize = True
                yield _operation_note(product, operation, modes, horizon)
        if not oversize and (lead := _least_lead_time(product)) > horizon.period_length:
            yield (
                f"One unit of {product.name} takes at least {number_text(lead)} from start to "
                f"finish, more than period_length {number_text(horizon.period_length)}, so none "
                "can be made. Lengthen the period, or let parts wait in its buffers (wip)."
            )


def _too_long(transition: Transition, units: Mapping[str, int], horizon: Horizon) -> bool:
    if transition.duration > horizon.period_length:
        return True
    machine = transition.machine
    return machine is not None and transition.duration > horizon.usable_length * units[machine]


def _operation_note(
    product: Product, operation: str, modes: Mapping[str | None, Transition], horizon: Horizon
) -> str:
    shortest = min(transition.duration for transition in modes.values())
    key = "period_length" if shortest > horizon.period_length else "usable_length"
    return (
        f"Operation {operation} of {product.name} is too long for any period: it takes "
        f"{number_text(shortest)}, and {key} is {number_text(getattr(horizon, key))}. Demand "
        "that needs it stays in backlog. Lengthen the period, or split the operation."
    )


def _least_lead_time(product: Product) -> Exact | float:
    """A lower bound on when a first unit can be finished, with every machine free."""
    net = product.rpes.net
    ready: dict[str, Exact | float] = {p.name: 0 if p.tokens else math.inf for p in net.places}
    finishes = []
    for transition in product.rpes.order:
        end = max((ready[place] for place in transition.takes), default=0) + transition.duration
        for place in transition.gives:
            ready[place] = min(ready[place], end + net.place(place).delay)
        if not transition.gives:
            finishes.append(end)
    return min(finishes)
