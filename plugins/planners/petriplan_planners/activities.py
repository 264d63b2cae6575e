"""What a plan counts: the uses of routes (Savi 1994, IV.3.1), or the firings of transitions.

Both are *activities*, so every model and search is written once. A route leaves the buffers as it
found them. A transition does not, and the model then balances each buffer.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve, field, frozen

from petriplan import Exact, Firing, InputError, Product, Shop, Transition
from petriplan.plugin import Analyzer, Context, unknown
from petriplan_planners.options import Options

MOST_ROUTES = 20_000
_TOO_MANY = f'over {MOST_ROUTES:,} routes are too many to plan on; use formulation = "firings"'


@frozen(kw_only=True)
class Activity:
    """Something that a plan does a whole number of times in each period.

    Attributes:
        product: The index of its product in the shop.
        firings: The operations that it does.
        units: The finished units that it makes.
        loads: The time that it takes on each machine.
        buffers: The parts that it adds to each of its product's buffers; negative if it takes.
    """

    name: str
    product: int
    firings: tuple[Firing, ...]
    units: int
    loads: Mapping[str, Exact]
    buffers: Mapping[str, int] = field(factory=dict)


def choose_activities(
    shop: Shop, options: Options, context: Context
) -> tuple[list[Activity], bool]:
    """The activities to plan on, and whether they are sure to give every plan of the shop."""
    firings = firing_activities(shop)
    suffice = all(map(_routes_suffice, shop.products))
    if options.routes:
        return _chosen_routes(shop, options, context, firings), False
    if options.formulation == "routes":
        if suffice and _count_routes(firings) > MOST_ROUTES:
            raise InputError(_TOO_MANY)
        routes = _all_routes(shop, context)
        return (firings, True) if context.should_stop() else (_usable(shop, routes), suffice)
    if options.formulation == "auto" and suffice and _count_routes(firings) <= len(firings):
        found = _routes(shop, len(firings), context)
        if not found["routes_cut"]:
            return _usable(shop, found["routes"]), True
    return firings, True


def firing_activities(shop: Shop) -> list[Activity]:
    """One activity for each transition that can be of use, each after those that feed it."""
    return [
        Activity(
            name=f"{product.name}/{t.name}",
            product=index,
            firings=()
            if t.operation is None
            else (Firing(product.name, t.operation, t.machine, 1),),
            units=int(not t.gives),
            loads={t.machine: t.duration} if t.machine is not None and t.duration else {},
            buffers={**t.gives, **{place: -parts for place, parts in t.takes.items()}},
        )
        for index, product in enumerate(shop.products)
        for t in _usable_transitions(shop, product)
    ]


def _usable_transitions(shop: Shop, product: Product) -> Iterator[Transition]:
    """Leave out what is longer than a period, and what then has nothing to take."""
    assert shop.horizon is not None
    supplied: set[str] = set()
    for transition in product.rpes.order:
        short = transition.duration <= shop.horizon.period_length
        if short and supplied.issuperset(transition.takes):
            supplied.update(transition.gives)
            yield transition


def _routes_suffice(product: Product) -> bool:
    """Whether every balanced set of firings splits into whole routes.

    It does if each unit is made from a tree of single parts. An assembly that takes two parts of
    one kind may get them by different ways, which no conflict-free subnet allows.
    """
    upstream = {place.name: {place.name} for place in product.rpes.net.places}
    for transition in product.rpes.order:
        behind = set().union(*(upstream[place] for place in transition.takes))
        overlap = len(behind) < sum(len(upstream[p]) * n for p, n in transition.takes.items())
        if overlap or sum(transition.gives.values()) > 1:
            return False
        for place in transition.gives:
            upstream[place] |= behind
    return True


def _count_routes(firings: Sequence[Activity]) -> int:
    """The number of routes of products that are made from trees of single parts."""
    ways: dict[tuple[int, str], int] = {}
    total = 0
    for activity in firings:
        count = 1
        for place, parts in sorted(activity.buffers.items(), key=lambda item: item[1]):
            key = activity.product, place
            if parts < 0:
                count *= ways[key]
            else:
                ways[key] = ways.get(key, 0) + count
        total += count * activity.units
    return total


def _routes(shop: Shop, most: int, context: Context) -> Mapping[str, Any]:
    found: Mapping[str, Any] = context.call(
        Analyzer, "decomposition", shop, {"max_routes": max(most, 1)}
    )
    return found


def _all_routes(shop: Shop, context: Context) -> Sequence[Mapping[str, Any]]:
    found = _routes(shop, MOST_ROUTES, context)
    if not context.should_stop():
        if found["routes_cut"]:
            raise InputError(_TOO_MANY)
        if found["decomposable"] is False:
            cause = "the shop is not decomposable, so its routes leave out some operations"
            raise InputError(f'{cause}; use formulation = "firings"')
    routes: Sequence[Mapping[str, Any]] = found["routes"]
    return routes


def _chosen_routes(
    shop: Shop, options: Options, context: Context, firings: Sequence[Activity]
) -> list[Activity]:
    """The named routes. Products with none named are planned on their firings."""
    chosen: list[Activity] = []
    wanted: dict[str, dict[str, int]] = {}
    for name in options.routes:
        product, _, number = name.rpartition("/")
        if not product or not number.isdecimal():
            raise InputError(f"a route is named like {shop.products[0].name}/1, not {name!r}")
        wanted.setdefault(shop.product(product).name, {})[name] = min(int(number), MOST_ROUTES)
    for product, numbers in wanted.items():
        alone = evolve(shop, products=(shop.product(product),), cycle=None)
        found = _routes(alone, max(*numbers.values(), 100), context)
        listed = {route["name"]: route for route in found["routes"]}
        for name in numbers:
            if name not in listed and not context.should_stop():
                raise InputError(unknown("route", name, listed))
        chosen += _usable(shop, [listed[name] for name in numbers if name in listed])
    return chosen + [a for a in firings if shop.products[a.product].name not in wanted]


def _usable(shop: Shop, routes: Sequence[Mapping[str, Any]]) -> list[Activity]:
    """The routes with no operation longer than a period."""
    assert shop.horizon is not None
    indices = {product.name: index for index, product in enumerate(shop.products)}
    activities = []
    for route in routes:
        firings = tuple(Firing(**firing) for firing in route["firings"])
        operations = shop.product(route["product"]).rpes.operations
        longest = max((operations[f.operation][f.machine].duration for f in firings), default=0)
        if longest <= shop.horizon.period_length:
            activities.append(
                Activity(
                    name=route["name"],
                    product=indices[route["product"]],
                    firings=firings,
                    units=route["units"],
                    loads={machine: load for machine, load in route["loads"].items() if load},
                )
            )
    return activities
