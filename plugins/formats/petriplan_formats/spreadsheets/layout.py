"""The tables of a shop, their columns, and the sheets or files that hold them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path

from attrs import field, frozen

from petriplan import InputError
from petriplan_formats.spreadsheets.cells import warn
from petriplan_formats.spreadsheets.names import fold


@frozen
class Layout:
    """The columns of one table.

    Attributes:
        required: The columns that it must have. The first names what a row is about.
        aliases: Other headings, and the column that each stands for.
    """

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(factory=dict)

    @property
    def columns(self) -> tuple[str, ...]:
        """All its columns, in the order in which they are written."""
        return (*self.required, *self.optional)


def _aliases(column: str, headings: str) -> dict[str, str]:
    return dict.fromkeys(headings.split(", "), column)


PRODUCT = _aliases("product", "products, part, part number, part no, item")
PERIOD = _aliases("period", "periods, week, month, day, date")
_MACHINE = _aliases("machine", "machines, work centre, work center, resource")
_DURATION = _aliases("duration", "time, processing time, run time")

LAYOUTS = {
    "settings": Layout(("setting", "value"), (), _aliases("setting", "settings, key, parameter")),
    "machines": Layout(
        ("machine",), ("count", "price"), _MACHINE | {"name": "machine", "units": "count"}
    ),
    "products": Layout(
        ("product",),
        ("holding cost", "backlog cost", "stock", "wip", "net name"),
        PRODUCT | {"name": "product"},
    ),
    "demand": Layout(
        ("product", "period", "demand"),
        (),
        PRODUCT | PERIOD | _aliases("demand", "quantity, qty, units"),
    ),
    "operations": Layout(
        ("product", "operation", "machine", "duration"),
        ("takes", "gives"),
        PRODUCT | _MACHINE | _DURATION | _aliases("operation", "op, step"),
    ),
    "cycle": Layout(("setting", "name", "value")),
    "places": Layout(("product", "place"), ("tokens", "delay"), PRODUCT),
    "transitions": Layout(
        ("product", "transition"),
        ("machine", "duration", "takes", "gives"),
        PRODUCT | _MACHINE | _DURATION,
    ),
}
HEADINGS = frozenset(
    word for layout in LAYOUTS.values() for word in (*layout.columns, *layout.aliases)
)
NUMERIC = frozenset(
    {
        "count",
        "price",
        "holding cost",
        "backlog cost",
        "stock",
        "demand",
        "duration",
        "tokens",
        "delay",
    }
)

_REMARK = re.compile(r"\b(note|remark|comment|description|desc|text|name)s?\b")
_TITLES = {name.removesuffix("s"): name for name in LAYOUTS} | {"routing": "operations"}


def heading(text: str) -> str:
    """A heading without its letter case, punctuation and unit.

    >>> heading(" Holding_Cost (EUR) ")
    'holding cost'
    """
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]$", "", fold(text))
    return " ".join(re.sub(r"[-_.:*]", " ", bare).split())


def is_remark(text: str) -> bool:
    """Whether a heading is such as ``Notes`` or ``part description``, which is for people alone."""
    return bool(_REMARK.search(heading(text)))


def resembled(text: str, words: Collection[str]) -> str | None:
    """The one of `words` that `text` contains, or may be a misspelling of."""
    contained = [word for word in words if f" {word} " in f" {text} "]
    return next(iter(contained or get_close_matches(text, words, n=1, cutoff=0.75)), None)


def choose_tables(titles: Iterable[str], kind: str, path: Path) -> dict[str, str]:
    """The title of the sheet or file that holds each table. `kind` is the word for these."""
    titles = list(titles)
    chosen: dict[str, str] = {}
    # Spreadsheets export a sheet as "Book - operations.csv", which counts if nothing is plainer.
    for prefix in ("", ".*-"):
        found: dict[str, str] = {}
        for title in titles:
            stem = Path(title).stem if kind == "file" else title
            word = re.fullmatch(rf"{prefix} ?(\w+?)s?", fold(stem))
            table = _TITLES.get(word[1]) if word else None
            if table and table not in chosen and found.setdefault(table, title) != title:
                cause = f"both {found[table]!r} and {title!r} could hold the {table}; keep one"
                raise InputError(cause, file=path)
        chosen |= found
    if not chosen.keys() & {"operations", "transitions"}:
        wanted = "operations.csv" if kind == "file" else "operations"
        others = f"; there is only {', '.join(map(repr, titles[:20]))}" if titles else ""
        raise InputError(f"a shop needs a {kind} named {wanted!r}{others}", file=path)
    for title in titles:
        near = resembled(heading(title.rsplit(".", 1)[0]), LAYOUTS)
        if near and title not in chosen.values():
            hint = f"if it holds the {near}, name it so"
            if near in chosen:
                hint = f"{chosen[near]!r} is read instead"
            warn(InputError(f"the {kind} {title!r} is not read; {hint}", file=path))
    return chosen
