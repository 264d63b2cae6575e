"""Any analyzer's findings as tables, from their shape alone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from rich.console import Console

from petriplan.cli.terminal import cell, plain_table

_ROWS = 24
_INLINE = 16
_HUGE = 10**24


def show_analysis(out: Console, name: str, findings: Mapping[str, Any], *, brief: bool) -> None:
    """Print the plain findings in a table and, unless `brief`, each list of records in its own."""
    records = {key: value for key, value in findings.items() if _is_records(value)}
    rows = [
        (_label(key), f"{len(value)} listed" if key in records else _inline(value))
        for key, value in findings.items()
    ]
    table = plain_table(f"Analysis: {name}", ("", ""), rows, text_columns=2)
    table.show_header = False
    out.print(table, "")
    for key, value in () if brief else records.items():
        _show_records(out, _label(key).capitalize(), value)


def _is_records(value: Any) -> bool:
    nested = (Mapping, list, tuple)
    return (
        isinstance(value, list | tuple)
        and bool(value)
        and all(isinstance(v, nested) for v in value)
    )


def _show_records(out: Console, title: str, records: Sequence[Any]) -> None:
    shown = records[:_ROWS]
    keys = list(shown[0]) if isinstance(shown[0], Mapping) else []
    alike = all(isinstance(record, Mapping) and list(record) == keys for record in shown)
    # A table from name to number, such as a semiflow, is one value, not a row of fields.
    if alike and not all(isinstance(value, int) for value in shown[0].values()):
        header = [_label(key).capitalize() for key in keys]
        rows = [[_inline(record[key]) for key in keys] for record in shown]
    else:
        header, rows = [""], [[_inline(record)] for record in shown]
    numbered = [[index, *row] for index, row in enumerate(rows, 1)]
    table = plain_table(title, ["", *header], numbered, text_columns=len(header) + 1)
    table.show_header = any(header)
    out.print(table)
    if len(records) > _ROWS:
        out.print(f"... and {len(records) - _ROWS} more; --json has them all.")
    out.print()


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        if {"operation", "machine", "count"} <= value.keys():
            times = "" if value["count"] == 1 else f"{value['count']}×"
            return cell(f"{times}{value['operation']}@{value['machine'] or '-'}")
        items = [f"{cell(key)}: {_nested(item)}" for key, item in islice(value.items(), _INLINE)]
    elif isinstance(value, list | tuple):
        items = [_nested(item) for item in value[:_INLINE]]
    elif isinstance(value, int) and abs(value) >= _HUGE:
        return f"{Decimal(value):.3e}"
    else:
        return cell(value)
    more = [f"... ({len(value)} in all)"] if len(value) > _INLINE else []
    return ", ".join(items + more) or "none"


def _nested(value: Any) -> str:
    text = _inline(value)
    return f"({text})" if isinstance(value, Mapping | list | tuple) and ", " in text else text


def _label(key: object) -> str:
    return str(key).replace("_", " ")
