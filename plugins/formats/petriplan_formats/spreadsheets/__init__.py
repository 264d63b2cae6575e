"""Shops and results as spreadsheets. This module holds the hooks.

A file becomes sheets of cells (`csv_files`, `xlsx_reader`), a sheet becomes a `table`, and the
tables become a shop document (`shop_reader`). `shop_writer` and `results` go the other way.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from attrs import frozen

from petriplan.plugin import Command, Format, Report, Source, hookimpl, option

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0"


@frozen
class SheetOptions:
    """The options of the spreadsheet formats."""

    decimal: Literal[".", ","] | None = option(
        None,
        "The decimal mark of numbers in text; by default each table shows its own. "
        "With a comma, CSV files are written with semicolons.",
    )


@frozen
class CsvReportOptions:
    """The options of the CSV report."""

    decimal: Literal[".", ","] = option(
        ".", "The decimal mark. With a comma, the fields are separated by semicolons."
    )


def _is_workbook(source: Source) -> bool:
    return source.data.startswith((ZIP_MARK, OLE_MARK))


def _is_csv(source: Source) -> bool:
    """A folder; or one of its tables, so that the reader can ask for the folder."""
    if source.path.suffix.lower() == ".csv" and "product" in source.text[:4096].lower():
        return True
    return source.path.is_dir()


@hookimpl
def petriplan_formats() -> Iterator[Format]:
    yield Format(
        name="xlsx",
        summary="A shop as one Excel workbook, with a sheet for each table.",
        options=SheetOptions,
        suffixes=(".xlsx",),
        recognises=_is_workbook,
        read=f"{__name__}.xlsx_reader:read",
        write=f"{__name__}.xlsx_writer:write",
    )
    yield Format(
        name="csv",
        summary="A shop as a folder, with a CSV file for each table.",
        options=SheetOptions,
        suffixes=("", ".csv"),
        recognises=_is_csv,
        read=f"{__name__}.csv_files:read",
        write=f"{__name__}.csv_files:write",
    )


@hookimpl
def petriplan_reports() -> Iterator[Report]:
    yield Report(
        name="xlsx",
        summary="The plan, stock, loads and each machine's work list, in result.xlsx.",
        run=f"{__name__}.xlsx_writer:report",
    )
    yield Report(
        name="csv",
        summary="The plan, stock, loads and each machine's work list, as CSV files.",
        options=CsvReportOptions,
        run=f"{__name__}.csv_files:report",
    )


@hookimpl
def petriplan_commands() -> Iterator[Command]:
    yield Command(
        name="init",
        summary="Write a commented starter shop and study.",
        run=f"{__name__}.starter:init",
    )
