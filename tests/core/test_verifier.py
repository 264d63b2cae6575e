"""The verifier must refuse each way in which a sound result can be spoilt."""

import copy
import json

import pytest

from tests.support import THESIS

SHOP = THESIS / "six-machines.toml"


@pytest.fixture(scope="module")
def sound():
    import petriplan
    from petriplan.documents import json_text, result_document

    result = petriplan.schedule(SHOP, plan=THESIS / "table-iv-10.json", settings={"iterations": 99})
    return json.loads(json_text(result_document(result)))


def first(document, operation):
    return next(t for t in document["schedules"][0]["tasks"] if t["operation"] == operation)


def move(task, start):
    task.update(start=start, end=start + task["end"] - task["start"])


def overlap(document):
    one, other = [t for t in document["schedules"][0]["tasks"] if t["operation"] == "t17"][:2]
    move(other, one["start"] + 1)


def order(document, place):
    return document["schedules"][0]["firing_order"][place]


def period(document):
    return document["plan"]["periods"][0]


def double(document):
    for firing in period(document)["firings"]:
        firing["count"] *= 2


SPOILERS = {
    "machine M5 is busy": overlap,
    "holds 0 of the 1 needed": lambda d: move(first(d, "t33"), 0),
    "starts before time 0": lambda d: move(first(d, "t17"), -7),
    "lasts": lambda d: first(d, "t1").update(end=99),
    "is done 2 times, not 3": lambda d: d["schedules"][0]["tasks"].remove(first(d, "t1")),
    "is done 4 times, not 3": lambda d: d["schedules"][0]["tasks"].append(first(d, "t1")),
    "not among the firings owed": lambda d: first(d, "t1").update(machine="M2"),
    "the makespan is": lambda d: d["schedules"][0].update(makespan=1),
    "the bound is above": lambda d: d["schedules"][0].update(bound=999),
    "no bound meets its makespan": lambda d: d["schedules"][0].update(status="optimal", bound=1),
    "order of M1 is not that of the tasks": lambda d: order(d, "M1").sort(),
    "order of M1 does not list the tasks": lambda d: order(d, "M1").pop(),
    "two schedules": lambda d: d["schedules"].append(d["schedules"][0]),
    "which the plan lacks": lambda d: d["schedules"][0].update(period=9),
    "but not the plan": lambda d: d.pop("plan"),
    "does not balance": lambda d: period(d)["firings"][0].update(count=2),
    "is done -3 times": lambda d: period(d)["firings"][0].update(count=-3),
    "has a load of": double,
    "production of P1": lambda d: period(d)["production"].update(P1=7),
    "loads of M1": lambda d: period(d)["loads"].update(M1=1),
    "stock of P1": lambda d: period(d)["stock"].update(P1=1),
    "cost is 40, not 30": lambda d: d["plan"].update(objective=30, bound=30),
    "no bound meets its objective": lambda d: d["plan"].update(bound=39),
    "bound is above its objective": lambda d: d["plan"].update(bound=41, status="feasible"),
    "no plan, schedule or cycle": lambda d: d.clear(),
}


def test_a_sound_result_holds(cli, tmp_path, sound):
    (path := tmp_path / "result.json").write_text(json.dumps(sound))
    outcome = cli("verify", SHOP, path, "--json")
    assert (outcome.status, outcome.json["verified"], len(outcome.json["findings"])) == (0, True, 4)


@pytest.mark.parametrize("fault", SPOILERS)
def test_a_spoilt_result_is_refused(cli, tmp_path, sound, fault):
    SPOILERS[fault](document := copy.deepcopy(sound))
    (path := tmp_path / "result.json").write_text(json.dumps(document))
    outcome = cli("verify", SHOP, path)
    assert outcome.status == 1
    assert fault in outcome.err


def test_the_firing_order_of_a_machine_is_that_of_its_tasks(sound):
    schedule = sound["schedules"][0]
    on_m5 = sorted((t for t in schedule["tasks"] if t["machine"] == "M5"), key=lambda t: t["start"])
    assert schedule["firing_order"]["M5"] == [f"{t['product']}/{t['operation']}" for t in on_m5]
    assert sorted(schedule["firing_order"]["P2/t18"]) == ["P2/t19"] * 3 + ["P2/t22"]


def test_a_plan_that_states_no_usable_length_gets_the_shops(sound):
    assert {period["usable_length"] for period in sound["plan"]["periods"]} == {43}
