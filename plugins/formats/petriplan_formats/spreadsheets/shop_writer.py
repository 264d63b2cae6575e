"""From a shop to the tables that `shop_reader` turns back into it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from petriplan import InputError, Model, Shop
from petriplan.documents import shop_document
from petriplan_formats.spreadsheets.layout import LAYOUTS
from petriplan_formats.spreadsheets.names import lookalikes, spelt
from petriplan_formats.spreadsheets.output import Output, Value
from petriplan_formats.spreadsheets.phrases import BARE_QUANTITY, RAW, duration_value, list_text

Document = Mapping[str, Any]
Rows = Iterator[Sequence[Value]]


def shop_tables(model: Model) -> list[Output]:
    """Every table of a shop, even those with no rows."""
    if not isinstance(model, Shop):
        raise InputError("a spreadsheet holds a shop, and this is a net; write it as TOML or PNML")
    document = shop_document(model)
    products = document["products"]
    nets = {name: product["net"] for name, product in products.items() if "net" in product}
    periods = [f"period {number}" for number in range(1, model.periods + 1)]
    demand: list[list[Value]] = [[spelt(p.name), *p.demand] for p in model.products if p.demand]
    return [
        _table("settings", _settings(document)),
        _table("machines", _machines(document)),
        _table("products", _products(document)),
        Output("demand", ("product", *periods), demand),
        _table("operations", (row for item in products.items() for row in _operations(*item))),
        _table("cycle", _cycle(document)),
        _table("places", _places(nets)),
        _table("transitions", _transitions(nets)),
    ]


def _table(title: str, rows: Iterable[Sequence[Value]]) -> Output:
    listed, columns = list(rows), LAYOUTS[title].columns
    if columns[-1] == "net name" and not any(row[-1] for row in listed):  # it is seldom needed
        return Output(title, columns[:-1], [row[:-1] for row in listed])
    return Output(title, columns, listed)


def _settings(document: Document) -> Rows:
    if "name" in document:
        yield "name", spelt(document["name"])
    for key, value in document.get("horizon", {}).items():
        yield key.replace("_", " "), value


def _machines(document: Document) -> Rows:
    twins = lookalikes(document["machines"])
    for name, machine in document["machines"].items():
        yield spelt(name, twins), machine.get("count", 1), machine.get("price")


def _products(document: Document) -> Rows:
    twins = lookalikes(document["products"])
    for name, product in document["products"].items():
        figures = (product.get(key) for key in ("holding_cost", "backlog_cost", "stock"))
        net_name = spelt(product.get("net", {}).get("name", ""))
        yield spelt(name, twins), *figures, list_text(product.get("wip", {})), net_name


def _operations(product: str, document: Document) -> Rows:
    operations = document.get("operations", ())
    # No table lists operations and buffers, so only quotes keep "cut" and "Cut" apart.
    twins = lookalikes(operation["name"] for operation in operations)
    given = [buffer for o in operations for buffer in o.get("gives", [o["name"]])]
    buffers = lookalikes(given) | set(filter(BARE_QUANTITY.fullmatch, given))
    for operation in operations:
        name = spelt(operation["name"], twins)
        takes = (list_text(operation["takes"]) or RAW) if "takes" in operation else ""
        gives = list_text(operation.get("gives", ()), buffers)
        for machine, duration in operation["on"].items():
            yield spelt(product), name, spelt(machine), duration_value(duration), takes, gives
            takes = gives = ""


def _cycle(document: Document) -> Rows:
    cycle = document.get("cycle", {})
    sequences, stations = cycle.get("sequences", {}), cycle.get("stations", {})
    products = lookalikes(chain(document["products"], cycle.get("mix", ()), *sequences.values()))
    machines = lookalikes(chain(document["machines"], sequences, *stations.values()))
    for product, share in cycle.get("mix", {}).items():
        yield "mix", spelt(product, products), share
    if cycle.get("kanban"):
        yield "kanban", "", "yes"
    for station, members in stations.items():
        yield "station", spelt(station), list_text(members, machines)
    for machine, order in sequences.items():
        yield "sequence", spelt(machine, machines), list_text(order, products)
    for place, tokens in cycle.get("marking", {}).items():
        yield "marking", spelt(place), tokens


def _places(nets: Mapping[str, Document]) -> Rows:
    for product, net in nets.items():
        twins = lookalikes(net["places"])
        for name, place in net["places"].items():
            marked = place if isinstance(place, Mapping) else {"tokens": place}
            yield spelt(product), spelt(name, twins), marked["tokens"], marked.get("delay")


def _transitions(nets: Mapping[str, Document]) -> Rows:
    for product, net in nets.items():
        twins = lookalikes(net["transitions"])
        for name, transition in net["transitions"].items():
            machine = spelt(transition.get("machine", ""))
            duration = duration_value(transition.get("duration", 0))
            arcs = (list_text(transition.get(side, ())) for side in ("takes", "gives"))
            yield spelt(product), spelt(name, twins), machine, duration, *arcs
