"""What a CSV file and a worksheet have in common: rows of cells that know where they are."""

from __future__ import annotations

import datetime
import warnings
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NoReturn

from attrs import frozen

from petriplan import InputError, PetriplanWarning


@frozen
class Origin:
    """Where a table comes from.

    Attributes:
        sheet: The worksheet's name; None for a CSV file.
        separator: What separates the fields of a CSV file.
        decimal: The decimal mark, if the user gave it.
    """

    file: Path
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None

    def error(self, cause: str, *where: str) -> InputError:
        """An error in this table."""
        sheet = () if self.sheet is None else (f"sheet {self.sheet!r}",)
        return InputError(cause, place=", ".join((*sheet, *where)), file=self.file)


@frozen
class Cell:
    """One cell. Rows and columns count from 1.

    Attributes:
        text: What it shows, without the spaces around it.
        number: Its value, if a workbook stores it as a number.
        date: Its value, if a workbook stores it as a date.
        fault: Why it cannot be used. This matters only if the cell is needed.
        merged: Whether it repeats the top cell of a merged range.
        struck: Whether it is struck through.
    """

    origin: Origin
    row: int
    column: int
    text: str = ""
    number: Decimal | None = None
    date: datetime.date | None = None
    fault: str | None = None
    merged: bool = False
    struck: bool = False

    def __bool__(self) -> bool:
        return bool(self.text or self.fault)

    def error(self, cause: str) -> InputError:
        """An error in this cell."""
        return self.origin.error(cause, f"row {self.row}", f"column {column_letters(self.column)}")

    def fail(self, cause: str) -> NoReturn:
        """Refuse this cell."""
        raise self.error(cause)

    def warn(self, cause: str) -> None:
        """Say what was assumed about this cell."""
        warn(self.error(cause))

    def require(self, what: str) -> str:
        """The text of a cell that must hold `what`."""
        if self.fault:
            self.fail(self.fault)
        if not self.text:
            self.fail(f"the cell is empty, where {what} is expected")
        return self.text


@frozen
class Row:
    """The cells of one row that hold something, by column.

    Attributes:
        fields: In a CSV file, how many fields the line has, with the empty ones.
    """

    origin: Origin
    number: int
    cells: Mapping[int, Cell]
    fields: int = 0
    hidden: bool = False

    def __getitem__(self, column: int) -> Cell:
        cell = self.cells.get(column)
        return Cell(self.origin, self.number, column) if cell is None else cell


@frozen
class Sheet:
    """The rows that hold something, in order, and the spans of columns that are hidden."""

    origin: Origin
    rows: list[Row]
    hidden_columns: Sequence[range] = ()


def warn(remark: InputError) -> None:
    """Give as a warning what has the form of an error: a file, a place and a cause."""
    warnings.warn(str(remark), PetriplanWarning, stacklevel=2)


def column_letters(column: int) -> str:
    """A column's name in a spreadsheet: A, B, ..., Z, AA."""
    ahead, last = divmod(column - 1, 26)
    return (column_letters(ahead) if ahead else "") + chr(ord("A") + last)
