"""How products are made: the operations table, and the two tables of products given as nets."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from itertools import pairwise
from typing import Any

from petriplan_formats.spreadsheets.cells import Cell
from petriplan_formats.spreadsheets.draft import Draft, Key
from petriplan_formats.spreadsheets.names import Names, fold, literal
from petriplan_formats.spreadsheets.phrases import (
    BARE_QUANTITY,
    RAW,
    read_duration,
    read_quantities,
)
from petriplan_formats.spreadsheets.table import Record, Table

_RAW_WORDS = ("raw", "raw material", "none")
_SEVERAL = re.compile(r"[,;/|\n]| or ")


def read_operations(draft: Draft, table: Table) -> dict[str, Names]:
    """Add each product's operations to the draft, and return the names of its buffers."""
    routings = draft.by_product(table)
    _warn_if_sorted(table, routings)
    return {
        product: _read_routing(draft, table, ("products", product, "operations"), records)
        for product, records in routings.items()
    }


def _warn_if_sorted(table: Table, routings: dict[str, list[Record]]) -> None:
    """Sorting the sheet by machine or by name mixes the products, and loses the order of work."""
    products = {r.row.number: product for product, rows in routings.items() for r in rows}
    changes = sum(products[a.number] != products[b.number] for a, b in pairwise(table.rows))
    if changes < len(routings):
        return
    for column in ("machine", "operation"):
        texts = [fold(record[column].text) for record in table]
        # Names such as op 20 may well be numbered in the order of the work.
        numbered = column == "operation" and all(re.search(r"\d", text) for text in texts)
        if texts == sorted(texts) and len(set(texts)) > 1 and not numbered:
            cause = f"the rows are sorted by {column}, and their order is read as that of the work"
            table.header[table.columns[column]].warn(cause)
            return


def _read_routing(draft: Draft, table: Table, key: Key, records: list[Record]) -> Names:
    steps = _steps(records)
    _warn_if_shuffled(steps)
    draft.put(key, [{"name": name} for name in steps], records[0]["operation"])
    buffers = Names("buffer", (n for n, rows in steps.items() if not any(r["gives"] for r in rows)))
    for index, rows in enumerate(steps.values()):
        draft.origins[*key, index] = rows[0]["operation"]
        _read_machines(draft, table, (*key, index, "on"), rows)
        _read_side(draft, (*key, index, "gives"), rows, lambda c: _given(c, buffers, steps))
    buffers.closed = True
    for index, rows in enumerate(steps.values()):
        _read_side(draft, (*key, index, "takes"), rows, lambda c: _taken(c, buffers))
    return buffers


def _steps(records: list[Record]) -> dict[str, list[Record]]:
    """The rows of each operation: one for each machine that can do it."""
    names = Names("operation")
    steps: dict[str, list[Record]] = {}
    for record in records:
        name = names.find(record["operation"])
        if name in steps and name != next(reversed(steps)):
            record["operation"].fail(
                f"{name!r} is also in row {steps[name][0].row.number}; for another machine put "
                "the rows together, and for another step use another name"
            )
        steps.setdefault(name, []).append(record)
    return steps


def _warn_if_shuffled(steps: dict[str, list[Record]]) -> None:
    """Sorting a sheet can put operation 100 before operation 20."""
    if all(name.isdecimal() and len(name) < 10 for name in steps):
        for before, name in pairwise(steps):
            if int(name) < int(before) and not any(record["takes"] for record in steps[name]):
                steps[name][0]["operation"].warn(f"{name} is done after {before}, as the rows say")


def _read_machines(draft: Draft, table: Table, key: Key, rows: list[Record]) -> None:
    for record in rows:
        _warn_if_several(record["machine"], draft.machines)
        machine = draft.machines.find(record["machine"])
        if (*key, machine) in draft.origins:
            row = draft.origins[*key, machine].row
            record["machine"].fail(f"row {row} already has this operation on {machine!r}")
        duration = read_duration(record["duration"], table.numbers)
        draft.put((*key, machine), duration, record["duration"])


def _warn_if_several(cell: Cell, machines: Names) -> None:
    """With no machines table to check it against, any text would pass for a new machine."""
    is_new = not machines.closed and not machines.matches(cell.text)
    if is_new and _SEVERAL.search(cell.text) and literal(cell.text) is None:
        cell.warn(f"{cell.text!r} is read as one machine; give each alternative its own row")


def _read_side(draft: Draft, key: Key, rows: list[Record], read: Callable[[Cell], Any]) -> None:
    """What an operation takes or gives, which any of its rows may say."""
    cells = [record[str(key[-1])] for record in rows if record[str(key[-1])]]
    if cells:
        draft.put(key, read(cells[0]), cells[0])
    for cell in cells[1:]:
        if read(cell) != read(cells[0]):
            cell.fail(f"row {cells[0].row} says that the same operation {key[-1]} something else")


def _given(cell: Cell, buffers: Names, operations: Container[str]) -> Any:
    if BARE_QUANTITY.fullmatch(cell.text) and "=" not in cell.text and cell.text not in operations:
        cell.warn(f"{cell.text!r} is read as a buffer's name; a quantity is written as 'blank = 4'")
    return read_quantities(cell, buffers)


def _taken(cell: Cell, buffers: Names) -> Any:
    word = fold(cell.text)
    if word == RAW or (word in _RAW_WORDS and not buffers.matches(word)):
        return []
    return read_quantities(cell, buffers)


def read_nets(draft: Draft, places: Table | None, transitions: Table | None) -> None:
    """Add the products that are given as nets."""
    names: dict[str, Names] = {}
    if places is not None:
        for product, records in draft.by_product(places).items():
            names[product] = Names("place")
            for record in records:
                place = names[product].declare(record["place"])
                key = ("products", product, "net", "places", place)
                draft.put(key, {}, record["place"])
                draft.put_numbers(key, places, record, "tokens", whole=True)
                draft.put_numbers(key, places, record, "delay")
    if transitions is not None:
        for product, records in draft.by_product(transitions).items():
            known = names.get(product, Names("place", closed=True))
            _read_transitions(draft, transitions, product, records, known)


def _read_transitions(
    draft: Draft, table: Table, product: str, records: list[Record], places: Names
) -> None:
    names = Names("transition")
    for record in records:
        key = ("products", product, "net", "transitions", names.declare(record["transition"]))
        draft.put(key, {}, record["transition"])
        if cell := record["machine"]:
            draft.put((*key, "machine"), draft.machines.find(cell), cell)
        if cell := record["duration"]:
            draft.put((*key, "duration"), read_duration(cell, table.numbers), cell)
        for side in ("takes", "gives"):
            draft.put((*key, side), read_quantities(record[side], places), record[side])
