"""Workbooks: reading the values that their cells show."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from attrs import evolve
from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from petriplan import InputError, Shop
from petriplan.plugin import Source
from petriplan_formats.spreadsheets import OLE_MARK, SheetOptions
from petriplan_formats.spreadsheets.cells import Cell, Origin, Row, Sheet
from petriplan_formats.spreadsheets.layout import choose_tables
from petriplan_formats.spreadsheets.names import trimmed
from petriplan_formats.spreadsheets.number_formats import as_shown
from petriplan_formats.spreadsheets.shop_reader import shop_from

UNPACKED_BYTES = 64 * 2**20

_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_UNSAVED = "the formula has no saved value; recalculate the workbook in a spreadsheet, and save it"


def read(source: Source, options: SheetOptions) -> Shop:
    """The shop in a workbook."""
    if source.data.startswith(OLE_MARK):
        raise InputError("this is an old .xls file, or has a password; save it as a plain .xlsx")
    with _opening():
        parts = _unpacked(source.data)
        if "content.xml" in parts:
            raise InputError("this is an OpenDocument file; save it as .xlsx")
        book = load_workbook(_packed(parts), read_only=True, data_only=True, keep_links=False)
    chosen = choose_tables((sheet.title for sheet in book.worksheets), "sheet", source.path)
    calculated = not _NOT_CALCULATED.search(parts.get("xl/workbook.xml", b""))
    with _opening():
        sheets = {
            table: _sheet(
                book[title], Origin(source.path, title, None, options.decimal), calculated
            )
            for table, title in chosen.items()
        }
    return shop_from(sheets)


@contextmanager
def _opening() -> Iterator[None]:
    """Keep openpyxl quiet about features that it drops, and give its many errors one form."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"this is not an .xlsx workbook, or it is damaged ({error})") from None


def _unpacked(data: bytes) -> dict[str, bytes]:
    """The parts of a workbook. No part is read past the size that it declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = archive.infolist()
        if sum(entry.file_size for entry in entries) > UNPACKED_BYTES:
            limit = UNPACKED_BYTES // 2**20
            raise InputError(f"the workbook unpacks to more than the limit of {limit} MiB")
        if any(e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries):
            raise zipfile.BadZipFile("it is packed in a way that workbooks are not")
        return {entry.filename: archive.open(entry).read(entry.file_size) for entry in entries}


def _packed(parts: dict[str, bytes]) -> io.BytesIO:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """The parser behind openpyxl's two ways to read, neither of which will do.

    One makes an object for every cell of a merged range, however large, and the other drops
    merged ranges and hidden rows. Both take a formula with no saved value for an empty cell.
    """

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        cell["formula"] = element.find(FORMULA_TAG) is not None
        return cell


def _sheet(worksheet: Any, origin: Origin, calculated: bool) -> Sheet:
    book = worksheet.parent
    rows: dict[int, dict[int, Cell]] = {}
    with worksheet._get_source() as stream:
        formats = (book.epoch, book._date_formats, book._timedelta_formats)
        parser = _Parser(stream, worksheet._shared_strings, True, *formats)
        for stored in (stored for _, row in parser.parse() for stored in row):
            if cell := _cell(worksheet, origin, stored, calculated):
                struck = _is_struck(book, stored["style_id"])
                rows.setdefault(cell.row, {})[cell.column] = (
                    evolve(cell, struck=True) if struck else cell
                )
    if parser.merged_cells:
        _spread(rows, [merged.bounds for merged in parser.merged_cells.mergeCell])
    hidden = {number for number, row in parser.row_dimensions.items() if _is_hidden(row)}
    spans = filter(_is_hidden, parser.column_dimensions.values())
    return Sheet(
        origin,
        [Row(origin, n, dict(sorted(rows[n].items())), 0, str(n) in hidden) for n in sorted(rows)],
        [range(int(span["min"]), int(span["max"]) + 1) for span in spans],
    )


def _is_hidden(dimension: dict[str, str]) -> bool:
    return dimension.get("hidden") in ("1", "true")


def _is_struck(book: Any, style: int) -> bool:
    """A workbook that a script wrote may have no styles or fonts."""
    try:
        return bool(book._fonts[book._cell_styles[style].fontId].strike)
    except IndexError:
        return False


def _cell(worksheet: Any, origin: Origin, stored: dict[str, Any], calculated: bool) -> Cell:
    value, kind, place = stored["value"], stored["data_type"], (stored["row"], stored["column"])
    # A script that cannot calculate leaves no value, or a 0 and a request to calculate on loading.
    missing = (value is None and kind != "str") or (value == 0 and not calculated)
    if stored.pop("formula") and missing:
        return Cell(origin, *place, "=", fault=_UNSAVED)
    if value is None:
        return Cell(origin, *place)
    if kind == "e":
        return Cell(origin, *place, value, fault=f"the cell holds the error {value}")
    if isinstance(value, bool):
        return Cell(origin, *place, str(value).upper())
    if isinstance(value, int | float):
        number = Decimal(repr(value))
        shown = as_shown(number, ReadOnlyCell(worksheet, **stored).number_format)
        return Cell(origin, *place, shown, number)
    if isinstance(value, datetime.date):
        return Cell(origin, *place, str(value).removesuffix(" 00:00:00"), date=value)
    if isinstance(value, datetime.time | datetime.timedelta):
        fault = f"the cell holds a time, {value}; write a plain number, in the shop's unit of time"
        return Cell(origin, *place, str(value), fault=fault)
    return Cell(origin, *place, trimmed(value.replace("_x000D_", "")))


def _spread(rows: dict[int, dict[int, Cell]], ranges: list[tuple[int, int, int, int]]) -> None:
    """Repeat a merged cell down its rows. In its other columns, what it means is not known."""
    numbers = sorted(rows)
    columns = sorted({column for cells in rows.values() for column in cells})
    for left, top, right, bottom in ranges:
        cell = rows.get(top, {}).get(left)
        if cell is None:
            continue
        for number in numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]:
            rows[number][left] = evolve(cell, row=number, merged=True)
        for column in columns[bisect_left(columns, left + 1) : bisect_right(columns, right)]:
            fault = "the cell is merged with the one to its left; give each column its own value"
            rows[top][column] = Cell(cell.origin, top, column, fault=fault)
