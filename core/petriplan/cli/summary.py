"""A result as tables for people."""

from __future__ import annotations

from rich.console import Console
from rich.text import Text

from petriplan._model.result import Result
from petriplan._model.shop import Shop
from petriplan.cli.analysis_view import show_analysis
from petriplan.cli.cycle_view import show_cycle
from petriplan.cli.plan_view import show_plan
from petriplan.cli.schedule_view import show_schedules
from petriplan.cli.terminal import printable


def show_result(out: Console, result: Result) -> None:
    """Print each part of a result, then its notes."""
    if result.model and result.model.name:
        out.print(Text(printable(result.model.name), "bold underline"), end="\n\n")
    brief = bool(result.plan or result.schedules or result.cycle)
    for name, findings in result.analyses.items():
        show_analysis(out, name, findings, brief=brief)
    if result.cycle:
        show_cycle(out, result.cycle)
    if isinstance(result.model, Shop):
        if result.plan:
            show_plan(out, result.model, result.plan)
        if result.schedules:
            show_schedules(out, result.model, result.schedules)
    for note in result.notes:
        out.print(Text.assemble(("Note: ", "yellow"), printable(note)), soft_wrap=True)
