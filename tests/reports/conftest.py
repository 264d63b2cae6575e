import pytest

import petriplan
from tests.browser import browser, visit, wait_for_charts  # noqa: F401
from tests.reports.results import report, scheduled
from tests.support import THESIS


@pytest.fixture(scope="session")
def thesis():
    """The plan of table IV.10, scheduled."""
    plan = petriplan.load_result(THESIS / "table-iv-10.json").plan
    return scheduled(petriplan.load(THESIS / "six-machines-wip.toml"), plan)


@pytest.fixture
def show(visit, tmp_path):  # noqa: F811
    """Open a result's report in the browser, with its charts drawn."""

    def open_report(result, **size):
        path = tmp_path / "report.html"
        path.write_text(report(result), encoding="utf-8")
        page = visit(path.as_uri(), **size)
        wait_for_charts(page)
        return page

    return open_report
