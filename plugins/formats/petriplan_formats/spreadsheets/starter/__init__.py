"""``petriplan init``: a starter shop and study, which the files beside this module hold."""

from __future__ import annotations

import os
import shlex
from importlib import resources
from pathlib import Path
from typing import Annotated, Literal

from attrs import evolve
from typer import Argument, Option

from petriplan import InputError
from petriplan.cli import say
from petriplan.documents import parse_toml, read_shop

_NOTES = {
    "settings": (
        "Use one unit of time everywhere; here it is the minute, and a period is one shift.",
        "A period's schedule must end by the period length.",
        "The usable length is the most that a plan loads on one machine.",
    ),
    "machines": (
        "One row for each kind of machine. The count is its identical units.",
        "The price of one unit is needed only for design studies.",
    ),
    "products": (
        "The costs are for one unit that is in stock, or still owed, at the end of a period.",
        "The stock is the finished units at the start; a negative number is a backlog.",
        "The wip is the parts that wait in buffers at the start of each period, as in: shaft = 2.",
    ),
    "demand": ("The units due at the end of each period. Add a column for each further period.",),
    "operations": (
        "One row for each operation, in order. Repeat it for each other machine that can do it.",
        "An operation takes what the one above it gives, and gives a buffer of its own name.",
        "Fill in takes or gives only where that is not so. (raw) is raw material.",
    ),
}


def init(
    folder: Annotated[
        Path, Argument(metavar="[FOLDER]", help="Where to write; made if need be.")
    ] = Path(),
    format: Annotated[
        Literal["toml", "xlsx"], Option("--format", "--to", help="The form of the shop.")
    ] = "toml",
) -> None:
    """Write a commented starter shop and study. No file is overwritten."""
    shop, study = folder / f"shop.{format}", folder / "study.toml"
    for path in (shop, study):
        if os.path.lexists(path):
            raise InputError("it is there already, and is kept; name another folder", file=path)
    _create(shop, _workbook() if format == "xlsx" else _text("shop.toml").encode())
    _create(study, _text("study.toml").replace("shop.toml", shop.name).encode())
    say(f"Wrote {shop} and {study}. Now try:")
    say(f"  {shlex.join(['petriplan', 'run', str(study), '--out', str(folder / 'results')])}")


def _text(name: str) -> str:
    return resources.files(__name__).joinpath(name).read_text(encoding="utf-8")


def _workbook() -> bytes:
    from petriplan_formats.spreadsheets.shop_writer import shop_tables
    from petriplan_formats.spreadsheets.xlsx_writer import workbook

    tables = shop_tables(read_shop(parse_toml(_text("shop.toml"))))
    return workbook([evolve(table, notes=_NOTES[table.title]) for table in tables if table.rows])


def _create(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as stream:
            stream.write(content)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=path) from None
