"""The labels of periods, such as ``3``, ``week 52``, ``Jan`` or a date, and their order in time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from attrs import frozen

from petriplan_formats.spreadsheets.cells import Cell
from petriplan_formats.spreadsheets.names import fold
from petriplan_formats.spreadsheets.numbers import readings

_MONTHS = "january february march april may june july august september october november december"
_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_NAMED = {
    name[:length]: number
    for names in (_MONTHS, _DAYS)
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, None)
}
_COUNTED = ("#", "period#", "p#", "demand#")
_PLAIN = re.compile(r"(demand)?(period|p|week|wk|w|month|day|q|[#@])+")
_CALENDAR_ENDS = (4, 5, 7, 12, 52, 53)  # quarters, days, months and weeks start again after these
_FIRST_YEAR = 1900
_YEAR_MONTH_DAY = ((0, 1, 2), (2, 1, 0), (2, 0, 1))
_UNCLEAR = "the order of these periods is unclear; put them in order, or write them as 2027-01-31"


@frozen
class Label:
    """A period's label. ``Week 7`` has the shape ``week#`` and the numbers ``(7,)``."""

    cell: Cell
    shape: str
    numbers: tuple[int, ...]

    @property
    def is_plain(self) -> bool:
        """Whether it could hardly be anything but a period, as ``price 2027`` could."""
        return bool(_PLAIN.fullmatch(self.shape))


def label_in(cell: Cell) -> Label | None:
    """The label that a cell holds, if it has a number, a month or a day of the week."""
    values = set(readings(cell.text).values())
    if len(values) == 1 and (value := values.pop()) == value.to_integral_value():
        return Label(cell, "#", (int(value),))
    shape, numbers = "", []
    for word in re.findall(r"\d{1,9}|[^\W\d_]+", fold(cell.text)):
        if word.isdecimal() or word in _NAMED:
            numbers.append(int(_NAMED.get(word, word)))
        shape += "#" if word.isdecimal() else "@" if word in _NAMED else word
    return Label(cell, shape, tuple(numbers)) if numbers else None


def in_order(labels: Sequence[Label]) -> list[Label]:
    """Labels in the order of time. Each must stand once, and none may be missing."""
    seen = set()
    for label in labels:
        if label.shape != labels[0].shape:
            label.cell.fail(
                f"{label.cell.text!r} is not written like the period {labels[0].cell.text!r}; "
                "label all periods alike, and other columns without a number"
            )
        if label.numbers in seen:
            label.cell.fail(f"the period {label.cell.text!r} stands twice")
        seen.add(label.numbers)
    return {1: _numbered, 2: _paired}.get(len(labels[0].numbers), _dated)(labels)


def _numbered(labels: Sequence[Label]) -> list[Label]:
    ordered = sorted(labels, key=lambda label: label.numbers)
    steps = [(a.numbers[0], b.numbers[0]) for a, b in pairwise(labels)]
    runs_on = all(b == a + 1 or (b == 1 and a in _CALENDAR_ENDS) for a, b in steps)
    if runs_on and labels[0].shape not in _COUNTED:
        return list(labels)
    for before, after in pairwise(ordered):
        if after.numbers[0] != before.numbers[0] + 1:
            if runs_on and ordered[-1].numbers[0] >= 52:  # bare week numbers, over the year's end
                return list(labels)
            after.cell.fail(
                f"a period is missing between {before.cell.text!r} and {after.cell.text!r}; "
                "give it a demand of 0, or number the periods from 1"
            )
    first = ordered[0]
    if first.shape in _COUNTED and first.numbers != (1,):
        first.cell.warn(f"{first.cell.text!r} is read as the first period")
    return ordered


def _paired(labels: Sequence[Label]) -> list[Label]:
    """Labels such as 2027-03 or Q1 2027; or such as Jan-27, where either part may be the larger."""
    for large, small in ((0, 1), (1, 0)):
        if all(label.numbers[large] >= _FIRST_YEAR for label in labels):
            times = sorted((x.numbers[large], x.numbers[small], at) for at, x in enumerate(labels))
            for (year, part, before), (*following, after) in pairwise(times):
                if following not in ([year, part + 1], [year + 1, 1]):
                    _warn_of_gap(labels[before], labels[after])
            return [labels[at] for *_, at in times]
    for step in (1, -1):
        if all(a.numbers[::step] < b.numbers[::step] for a, b in pairwise(labels)):
            return list(labels)
    raise labels[0].cell.error(_UNCLEAR)


def _dated(labels: Sequence[Label]) -> list[Label]:
    """Dates. Unless all ways to read 01/02/27 agree on the order, it must be the file's own."""
    ways = [way for parts in _YEAR_MONTH_DAY if (way := _by_day(labels, parts))]
    if len({tuple(way.values()) for way in ways}) > 1:
        ways = [way for way in ways if list(way.values()) == list(labels)]
    if not ways:
        labels[0].cell.fail(_UNCLEAR)
    gaps = [_gaps(way) for way in ways]
    for before, after in min(gaps, key=len):
        _warn_of_gap(before, after)
    return list(ways[0].values())


def _by_day(labels: Sequence[Label], parts: tuple[int, int, int]) -> dict[int, Label]:
    """The labels in order, by the number of their day; none if they are not dates, read so."""
    days = {}
    for label in labels:
        year, month, day = (label.numbers[part] for part in parts)
        try:
            days[date(year if year >= 100 else 2000 + year, month, day).toordinal()] = label
        except ValueError:
            return {}
    return dict(sorted(days.items())) if len(days) == len(labels) else {}


def _gaps(days: dict[int, Label]) -> list[tuple[Label, Label]]:
    """The dates that are further apart than a weekend or a longer month explains."""
    shortest = min((b - a for a, b in pairwise(days)), default=0)
    return [(days[a], days[b]) for a, b in pairwise(days) if b - a > shortest + 3]


def _warn_of_gap(before: Label, after: Label) -> None:
    after.cell.warn(f"{after.cell.text!r} is read as the period right after {before.cell.text!r}")
