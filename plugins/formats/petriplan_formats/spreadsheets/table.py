"""Finding a table in a sheet: its header, its columns, and the rows that hold data."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

from attrs import frozen

from petriplan_formats.spreadsheets.cells import Cell, Row, Sheet, column_letters
from petriplan_formats.spreadsheets.layout import NUMERIC, Layout, heading, is_remark, resembled
from petriplan_formats.spreadsheets.names import TOTALS, fold
from petriplan_formats.spreadsheets.numbers import Numbers, is_number

HEADER_ROWS = 50
"""How many rows that hold something are searched for the header."""


@frozen
class Record:
    """One row of a table. A column that the table lacks gives an empty cell."""

    row: Row
    columns: Mapping[str, int]

    def __getitem__(self, name: str) -> Cell:
        if name in self.columns:
            return self.row[self.columns[name]]
        return Cell(self.row.origin, self.row.number, min(self.columns.values()))


class Table:
    """The rows under a header, and the columns that are read, by name."""

    def __init__(
        self, sheet: Sheet, header: Row, columns: Mapping[str, int], required: Collection[str]
    ) -> None:
        self.header = header
        self.columns = columns
        self._read = set(columns.values())
        self._required = [columns[name] for name in required]
        below = [row for row in sheet.rows if row.number > header.number]
        _check_fields(header, below)
        self.rows = [row for row in below if self._holds_data(row)]
        self._sheet = sheet

    def __iter__(self) -> Iterator[Record]:
        return (Record(row, self.columns) for row in self.rows)

    def cells(self, columns: Collection[int]) -> Iterator[Cell]:
        """The cells of some columns that hold something. These columns then count as read."""
        self._read.update(columns)
        return (cell for row in self.rows for at, cell in row.cells.items() if at in columns)

    @cached_property
    def numbers(self) -> Numbers:
        """The reader of its numeric columns."""
        return Numbers(self.cells({at for name, at in self.columns.items() if name in NUMERIC}))

    def warn_of_doubts(self, missing: Collection[str] = ()) -> None:
        """Say what is left out though it may matter, and what is read though it may not be meant.

        A heading near that of a `missing` column may be a slip for it.
        """
        self._warn_of_other_columns(missing)
        self._warn_of_rows_above()
        self._warn_of_hidden()

    def _warn_of_other_columns(self, missing: Collection[str]) -> None:
        others: dict[int, list[Cell]] = {}
        for cell in (cell for row in self.rows for cell in row.cells.values()):
            if cell.column not in self._read:
                others.setdefault(cell.column, []).append(cell)
        for column, cells in sorted(others.items()):
            title = self.header[column]
            if not title.text:
                if any(map(is_number, cells)):
                    title.warn("this column has no heading, and is not read")
            elif title.fault:
                title.fail(title.fault)
            elif near := resembled(heading(title.text), missing):
                title.warn(f"the column {title.text!r} is not read; did you mean {near!r}?")
            elif not is_total(title.text) and not is_remark(title.text):
                title.warn(f"the column {title.text!r} is not read")

    def _warn_of_rows_above(self) -> None:
        """Sorting a sheet can carry its header down among the rows."""
        key, figures = self._required[0], self._read - {self._required[0]}
        for row in self._sheet.rows[: self._sheet.rows.index(self.header)]:
            named = all(row[at] for at in self._required) and not row[key].text.endswith(":")
            if named and any(is_number(row[at]) for at in figures) and self._holds_data(row):
                row[key].warn("this row stands above the header, and is not read")

    def _warn_of_hidden(self) -> None:
        rows = [row[self._required[0]] for row in self.rows if row.hidden]
        spans = self._sheet.hidden_columns
        columns = [self.header[at] for at in sorted(self._read) if any(at in s for s in spans)]
        struck = [cell for cell in self.cells(self._read) if cell.struck]
        kinds = {"hidden rows": rows, "hidden columns": columns, "struck-out cells": struck}
        for kind, cells in kinds.items():
            if cells:
                cells[0].warn(f"{kind} are read like the others ({len(cells)} in this sheet)")

    def _holds_data(self, row: Row) -> bool:
        """Whether a row is more than a remark at the side, a total, or the header again."""
        texts = [row[column].text for column in self.columns.values()]
        if not any(texts) or texts == [self.header[at].text for at in self.columns.values()]:
            return False
        keys = [row[column].text for column in self._required]
        label = keys[0] or next(cell.text for cell in row.cells.values() if cell.text)
        if len(keys) == 1:
            return fold(label) not in TOTALS
        # A total lacks names that data would have: an operation may be called "total check".
        lacking = not keys[1] if keys[0] else keys.count("") > 1
        return not (lacking and is_total(label))


def is_total(text: str) -> bool:
    """Whether a label is such as ``Total``, ``Total 2027`` or ``gearbox total``."""
    return not TOTALS.isdisjoint(heading(text).split())


def find_table(sheet: Sheet, layout: Layout) -> Table | None:
    """The table whose header is the row that names most columns; None for an empty sheet."""
    if not sheet.rows:
        return None
    header = max(sheet.rows[:HEADER_ROWS], key=lambda row: len(named_columns(row, layout)))
    named = named_columns(header, layout)
    for name in layout.required:
        if name not in named:
            cause = f"no column is headed {name!r}; the table needs {', '.join(layout.required)}"
            raise sheet.origin.error(cause, f"row {header.number}")
    return Table(sheet, header, only_columns(named), layout.required)


def named_columns(row: Row, layout: Layout) -> dict[str, list[Cell]]:
    """The cells of a row that could head each column. Its own name wins over other headings."""
    proper: dict[str, list[Cell]] = {}
    other: dict[str, list[Cell]] = {}
    for cell in row.cells.values():
        word = heading(cell.text)
        if word in layout.columns:
            proper.setdefault(word, []).append(cell)
        elif word in layout.aliases:
            other.setdefault(layout.aliases[word], []).append(cell)
    return other | proper


def only_columns(named: Mapping[str, list[Cell]]) -> dict[str, int]:
    """The position of each column, which only one cell may head."""
    for name, (first, *others) in named.items():
        if others:
            letters = column_letters(first.column)
            others[0].fail(f"both this column and column {letters} could be the {name}; rename one")
    return {name: cells[0].column for name, cells in named.items()}


def _check_fields(header: Row, rows: list[Row]) -> None:
    """Refuse a CSV line that is longer than the header, for its fields may have shifted."""
    commas = header.origin.separator == ","
    even = commas and any(row.fields == header.fields for row in rows)
    for row in rows:
        if row.fields > header.fields and (even or max(row.cells) > header.fields):
            hint = "; a decimal comma or a list needs double quotes around it" if commas else ""
            cause = f"the row has {row.fields} fields, and the header has {header.fields}{hint}"
            row[header.fields + 1].fail(cause)
