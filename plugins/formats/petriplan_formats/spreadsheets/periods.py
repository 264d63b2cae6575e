"""The labels of periods, such as ``3``, ``week 52``, ``Jan`` or a date, and their order in time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise, permutations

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
    return _numbered(labels) if len(labels[0].numbers) == 1 else _dated(labels)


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


def _dated(labels: Sequence[Label]) -> list[Label]:
    if all(label.numbers[0] >= _FIRST_YEAR for label in labels):
        return sorted(labels, key=lambda label: label.numbers)
    if all(len(label.numbers) == 2 and label.numbers[1] >= _FIRST_YEAR for label in labels):
        return sorted(labels, key=lambda label: label.numbers[::-1])
    # In 01/02/27 any part may be the day, so such labels must already be in order.
    for parts in permutations(range(min(len(labels[0].numbers), 3))):
        keys = [[label.numbers[part] for part in parts] for label in labels]
        if all(a < b for a, b in pairwise(keys)):
            return list(labels)
    raise labels[0].cell.error(
        "the order of these periods is unclear; put them in order, or write dates as 2027-01-31"
    )
