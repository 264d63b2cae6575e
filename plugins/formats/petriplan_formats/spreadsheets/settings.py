"""The two tables with a setting in each row: the shop's own, and those of its cycle."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from petriplan.plugin import unknown
from petriplan_formats.spreadsheets.cells import Cell
from petriplan_formats.spreadsheets.draft import Draft, Key
from petriplan_formats.spreadsheets.layout import heading
from petriplan_formats.spreadsheets.names import Names, fold, name_in
from petriplan_formats.spreadsheets.numbers import Numbers
from petriplan_formats.spreadsheets.phrases import read_names
from petriplan_formats.spreadsheets.table import Record, Table

_CYCLE_KEYS = {
    "mix": "mix",
    "kanban": "kanban",
    "station": "stations",
    "sequence": "sequences",
    "marking": "marking",
}
_SHOP_KEYS: Mapping[str, Key] = {
    "name": ("name",),
    "period length": ("horizon", "period_length"),
    "usable length": ("horizon", "usable_length"),
}
_FLAGS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def read_settings(draft: Draft, table: Table) -> None:
    """Add the shop's name and horizon to the draft."""
    rows = [(_setting(record, _SHOP_KEYS), record) for record in table]
    numbers = Numbers(record["value"] for setting, record in rows if setting != "name")
    for setting, record in rows:
        if cell := record["value"]:
            value = name_in(cell, "the shop's name") if setting == "name" else numbers.read(cell)
            _put_once(draft, _SHOP_KEYS[setting], value, record)


def read_cycle(draft: Draft, table: Table) -> None:
    """Add the cycle to the draft. As in TOML, its names are checked where it is put to use."""
    rows = [(_setting(record, _CYCLE_KEYS), record) for record in table]
    numbers = Numbers(record["value"] for setting, record in rows if setting == "mix")
    products, machines = Names("product", draft.products), Names("machine", draft.machines)
    for setting, record in rows:
        key, name, cell = ("cycle", _CYCLE_KEYS[setting]), record["name"], record["value"]
        if setting == "kanban":
            _put_once(draft, key, _flag(cell), record)
        elif setting == "mix":
            _put_once(draft, (*key, products.find(name)), numbers.read(cell), record)
        elif setting == "sequence":
            _put_once(draft, (*key, machines.find(name)), read_names(cell, products), record)
        elif setting == "station":
            station = name_in(name, "the station's name")
            _put_once(draft, (*key, station), read_names(cell, machines), record)
        else:
            tokens = numbers.read(cell, whole=True)
            _put_once(draft, (*key, name_in(name, "the place's name")), tokens, record)


def _setting(record: Record, known: Mapping[str, Any]) -> str:
    cell = record["setting"]
    word = heading(cell.require("a setting"))
    for setting in (word, word.removesuffix("s")):
        if setting in known:
            return setting
    raise cell.error(unknown("setting", cell.text, known))


def _put_once(draft: Draft, key: Key, value: Any, record: Record) -> None:
    if key in draft.origins:
        record["setting"].fail(f"row {draft.origins[key].row} already sets this")
    draft.put(key, value, record["value"])


def _flag(cell: Cell) -> bool:
    word = fold(cell.require("yes or no"))
    if word not in _FLAGS:
        cell.fail(f"expected yes or no, not {cell.text!r}")
    return _FLAGS[word]
