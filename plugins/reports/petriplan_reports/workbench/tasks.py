"""What is done outside the server's process. Each task is one call to the public API."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

import petriplan
from petriplan import InputError, Model, Monitor, Net, PetriplanError, Progress, Result, Shop, Stage
from petriplan.documents import read_study
from petriplan.plugin import Context, write_reports
from petriplan_reports import Options
from petriplan_reports.blocks import Section, Text
from petriplan_reports.drawings import drawing
from petriplan_reports.page import fragment
from petriplan_reports.result import report
from petriplan_reports.result.cycle import cycle_sections
from petriplan_reports.result.products import product_blocks
from petriplan_reports.workbench.process import NO_ANSWER

COMMANDS = ("run", "plan", "schedule", "cycle", "analyze")
_NET_LEGEND = (
    "Circles are places, and the dots in them tokens. Boxes are transitions, with any duration."
)


@frozen
class Order:
    """A run that was asked for.

    Attributes:
        command: One of `COMMANDS`, as the command line has them.
        study: The document of its study.
        folder: The model's folder, where an option's file goes.
        earlier: The result whose plan is to be scheduled again.
        period: The one period to schedule again; None for all.
    """

    command: str
    model: Model
    study: Mapping[str, Any]
    folder: Path
    earlier: Result | None = None
    period: int | None = None


def solve(order: Order, monitor: Monitor) -> tuple[Result, str]:
    """The order's result, and the HTML that shows it."""
    os.chdir(order.folder)
    study, earlier = read_study(order.study), order.earlier
    if earlier and earlier.plan:
        new = petriplan.schedule(
            study, plan=earlier.plan, period=order.period, model=order.model, monitor=monitor
        )
        by_period = {s.period: s for s in (*earlier.schedules, *new.schedules)}
        result = evolve(new, schedules=tuple(by_period[period] for period in sorted(by_period)))
    else:
        result = getattr(petriplan, order.command)(study, model=order.model, monitor=monitor)
    if result.interrupted and not (
        result.plan or result.schedules or result.cycle or result.analyses
    ):
        raise PetriplanError(NO_ANSWER)
    monitor.on_progress(Progress("drawing the charts"))
    sections = [section for section in _sections(result, order.model) if section.blocks]
    if earlier:  # what was asked for comes first
        sections.sort(key=lambda section: section.title != "Schedules")
    return result, fragment([*report.summary_blocks(result), *sections])


def draw_nets(model: Model, monitor: Monitor) -> str:
    """The HTML of each product's net and routes, or of a plain net."""
    context = Context(monitor=monitor)
    if isinstance(model, Net):
        return fragment([Text(_NET_LEGEND), drawing("The net", model)])
    return fragment(list(product_blocks(model, Result(), Options().max_nets, context)))


def write_report(result: Result, name: str, monitor: Monitor) -> bytes:
    """The file that the report of that name writes."""
    with tempfile.TemporaryDirectory() as folder:
        context = Context(monitor=monitor)
        for path in write_reports("result", result, Path(folder), context, [Stage(name)]):
            return path.read_bytes()
    raise InputError("this result has nothing to put in such a file")


def _sections(result: Result, model: Model) -> Iterator[Section]:
    context = Context()
    if isinstance(model, Shop):
        yield from report.answer_sections(model, result)
    if result.cycle:
        seconds = 0 if result.interrupted else Options().curve_seconds
        yield from cycle_sections(model, result.cycle, seconds, context)
    if not (result.plan or result.schedules or result.cycle):
        yield from report.analysis_sections(result, context)
    yield Section("Notes", list(report.note_blocks(result)))
