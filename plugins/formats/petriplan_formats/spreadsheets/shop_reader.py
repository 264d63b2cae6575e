"""From sheets to a shop, by way of a shop document, so that the rules are those of TOML."""

from __future__ import annotations

from collections.abc import Mapping

from petriplan import InputError, Shop
from petriplan.documents import read_shop
from petriplan_formats.spreadsheets.cells import Sheet
from petriplan_formats.spreadsheets.demand import Demand, demand_across, period_labels, read_demand
from petriplan_formats.spreadsheets.draft import Draft, in_cells
from petriplan_formats.spreadsheets.layout import LAYOUTS
from petriplan_formats.spreadsheets.names import Names, name_in
from petriplan_formats.spreadsheets.phrases import read_quantities
from petriplan_formats.spreadsheets.routings import read_nets, read_operations
from petriplan_formats.spreadsheets.settings import read_cycle, read_settings
from petriplan_formats.spreadsheets.table import Table, find_table
from petriplan_formats.spreadsheets.units import require_one_unit


def shop_from(sheets: Mapping[str, Sheet]) -> Shop:
    """The shop whose tables these sheets hold, by the tables' names."""
    found = {n: find_table(sheet, LAYOUTS[n]) for n, sheet in sheets.items() if n != "demand"}
    tables = {name: table for name, table in found.items() if table is not None}
    draft = Draft()
    readers = {"settings": read_settings, "machines": _read_machines, "products": _read_products}
    for name, read in readers.items():
        if name in tables:
            read(draft, tables[name])
    buffers = read_operations(draft, tables["operations"]) if "operations" in tables else {}
    read_nets(draft, tables.get("places"), tables.get("transitions"))
    _require_routings(draft)
    draft.products.closed = True
    if "products" in tables:
        _read_wip(draft, tables["products"], buffers)
    if "cycle" in tables:
        read_cycle(draft, tables["cycle"])
    _put_demand(draft, _demand(draft, sheets.get("demand"), tables))
    for name, table in tables.items():
        table.warn_of_doubts([c for c in LAYOUTS[name].optional if c not in table.columns])
    require_one_unit(tables)
    with in_cells(draft.origins):
        shop = read_shop(draft.document)
    _warn_of_remarks(draft, shop)
    return shop


def _read_machines(draft: Draft, table: Table) -> None:
    for record in table:
        key = ("machines", draft.machines.declare(record["machine"]))
        draft.put(key, {}, record["machine"])
        draft.put_numbers(key, table, record, "count", whole=True)
        draft.put_numbers(key, table, record, "price", money=True)


def _read_products(draft: Draft, table: Table) -> None:
    for record in table:
        name = draft.products.declare(record["product"])
        key = ("products", name)
        draft.put(key, {}, record["product"])
        draft.put_numbers(key, table, record, "holding cost", "backlog cost", money=True)
        draft.put_numbers(key, table, record, "stock", whole=True)
        if cell := record["net name"]:
            draft.put((*key, "net", "name"), name_in(cell, "the net's name"), cell)


def _require_routings(draft: Draft) -> None:
    if not draft.document["products"]:
        raise InputError("the operations table has no rows")
    for name, product in draft.document["products"].items():
        if not product.keys() & {"operations", "net"}:
            draft.origins["products", name].fail(f"the operations table has no row for {name!r}")


def _read_wip(draft: Draft, products: Table, buffers: Mapping[str, Names]) -> None:
    for record in products:
        if cell := record["wip"]:
            name = draft.products.find(record["product"])
            parts = read_quantities(cell, buffers.get(name, Names("buffer")))
            draft.put(("products", name, "wip"), parts, cell)


def _warn_of_remarks(draft: Draft, shop: Shop) -> None:
    """A remark under the machines table looks like a machine with no figures and no work."""
    used = {t.machine for product in shop.products for t in product.rpes.net.transitions}
    for name, figures in draft.document.get("machines", {}).items():
        if not figures and name not in used:
            draft.origins["machines", name].warn(f"{name!r} is read as a machine that has no work")


def _demand(draft: Draft, sheet: Sheet | None, tables: Mapping[str, Table]) -> dict[str, Demand]:
    """The demand from its own table, or else from further columns of the products table."""
    demand = {} if sheet is None else read_demand(sheet, draft.products)
    if demand or "products" not in tables:
        return demand
    labels = [label for label in period_labels(tables["products"].header) if label.is_plain]
    return demand_across(tables["products"], labels, draft.products) if labels else {}


def _put_demand(draft: Draft, demand: Mapping[str, Demand]) -> None:
    horizon = draft.document.get("horizon", {})
    if not demand:
        if horizon and "cycle" not in draft.document:
            draft.origins["horizon",].warn("no table gives a demand, so no periods are planned")
        return
    origin = next(iter(demand.values())).mention.origin
    for name, product in draft.document["products"].items():
        if name not in demand:
            raise origin.error(f"the product {name!r} is missing; list it, with a demand of 0")
        product["demand"] = demand[name].units
        draft.origins |= demand[name].origins(name)
    if "period_length" not in horizon:
        raise origin.error("a shop with demand needs a 'period length' in its settings table")
