"""The report ``comparison``, on the document that ``petriplan compare --json`` prints."""

from __future__ import annotations

from collections.abc import Iterator

from petriplan.plugin import Report, hookimpl


@hookimpl
def petriplan_reports() -> Iterator[Report]:
    yield Report(
        name="comparison",
        summary="comparison.html: the runs of a study side by side, in words and charts.",
        subject="comparison",
        run="petriplan_reports.comparison.report:write",
    )
