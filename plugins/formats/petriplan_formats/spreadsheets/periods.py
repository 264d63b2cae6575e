"""The order in time of the labels of periods, and the gaps between them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise

from attrs import frozen

from petriplan_formats.spreadsheets.period_labels import MONTH, NUMBER, WEEKDAY, Label

_COUNTED = ("#", "period#", "p#", "demand#")
_FIRST_YEAR = 1900
_YEAR_MONTH_DAY = ((0, 1, 2), (2, 1, 0), (2, 0, 1))
_SPANS = (range(1, 2), range(5, 10), range(12, 17), range(26, 36), range(85, 98), range(360, 372))
"""The days from one period to the next, in the usual calendars, give or take a holiday."""
_SATURDAY = 5
_UNCLEAR = "the order of these periods is unclear; put them in order, or write them as 2027-01-31"


@frozen
class _Reading:
    """One way to read labels: their order in time, and the neighbours with a gap between them."""

    order: list[Label]
    gaps: list[tuple[Label, Label]]


def in_order(labels: Sequence[Label]) -> list[Label]:
    """Labels in the order of time. Each must stand once, and none may be missing in silence."""
    _require_alike(labels)
    if len(labels[0].numbers) == 1:
        return _numbered(labels)
    ways = list(_pairs(labels) if len(labels[0].numbers) == 2 else _dates(labels))
    # Unless all ways to read 01/02/27 agree on the order, it must be the file's own.
    if any(way.order != ways[0].order for way in ways):
        ways = [way for way in ways if way.order == list(labels)]
    if not ways:
        labels[0].cell.fail(_UNCLEAR)
    best = min(ways, key=lambda way: len(way.gaps))
    for before, after in best.gaps:
        cause = f"{after.cell.text!r} is read as the period right after {before.cell.text!r}"
        after.cell.warn(cause)
    return best.order


def _require_alike(labels: Sequence[Label]) -> None:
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


def _numbered(labels: Sequence[Label]) -> list[Label]:
    ordered = sorted(labels, key=lambda label: label.numbers)
    first = ordered[0]
    steps = [(a.numbers[0], b.numbers[0]) for a, b in pairwise(labels)]
    runs_on = all(b == a + 1 or (b == 1 and a in first.last_numbers) for a, b in steps)
    if runs_on and first.shape not in _COUNTED:
        return list(labels)
    for before, after in pairwise(ordered):
        if after.numbers[0] != before.numbers[0] + 1:
            if runs_on and ordered[-1].numbers[0] >= 52:  # bare week numbers, over the year's end
                return list(labels)
            after.cell.fail(
                f"a period is missing between {before.cell.text!r} and {after.cell.text!r}; "
                "give it a demand of 0, or number the periods from 1"
            )
    if first.shape in _COUNTED and first.numbers != (1,):
        first.cell.warn(f"{first.cell.text!r} is read as the first period")
    return ordered


def _pairs(labels: Sequence[Label]) -> Iterator[_Reading]:
    """Labels such as 2027-03 or Q1 2027; or such as Jan-27, where either part may be the larger."""
    for large, small in ((0, 1), (1, 0)):
        if all(label.numbers[large] >= _FIRST_YEAR for label in labels):
            yield _counted(labels, large, small)
            return
    for large, small in ((0, 1), (1, 0)):
        for way in (_counted(labels, large, small), _without_year(labels, large, small)):
            if way and way.order == list(labels):
                yield way


def _counted(labels: Sequence[Label], large: int, small: int) -> _Reading:
    """Labels that count within a larger count: the weeks of a year, or the shifts of a day."""
    order = sorted(labels, key=lambda label: (label.numbers[large], label.numbers[small]))
    last = labels[0].last_numbers
    if WEEKDAY in labels[0].shape or "shift" in labels[0].shape:
        last = (max(label.numbers[small] for label in labels),)

    def follows(a: Label, b: Label) -> bool:
        if a.numbers[large] == b.numbers[large]:
            return b.numbers[small] == a.numbers[small] + 1
        restarts = a.numbers[small] in last and b.numbers[small] == 1
        return restarts and b.numbers[large] == a.numbers[large] + 1

    return _Reading(order, [pair for pair in pairwise(order) if not follows(*pair)])


def _without_year(labels: Sequence[Label], month: int, day: int) -> _Reading | None:
    """Dates such as 28 Dec and 4 Jan. No weekday is known, so a weekend may be anywhere."""
    shape = labels[0].shape
    if len(shape) != 2 or shape[day] != NUMBER or shape[month] not in (NUMBER, MONTH):
        return None
    months = [label.numbers[month] for label in labels]
    turn = next((at for at, pair in enumerate(pairwise(months), 1) if pair == (12, 1)), len(months))
    ways = []
    for year in (2027, 2028):  # with and without a leap day
        times = [(year + (at >= turn), months[at], x.numbers[day]) for at, x in enumerate(labels)]
        ways.append(_by_day(labels, times, weekdays=False))
    return min(filter(None, ways), key=lambda way: len(way.gaps), default=None)


def _dates(labels: Sequence[Label]) -> Iterator[_Reading]:
    """Dates, perhaps with a time of day, in each order of their parts that makes sense."""
    month = re.sub("[^#@]", "", labels[0].shape).find(MONTH)
    for parts in _YEAR_MONTH_DAY:
        times = [tuple(label.numbers[part] for part in parts) for label in labels]
        if month in (-1, parts[1]) and (way := _by_day(labels, times, weekdays=True)):
            yield way


def _by_day(
    labels: Sequence[Label], times: Sequence[tuple[int, ...]], *, weekdays: bool
) -> _Reading | None:
    """The labels by their year, month and day; None if these are not dates."""
    try:
        days = [date(year if year >= 100 else 2000 + year, *rest) for year, *rest in times]
    except ValueError:
        return None
    dated = sorted(zip(days, labels, strict=True), key=lambda pair: (pair[0], pair[1].numbers[3:]))
    shortest = min(((b - a).days for a, b in pairwise(sorted(set(days)))), default=1)
    usual = [span for span in _SPANS if span.start <= shortest][-1]
    if all((b - a).days == shortest for a, b in pairwise(sorted(days))) and days[2:]:
        usual = range(shortest, shortest + 1)  # a rhythm of their own, such as every ten days

    def follows(a: date, b: date) -> bool:
        if a == b or (b - a).days in usual:
            return True
        if usual.start > 1 or (b - a).days > 3:
            return False
        between = (a + timedelta(step) for step in range(1, (b - a).days))
        return not weekdays or all(day.weekday() >= _SATURDAY for day in between)

    gaps = [(x, y) for (a, x), (b, y) in pairwise(dated) if not follows(a, b)]
    return _Reading([label for _, label in dated], gaps)
