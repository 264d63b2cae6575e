"""The demand table: a row per product, a row per period, or a row per product and period."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal
from itertools import pairwise

from attrs import frozen

from petriplan_formats.spreadsheets.cells import Cell, Row, Sheet
from petriplan_formats.spreadsheets.layout import LAYOUTS
from petriplan_formats.spreadsheets.names import Names
from petriplan_formats.spreadsheets.numbers import Numbers, is_number
from petriplan_formats.spreadsheets.period_labels import Label, label_in
from petriplan_formats.spreadsheets.periods import in_order
from petriplan_formats.spreadsheets.table import (
    HEADER_ROWS,
    Table,
    is_total,
    named_columns,
    only_columns,
)

_LAYOUT = LAYOUTS["demand"]
_MOST_PERIODS = 10_000  # far past a shop's own limit; it only keeps a sparse table small


@frozen
class Demand:
    """One product's units in each period, and the cells that give them."""

    mention: Cell
    units: list[Decimal]
    cells: list[Cell]

    def origins(self, product: str) -> dict[tuple[str | int, ...], Cell]:
        """The cell behind each key of a shop document."""
        key = ("products", product, "demand")
        return {key: self.mention} | {(*key, at): cell for at, cell in enumerate(self.cells)}


def read_demand(sheet: Sheet, products: Names) -> dict[str, Demand]:
    """The demand of each product that the sheet names. An empty cell is no demand."""
    for row in sheet.rows[:HEADER_ROWS]:
        named = named_columns(row, _LAYOUT)
        if named.keys() >= set(_LAYOUT.required):
            return _listed(Table(sheet, row, only_columns(named), _LAYOUT.required), products)
        if "product" in named and period_labels(row):
            corner = only_columns({"product": named["product"]})["product"]
            return _across(sheet, row, corner, products)
        if "period" in named and _product_cells(row, products):
            return _down(sheet, row, named["period"][0].column, products)
    return _with_empty_corner(sheet, products) if len(sheet.rows) > 1 else {}


def period_labels(header: Row) -> list[Label]:
    """The cells of a header that could name periods, those of the commonest shape first."""
    labels = [label_in(cell) for cell in header.cells.values() if not is_total(cell.text)]
    shapes = Counter(label.shape for label in labels if label)
    return sorted(filter(None, labels), key=lambda label: -shapes[label.shape])


def demand_across(table: Table, labels: list[Label], products: Names) -> dict[str, Demand]:
    """The demand in a table with a row per product, and a column for each of `labels`."""
    columns = [label.cell.column for label in _periods(labels)]
    numbers = Numbers(table.cells(set(columns)))
    demand: dict[str, Demand] = {}
    for record in table:
        mention = record["product"]
        if products.matches(mention.text) or not is_total(mention.text):
            _add(demand, products, mention, [record.row[at] for at in columns], numbers)
    return demand


def _across(sheet: Sheet, header: Row, corner: int, products: Names) -> dict[str, Demand]:
    labels = [label for label in period_labels(header) if label.cell.column != corner]
    columns = {f"column {label.cell.column}": label.cell.column for label in labels}
    table = Table(sheet, header, {"product": corner} | columns, ["product"])
    # A heading such as "Notes 2" over text is no period.
    worded = {c.column for c in table.cells(set(columns.values())) if c.text and not is_number(c)}
    worded -= {c.column for c in table.cells(worded) if is_number(c)}
    labels = [x for x in labels if x.shape == labels[0].shape or x.cell.column not in worded]
    table.warn_of_doubts()
    return demand_across(table, labels, products)


def _down(sheet: Sheet, header: Row, corner: int, products: Names) -> dict[str, Demand]:
    mentions = [cell for cell in _product_cells(header, products) if cell.column != corner]
    columns = {f"column {cell.column}": cell.column for cell in mentions}
    table = Table(sheet, header, {"period": corner} | columns, ["period"])
    table.warn_of_doubts()
    rows = {row.number: row for row in table.rows}
    periods = [rows[label.cell.row] for label in _periods([_label(r["period"]) for r in table])]
    numbers = Numbers(table.cells(set(columns.values())))
    demand: dict[str, Demand] = {}
    for mention in mentions if periods else ():
        _add(demand, products, mention, [row[mention.column] for row in periods], numbers)
    return demand


def _listed(table: Table, products: Names) -> dict[str, Demand]:
    table.warn_of_doubts()
    labels: dict[tuple[str, tuple[int, ...]], Label] = {}
    found: dict[str, tuple[Cell, dict[Label, Cell]]] = {}
    for record in table:
        label = _label(record["period"])
        label = labels.setdefault((label.shape, label.numbers), label)
        name = products.find(record["product"])
        cells = found.setdefault(name, (record["product"], {}))[1]
        if label in cells:
            cause = f"row {cells[label].row} already has the demand for {name!r} in this period"
            record["period"].fail(f"{cause}; add the two up in one row")
        cells[label] = record["demand"]
    periods = _periods(list(labels.values()))
    demand: dict[str, Demand] = {}
    for mention, cells in found.values():
        empty = Cell(mention.origin, mention.row, mention.column)
        _add(demand, products, mention, [cells.get(p, empty) for p in periods], table.numbers)
    return demand


def _with_empty_corner(sheet: Sheet, products: Names) -> dict[str, Demand]:
    """A table with nothing above its first column. The side that names the products tells."""
    for header, below in pairwise(sheet.rows[:HEADER_ROWS]):
        corner = min(below.cells)
        if corner < min(header.cells):
            in_header = bool(_product_cells(header, products))
            across = bool(products.matches(below[corner].text) and period_labels(header))
            if in_header != across:
                return (_across if across else _down)(sheet, header, corner, products)
    raise sheet.origin.error(
        "the header is unclear; head the columns 'product' and then 1, 2, ...; or 'period' and "
        "then the products' names; or 'product', 'period' and 'demand'",
        f"row {max(sheet.rows[:HEADER_ROWS], key=lambda row: len(row.cells)).number}",
    )


def _add(
    demand: dict[str, Demand], products: Names, mention: Cell, cells: list[Cell], numbers: Numbers
) -> None:
    name = products.find(mention)
    if name in demand:
        mention.fail(f"the product {name!r} is listed twice")
    for cell in cells:
        if cell.merged:
            cell.fail("a merged cell does not say whose demand it is; give each cell its own")
    units = [Decimal(0) if _is_nil(cell) else numbers.read(cell, whole=True) for cell in cells]
    demand[name] = Demand(mention, units, cells)


def _is_nil(cell: Cell) -> bool:
    """The accounting format shows 0 as a dash, and a CSV file holds what is shown."""
    return not cell or cell.text in ("-", "–", "—")


def _periods(labels: list[Label]) -> list[Label]:
    if len(labels) > _MOST_PERIODS:
        labels[_MOST_PERIODS].cell.fail("there are too many periods")
    return in_order(labels) if labels else []


def _label(cell: Cell) -> Label:
    text = cell.require("a period")
    label = None if text.startswith("#") and text.endswith("!") else label_in(cell)  # #DIV/0!
    return label or cell.fail(f"expected a period's number or date, not {text!r}")


def _product_cells(row: Row, products: Names) -> list[Cell]:
    return [cell for cell in row.cells.values() if products.matches(cell.text)]
