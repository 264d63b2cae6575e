"""comparison.html."""

import pytest

from petriplan.plugin import Context, Report
from petriplan_studies.measures import MEASURES
from tests.browser import wait_for_charts


def run(number, name, **figures):
    usual = {"status": "optimal", "criterion": "cost", "notes": [], "seconds": 1, "fits": True}
    usual |= {"service_level": 0.5, "makespan": 9, "utilisation": 0.25, "scenario": 1}
    usual |= {"machine_utilisation": {"<saw>": 0.25}, "settings": {"a": name, "seed": number % 2}}
    blank = dict.fromkeys((*MEASURES, "investment", "on_front", "error"))
    return blank | usual | {"run": number, "name": name} | figures


def failed(number, name):
    nothing = dict.fromkeys(MEASURES) | {"status": "failed", "notes": []}
    return run(number, name, **nothing, error="it broke")


def report(runs):
    vary = {"a": [one["name"] for one in runs], "seed": [0, 1]}
    comparison = {"name": "study", "vary": vary, "unfinished": 0, "runs": runs}
    return Context().call(Report, "comparison", comparison)["comparison.html"]


def test_the_page_draws_every_chart_and_names_the_best_design_that_works(visit, tmp_path):
    runs = [
        run(1, "<b>as it is</b>", cost=60, investment=100, on_front=True),
        run(2, "second saw", cost=20, investment=200, on_front=True),
        run(3, "too tight", cost=0, investment=100, on_front=False, fits=False),
        failed(4, "third saw") | {"investment": 300, "on_front": False},
    ]
    (tmp_path / "page.html").write_text(report(runs), encoding="utf-8")
    page = visit((tmp_path / "page.html").as_uri())
    wait_for_charts(page)
    for chart in ("investment", "cost", "service-level", "makespan", "utilisation", "solving-time"):
        assert page.locator(f"#{chart} .main-svg").count()
    assert page.locator(".answer strong").all_inner_texts()[:2] == ["Runs 1 and 2", "Run 2"]
    assert "Run 4 (third saw) failed: it broke" in page.inner_text("#summary")
    assert "1: <b>as it is</b>" in page.text_content("#cost .yaxislayer-above")


def test_a_cost_is_not_ranked_among_the_objectives_of_another_criterion():
    runs = [run(1, "a", objective=77, cost=3), run(2, "b", criterion="balance", objective=0.25)]
    page = report(runs)
    assert "objective 0.25" in page and "objective 77" not in page


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ([], "study"),
        ([failed(1, "a")], "No run has an answer that works"),
        ([run(n, f"r{n}", cost=n, investment=n, on_front=n == 1) for n in range(1, 99)], "Run 1"),
        ([run(n, f"r{n}", cost=n, scenario=n) for n in range(1, 6)], "<option>a = r5"),
        ([run(1, "a", criterion="balance", objective=1.5, cost=3)], "planner&#39;s own criterion"),
        ([run(1, "a", criterion="pallets", pallets=4, cycle_time=6)], "fewest pallets"),
    ],
)
def test_any_study_gets_a_page(runs, words):
    assert words in report(runs)
