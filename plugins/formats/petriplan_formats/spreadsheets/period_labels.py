"""The labels of periods, such as ``3``, ``week 52``, ``Jan`` or a date."""

from __future__ import annotations

import re

from attrs import frozen

from petriplan_formats.spreadsheets.cells import Cell
from petriplan_formats.spreadsheets.names import fold
from petriplan_formats.spreadsheets.numbers import readings

NUMBER, MONTH, WEEKDAY = "#", "@", "%"
"""What stands for each kind of number in a label's shape."""

_MONTHS = "january february march april may june july august september october november december"
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_NAMED = {
    name[:length]: (mark, number)
    for mark, names in ((MONTH, _MONTHS), (WEEKDAY, _WEEKDAYS))
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, None)
}
_PLAIN = re.compile(r"(demand)?(period|p|week|wk|w|month|day|q|[#@%])+")
_LAST = {
    "@|month": (12,),
    "%": (5, 6, 7),
    "q": (4,),
    "w": (52, 53),
    "day": (5, 6, 7, 28, 29, 30, 31),
}
"""A sign in a label's shape, and the numbers after which such labels start again from 1."""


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

    @property
    def last_numbers(self) -> tuple[int, ...]:
        """The numbers that its kind of period may end with, such as 12 for months."""
        known = (last for sign, last in _LAST.items() if re.search(sign, self.shape))
        return next(known, (12, 52, 53))


def label_in(cell: Cell) -> Label | None:
    """The label that a cell holds, if it has a number, a month or a day of the week."""
    values = set(readings(cell.text).values())
    if len(values) == 1 and (value := values.pop()) == value.to_integral_value():
        return Label(cell, NUMBER, (int(value),))
    parts = [_part(word) for word in re.findall(r"\d{1,9}|[^\W\d_]+", fold(cell.text))]
    if sum(number is not None for _, number in parts) > 2:  # Mon 4 Jan is a date without its Mon
        parts = [part for part in parts if part[0] != WEEKDAY]
    numbers = tuple(number for _, number in parts if number is not None)
    shape = "".join(mark for mark, _ in parts)
    return Label(cell, shape[:3] if cell.date else shape, numbers) if numbers else None


def _part(word: str) -> tuple[str, int | None]:
    return (NUMBER, int(word)) if word.isdecimal() else _NAMED.get(word, (word, None))
