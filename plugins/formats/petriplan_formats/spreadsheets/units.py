"""Units of time in headings. Nothing is converted, so all must be the same."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from petriplan_formats.spreadsheets.cells import Cell
from petriplan_formats.spreadsheets.layout import heading
from petriplan_formats.spreadsheets.names import fold
from petriplan_formats.spreadsheets.table import Table

_SPELLINGS = {
    "seconds": "s sec secs second seconds sek",
    "minutes": "m min mins minute minutes",
    "hours": "h hr hrs hour hours std",
    "days": "d day days",
    "weeks": "wk week weeks",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_BRACKETED = re.compile(r"[(\[] ?(?:in )?([a-z]+)")


def require_one_unit(tables: Mapping[str, Table]) -> None:
    """Refuse ``duration (min)`` beside ``period length (h)``."""
    stated = [(unit, cell) for cell in _time_labels(tables) if (unit := _unit(cell))]
    for unit, cell in stated[1:]:
        first, other = stated[0]
        if unit != first:
            cell.fail(
                f"this is in {unit}, but {other.text!r} is in {first}; "
                "nothing is converted, so give all times in one unit"
            )


def _time_labels(tables: Mapping[str, Table]) -> Iterator[Cell]:
    for table in tables.values():
        yield from (
            table.header[at] for n, at in table.columns.items() if n in ("duration", "delay")
        )
    for record in tables.get("settings", ()):
        if "length" in heading(record["setting"].text):
            yield record["setting"]


def _unit(cell: Cell) -> str | None:
    found = _BRACKETED.search(fold(cell.text))
    return _UNITS.get(found[1]) if found else None
