"""Schedules as a table and as Gantt charts in the terminal."""

from __future__ import annotations

import string
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from petriplan._model.schedule import Schedule, Task
from petriplan._model.shop import Shop
from petriplan._model.values import Exact
from petriplan.cli.terminal import cell, plain_table

_LANES = 24
_CHARTS = 5
_LEGEND = 26
_NAME_WIDTH = 16
_LETTERS = string.ascii_uppercase
# The palette of Okabe and Ito, which colour-blind readers can tell apart.
_COLOURS = ("#E69F00", "#56B4E9", "#009E73", "#F0E442", "#CC79A7", "#D55E00", "#BBBBBB")


def show_schedules(out: Console, shop: Shop, schedules: Sequence[Schedule]) -> None:
    """Print each period's makespan, and a Gantt chart of the first few."""
    length = shop.horizon.period_length if shop.horizon else None
    header = ["Period", "Status", "Tasks", "Makespan", "Bound"]
    rows: list[list[object]] = [
        [s.period, s.status, len(s.tasks), s.makespan, s.bound] for s in schedules
    ]
    if length is not None:
        header.append(f"Fits in {cell(length)}")
        for row, schedule in zip(rows, schedules, strict=True):
            row.append(None if schedule.makespan is None else schedule.makespan <= length)
    out.print(plain_table("Schedules", header, rows, text_columns=2), "")
    products = {product.name: index for index, product in enumerate(shop.products)}
    drawn = [schedule for schedule in schedules if schedule.makespan][:_CHARTS]
    for schedule in drawn:
        for line in _gantt(schedule, shop, products, out.width):
            out.print(line, no_wrap=True, crop=True)
    if drawn:
        out.print(_legend(products), end="\n\n")


def _gantt(
    schedule: Schedule, shop: Shop, products: Mapping[str, int], width: int
) -> Iterator[Text]:
    by_machine = schedule.lanes()
    lanes = [
        (cell(machine or "-") + (f" {unit}" if len(by_machine[machine]) > 1 else ""), tasks)
        for machine in (*shop.units, None)
        for unit, tasks in enumerate(by_machine.get(machine, ()), 1)
    ]
    margin = min(max(cell_len(name) for name, _ in lanes), _NAME_WIDTH)
    span = schedule.makespan or 1
    columns = max(min(width, 120) - margin - 3, 10)
    if isinstance(span, int) and span <= columns:
        columns -= columns % span  # a whole number of columns for each unit of time
    yield Text(f"Period {schedule.period}", "bold")
    for name, tasks in lanes[:_LANES]:
        bars = _bars(tasks, span, columns, products)
        yield Text.assemble(set_cell_size(name, margin), " |", bars, "|")
    yield Text(" " * (margin + 1) + "0" + cell(span).rjust(columns + 1))
    if len(lanes) > _LANES:
        yield Text(f"... and {len(lanes) - _LANES} more machines; --out has them all.")
    yield Text()


def _bars(tasks: Sequence[Task], span: Exact, columns: int, products: Mapping[str, int]) -> Text:
    """Each column shows the task under its middle. A capital marks where a task begins."""
    starts = [task.start for task in tasks]
    bars, before = Text(), None
    for column in range(columns):
        time = (column + 0.5) * span / columns
        index = bisect_right(starts, time) - 1
        if index < 0 or tasks[index].end <= time:
            bars.append(" ")
            continue
        letter, style = _look(products[tasks[index].product])
        bars.append(letter.lower() if index == before else letter, style)
        before = index
    return bars


def _look(product: int) -> tuple[str, str]:
    return _LETTERS[product % len(_LETTERS)], f"black on {_COLOURS[product % len(_COLOURS)]}"


def _legend(products: Mapping[str, int]) -> Text:
    legend = Text()
    for name, index in list(products.items())[:_LEGEND]:
        legend.append(*_look(index)).append(f" {cell(name)}  ")
    return legend.append("... and the letters repeat" if len(products) > _LEGEND else "")
