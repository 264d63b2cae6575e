"""What every solving command does around its work: progress, saving, printing, exit status."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import typer
from attrs import frozen

from petriplan._errors import InputError, PetriplanError
from petriplan._files.json_text import json_text
from petriplan._model.result import Result
from petriplan._pipeline.output import save
from petriplan._plugins.monitor import Monitor
from petriplan.cli.arguments import parse_settings
from petriplan.cli.summary import show_result
from petriplan.cli.terminal import INTERRUPTED, console, live_monitor, say
from petriplan.documents.result import result_document


@frozen
class Invocation:
    """The arguments that all solving commands have."""

    subject: Path
    time_limit: float | None
    seed: int | None
    workers: int | None
    assignments: list[str] | None
    format: str | None
    out: Path | None
    json: bool

    def perform(self, solve: Callable[..., Result], *, must_fit: bool = False) -> None:
        """Call a function of the Python API, then save and print its result."""
        settings = study_settings(self.assignments, self.format)
        if self.out:
            _require_writable(self.out)
        # What a plugin prints must not end up inside the JSON.
        with live_monitor() as monitor, redirect_stdout(sys.stderr):
            result = solve(
                self.subject,
                time_limit=self.time_limit,
                seed=self.seed,
                workers=self.workers,
                settings=settings,
                monitor=monitor,
            )
            saved, problem = self._save(result, monitor)
        self._print(result)
        for failure in filter(None, (*result.failures, problem)):
            say(f"error: {failure}", "red")
        if saved:
            say(saved)
        if monitor.interrupted:
            say("Interrupted: this is the best answer so far.", "yellow")
            raise typer.Exit(INTERRUPTED)
        if problem or not result.answered or (must_fit and result.overruns):
            raise typer.Exit(2 if isinstance(problem, InputError) else 1)

    def _save(self, result: Result, monitor: Monitor) -> tuple[str, PetriplanError | None]:
        """A line on what was saved, or the reason why not. Either way the result is printed."""
        if self.out is None:
            return "", None
        try:
            written = save(result, self.out, monitor=monitor)
        except PetriplanError as error:
            return "", error
        except KeyboardInterrupt:
            return "", None
        names = dict.fromkeys(path.relative_to(self.out).parts[0] for path in written)
        return f"Saved in {self.out}: {', '.join(names)}", None

    def _print(self, result: Result) -> None:
        if not self.json:
            show_result(console(), result)
            return
        print(json_text(result_document(result)))
        for note in result.notes:
            say(f"note: {note}")


def study_settings(assignments: list[str] | None, format: str | None) -> dict[str, Any]:
    """The settings that ``--set`` and ``--format`` stand for."""
    return ({"input.use": format} if format else {}) | parse_settings(assignments)


def _require_writable(folder: Path) -> None:
    """Find out before the work, not after it. Nothing is created yet."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"cannot be the output folder: {error.strerror}", file=folder) from None
