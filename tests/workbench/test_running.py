"""Runs, in their own process, and what can be taken away from them."""

import io
import json
import re
import shlex

import openpyxl

import petriplan
from petriplan.documents import json_text, result_document
from tests.support import random_job_shop
from tests.workbench.support import SHOP, last_result, save, solve, state_of, wait

JOBS = SHOP.replace("demand = [2, 3]", "").replace("demand = [1, 1]", "")
OUTSIDER = {"command": "schedule", "scheduler": "outsider"}


def repeat(cli, client, folder, number):
    """Do what the head of a run's study file says, and return the last result."""
    study = client.get(f"/download/study?file=shop.toml&run={number}").text
    (folder / f"shop-run-{number}-study.toml").write_text(study)
    for command in re.findall(r"^#   petriplan (.*)", study, re.MULTILINE):
        outcome = cli(*shlex.split(command), "--set", "reports=[]")
        assert outcome.status == 0, outcome.err
    return json.loads((folder / f"run-{number}" / "result.json").read_text())


def test_a_run_is_scheduled_again_and_repeated_from_the_command_line(
    cli, client, folder, monkeypatch
):
    form = {"command": "run", "planner": "pp1", "scheduler": "critical-path", "seed": "5"}
    form |= {"planner.pp1.export": "plan.lp", "scheduler.critical-path.iterations": "50"}
    assert "problem" not in solve(client, form)
    first = last_result(client)
    assert (folder / "plan.lp").is_file()
    # The saw has 2 × 3 + 5 and 3 × 3 + 5 to do, and the rod comes last, while a pin is turned.
    assert [schedule.makespan for schedule in first.schedules] == [11, 14]

    again = {"command": "schedule", "scheduler": "branch-and-bound", "again": "1", "period": "2"}
    page = client.get(solve(client, again)["go"]).text
    second = last_result(client)
    assert second.plan == first.plan and second.schedules[0] == first.schedules[0]
    assert "branch-and-bound, for period 2" in page and "the plan of run 1" in page
    workbook = client.get("/download/xlsx?file=shop.toml&run=2").data
    assert "saw" in " ".join(openpyxl.load_workbook(io.BytesIO(workbook)).sheetnames)

    monkeypatch.chdir(folder)
    repeated = repeat(cli, client, folder, 2)
    shown = json.loads(json_text(result_document(second)))
    assert repeated["schedules"] == shown["schedules"][1:]
    assert repeated["settings"]["scheduler"]["use"] == "branch-and-bound"
    assert petriplan.load_result(folder / "run-1").settings["seed"] == 5
    assert repeated["settings"]["seed"] == second.settings["seed"] == 5


def test_a_stopped_search_keeps_its_best(client, folder):
    shop = random_job_shop(jobs=20, machines=15)
    petriplan.dump(shop, folder / "jobs.toml")
    form = {"command": "schedule", "scheduler": "critical-path", "workers": "1"}
    client.post("/start?file=jobs.toml", data=form | {"scheduler.critical-path.time_limit": "900"})
    seen = int(wait(client, lambda status: status["best"])["best"].replace(",", ""))
    assert "in progress" in client.post("/start?file=jobs.toml", data=form).json["problem"]["cause"]
    client.post("/stop")
    assert "stopped early" in client.get(wait(client)["go"]).text
    result = last_result(client)
    assert result.schedules[0].makespan <= seen and petriplan.verify(shop, result)


def test_a_crash_loses_nothing_and_an_edit_outdates(client, folder):
    (folder / "shop.toml").write_text(JOBS)
    results = solve(client, OUTSIDER)["go"]
    state = state_of(client)
    crashed = solve(client, OUTSIDER | {"scheduler.outsider.temper": "fatal"})
    assert "ended unexpectedly" in crashed["problem"]["message"]
    assert "ended unexpectedly" in client.get(results).text  # for a user who was on another page

    state = save(client, state, text=JOBS + "# only a comment\n").json
    assert "Run 1" in (page := client.get(results).text) and "Outdated" not in page
    save(client, state, text=JOBS.replace("saw = 5", "saw = 6"))
    assert "Outdated" in client.get(results).text
    assert 'model = "shop-run-1.toml"' in client.get("/download/study?file=shop.toml&run=1").text
    assert "saw = 5" in client.get("/download/model?file=shop.toml&run=1").text


def test_a_cyclic_shop_gets_its_cycle_time_and_pallets(client, folder):
    (folder / "shop.toml").write_text(JOBS + "[cycle]\nmix = { pin = 1, rod = 1 }\n")
    page = client.get(solve(client, {"command": "cycle", "marking": "periodic"})["go"]).text
    # The saw works 3 + 5 in each cycle, and either product is done within that.
    assert "Cycle time 8" in page and "2 pallets" in page


def test_the_study_of_a_decimal_target_repeats_it(cli, client, folder, monkeypatch):
    (folder / "shop.toml").write_text(JOBS + "[cycle]\nmix = { pin = 1, rod = 1 }\n")
    form = {"command": "cycle", "marking": "periodic", "marking.periodic.target": "8.3"}
    assert "problem" not in solve(client, form | {"marking.periodic.time_limit": "60."})
    monkeypatch.chdir(folder)
    repeated = repeat(cli, client, folder, 1)
    assert repeated["settings"]["marking"]["target"] == 8.3
    assert repeated["cycle"]["marking"] == last_result(client).cycle.marking


def test_the_analysis_that_refuses_a_model_is_named(client):
    form = {"command": "analyze", "analyzers.structure": "on", "analyzers.cycle-time": "on"}
    assert "(analysis with cycle-time)" in solve(client, form)["problem"]["message"]


def test_a_net_is_analysed(client):
    client.post("/example", data={"example": "crane-and-jig"})
    form = {"command": "analyze", "analyzers.state-space": "on"}
    form["analyzers.state-space.target"] = "lifted = 1, clamped = 1"
    status = solve(client, form, "crane-and-jig.toml")
    assert "Can it deadlock?" in client.get(status["go"]).text
    assert last_result(client).analyses["state-space"]["deadlock"] is True
    study = client.get("/download/study?file=crane-and-jig.toml&run=0").text
    assert "petriplan analyze crane-and-jig-analysis-study.toml" in study
