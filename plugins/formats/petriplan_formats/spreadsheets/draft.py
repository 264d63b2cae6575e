"""A shop document in the making, which remembers the cell behind each value."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from attrs import Factory, define

from petriplan import InputError
from petriplan_formats.spreadsheets.cells import Cell
from petriplan_formats.spreadsheets.names import Names
from petriplan_formats.spreadsheets.table import Record, Table

Key = tuple[str | int, ...]


@define
class Draft:
    """The document, the cell behind each of its keys, and the names that all tables share."""

    document: dict[str, Any] = Factory(lambda: {"products": {}})
    origins: dict[Key, Cell] = Factory(dict)
    products: Names = Factory(lambda: Names("product"))
    machines: Names = Factory(lambda: Names("machine"))

    def put(self, key: Key, value: Any, cell: Cell) -> None:
        """Set the value under `key`, making the tables that lead to it."""
        table: Any = self.document
        for part in key[:-1]:
            table = table[part] if isinstance(part, int) else table.setdefault(part, {})
        table[str(key[-1])] = value
        for length in range(1, len(key)):
            self.origins.setdefault(key[:length], cell)
        self.origins[key] = cell

    def put_numbers(
        self,
        key: Key,
        table: Table,
        record: Record,
        *columns: str,
        whole: bool = False,
        money: bool = False,
    ) -> None:
        """Set under `key` the number in each of `columns` that is filled."""
        for column in columns:
            if cell := record[column]:
                number = table.numbers.read(cell, whole=whole, money=money)
                self.put((*key, column.replace(" ", "_")), number, cell)

    def by_product(self, table: Table) -> dict[str, list[Record]]:
        """The rows of each product. A table names it in every row, or only in its first row."""
        cells = [record["product"] for record in table]
        always = any(a.text == b.text != "" and not b.merged for a, b in pairwise(cells))
        records: dict[str, list[Record]] = {}
        name = None
        for record, cell in zip(table, cells, strict=True):
            if cell or always or name is None:
                name = self.products.find(cell)
                self.document["products"].setdefault(name, {})
                self.origins.setdefault(("products", name), cell)
            records.setdefault(name, []).append(record)
        return records


@contextmanager
def in_cells(origins: Mapping[Key, Cell]) -> Iterator[None]:
    """Move an error from its key in the document to the nearest cell that is behind it."""
    try:
        yield
    except InputError as error:
        for length in range(len(error.key), 0, -1):
            if error.key[:length] in origins:
                raise origins[error.key[:length]].error(error.cause) from None
        raise
