"""The files of a comparison."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from petriplan import Monitor, Registry, Stage, Study
from petriplan.documents import json_text
from petriplan.plugin import Context, Report, write_atomically, write_reports
from petriplan_studies.tables import csv_text

_SUBJECT = "comparison"


def save_comparison(
    comparison: Mapping[str, Any], study: Study, out: Path, monitor: Monitor
) -> list[Path]:
    """Write the JSON and CSV files and then, unless the user has interrupted, the reports."""
    texts = {
        "comparison.json": json_text(comparison) + "\n",
        "comparison.csv": csv_text(comparison),
    }
    for name in (*texts, "comparison.html"):  # after a failed write, none is of an earlier study
        with suppress(OSError):
            (out / name).unlink()
    for name, text in texts.items():
        write_atomically(out / name, text)
    subject, context = json.loads(texts["comparison.json"]), Context(monitor=monitor)
    reports = write_reports(_SUBJECT, subject, out, context, _chosen(study.reports))
    return [*(out / name for name in texts), *reports]


def _chosen(stages: Sequence[Stage] | None) -> Sequence[Stage] | None:
    """A study that names only reports on results has made no choice among those on comparisons."""
    subjects = {report.name: report.subject for report in Registry.installed().all(Report)}
    silent = stages and not any(subjects.get(stage.use) == _SUBJECT for stage in stages)
    return None if silent else stages
