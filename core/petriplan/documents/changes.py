"""A study's ``[shop]`` table: changes that turn a shop into a variant of it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from attrs import evolve

from petriplan._errors import InputError, located, unknown
from petriplan._model.law import Law
from petriplan._model.net import Transition
from petriplan._model.product import Product
from petriplan._model.routing import Operation
from petriplan._model.shop import Shop
from petriplan._model.values import Exact, rounded
from petriplan.documents.node import Node
from petriplan.documents.shop import read_shop, shop_document


def changed_shop(shop: Shop, changes: Mapping[str, Any]) -> Shop:
    """Lay `changes` over the shop's document, then apply `demand_scale` and machine speeds."""
    with located("shop"):
        node = Node(changes).table(
            "name", "horizon", "machines", "products", "cycle", "demand_scale"
        )
        document = shop_document(shop)
        for kind in ("machine", "product"):
            for name, entry in node.get(f"{kind}s", {}).entries():
                if name not in document[f"{kind}s"]:
                    entry.fail(unknown(kind, name, document[f"{kind}s"]))
        speeds = {
            name: _factor(entry["speed"])
            for name, entry in node.get("machines", {}).entries()
            if "speed" in entry.table("count", "price", "speed")
        }
        _merge(document, changes)
        scale = _factor(Node(document.pop("demand_scale", 1), ("demand_scale",)))
        for name in speeds:
            del document["machines"][name]["speed"]
        _keep_margin(shop, document, changes)
        merged = read_shop(document)
        return evolve(merged, products=tuple(_scaled(p, scale, speeds) for p in merged.products))


def _factor(node: Node) -> Fraction:
    if node.number() <= 0:
        node.fail("a factor must be above 0")
    return Fraction(node.number())


def _merge(document: dict[str, Any], changes: Mapping[str, Any]) -> None:
    for key, change in changes.items():
        old = document.get(key)
        if key == "operations" and isinstance(change, Mapping) and isinstance(old, list):
            by_name = {operation["name"]: operation for operation in old}
            for name in change.keys() - by_name.keys():
                raise InputError(unknown("operation", name, by_name), key=(key,))
            _merge(by_name, change)
        elif isinstance(change, Mapping):
            document[key] = old if isinstance(old, dict) else {}
            with located(key):
                _merge(document[key], change)
        else:
            document[key] = change


def _keep_margin(shop: Shop, document: dict[str, Any], changes: Mapping[str, Any]) -> None:
    """A new period_length with no new usable_length keeps the shop's safety margin."""
    horizon = Node(changes).get("horizon", {})
    if shop.horizon and "period_length" in horizon and "usable_length" not in horizon:
        length = horizon["period_length"].number()
        margin = shop.horizon.period_length - shop.horizon.usable_length
        document["horizon"]["usable_length"] = length - margin if length > margin else length


def _scaled(product: Product, scale: Fraction, speeds: Mapping[str, Fraction]) -> Product:
    # Rounding the running total keeps the horizon's demand within half a unit of the true scale.
    totals = [math.floor(n * scale + Fraction(1, 2)) for n in accumulate(product.demand, initial=0)]
    net = product.net and evolve(
        product.net,
        transitions=tuple(_faster_transition(t, speeds) for t in product.net.transitions),
    )
    return evolve(
        product,
        demand=tuple(after - before for before, after in pairwise(totals)),
        operations=tuple(_faster_operation(op, speeds) for op in product.operations),
        net=net,
    )


def _faster_operation(operation: Operation, speeds: Mapping[str, Fraction]) -> Operation:
    return evolve(
        operation,
        on={m: _sooner(duration, speeds.get(m)) for m, duration in operation.on.items()},
        laws={m: _faster_law(law, speeds.get(m)) for m, law in operation.laws.items()},
    )


def _faster_transition(transition: Transition, speeds: Mapping[str, Fraction]) -> Transition:
    speed = speeds.get(transition.machine or "")
    law = transition.law and _faster_law(transition.law, speed)
    return evolve(transition, duration=_sooner(transition.duration, speed), law=law)


def _faster_law(law: Law, speed: Fraction | None) -> Law:
    parameters = {k: v if k == "shape" else _sooner(v, speed) for k, v in law.parameters.items()}
    return Law(law.name, parameters, tuple(_sooner(value, speed) for value in law.values))


def _sooner(duration: Exact, speed: Fraction | None) -> Exact:
    return duration if speed is None else rounded(duration / speed)
