import csv
from importlib.util import find_spec

import pytest
from attrs import evolve

import petriplan
from petriplan.documents import read_shop
from tests.support import THESIS, random_job_shop

PLAN = THESIS / "table-iv-10.json"
CP_SAT = pytest.param(
    "cp-sat", marks=pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra cpsat")
)
ALL = ["critical-path", "annealing", "branch-and-bound", CP_SAT]
TABLES = [("six-machines-wip.toml", [43, 43, 39]), ("six-machines.toml", [45, 47, 40])]


def makespans(result):
    assert not result.failures
    return [schedule.makespan for schedule in result.schedules]


@pytest.mark.parametrize(("shop", "published"), TABLES)
@pytest.mark.parametrize("name", ALL)
def test_the_makespans_of_the_thesis(name, shop, published):
    result = petriplan.schedule(THESIS / shop, name, plan=PLAN, workers=1)
    assert makespans(result) == published
    if name in ("branch-and-bound", "cp-sat"):
        assert {schedule.status for schedule in result.schedules} == {"optimal"}


@pytest.mark.parametrize("name", ["ft06", "la01", "la02", "la03", "la04", "la05"])
def test_branch_and_bound_proves_the_published_optima(data, name):
    with (data / "bounds.csv").open() as stream:
        optimum = next(int(row["upper"]) for row in csv.DictReader(stream) if row["name"] == name)
    (schedule,) = petriplan.schedule(data / "jsp" / f"{name}.txt", "branch-and-bound").schedules
    assert (schedule.status, schedule.makespan) == ("optimal", optimum)


def test_the_non_delay_search_misses_an_optimum_that_needs_an_idle_machine():
    steps = [("a", {"A": 1}), ("b", {"B": 1}), ("c", {"C": 10})]
    urgent = {"operations": [{"name": name, "on": on} for name, on in steps]}
    long = {"operations": [{"name": "b", "on": {"B": 10}}]}
    shop = read_shop({"products": {"urgent": urgent, "long": long}})
    (exact,) = petriplan.schedule(shop, "branch-and-bound").schedules
    (hasty,) = petriplan.schedule(shop, "branch-and-bound", settings={"non_delay": True}).schedules
    assert (exact.status, exact.makespan) == ("optimal", 12)
    assert (hasty.status, hasty.makespan) == ("feasible", 21)


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_a_seed_and_an_iteration_limit_fix_the_result(workers):
    def tasks(seed):
        settings = {"iterations": 150_000}
        result = petriplan.schedule(
            random_job_shop(), seed=seed, workers=workers, settings=settings
        )
        return result.schedules[0].tasks

    assert tasks(7) == tasks(7) != tasks(8)


@pytest.mark.parametrize("name", ALL)
def test_a_given_start_is_never_made_worse(name):
    shop = random_job_shop()
    good = petriplan.schedule(shop, settings={"iterations": 100_000})
    assert makespans(petriplan.schedule(shop, name, start=good, time_limit=0.01)) <= makespans(good)


@pytest.mark.parametrize("name", ALL)
def test_stop_at_fit_returns_the_first_schedule_that_fits(name):
    """With no limit at all, the exact methods would not end on a shop of this size."""
    shop = random_job_shop(20, 15)
    best = makespans(petriplan.schedule(shop, settings={"iterations": 100_000}))[0]
    roomy = evolve(shop, horizon=petriplan.Horizon(2 * best))
    first = petriplan.schedule(roomy, name, settings={"stop_at_fit": True}, time_limit=1000)
    assert best < makespans(first)[0] <= 2 * best


def test_reassign_may_leave_the_machines_of_the_plan():
    shop = THESIS / "six-machines-wip.toml"
    free = petriplan.schedule(shop, plan=PLAN, period=1, settings={"reassign": True})
    assert makespans(free)[0] < 43
    assert petriplan.verify(shop, free)
    with pytest.raises(petriplan.VerificationError, match=r"done|not among"):
        petriplan.verify(shop, evolve(free, settings={}))


def test_the_temperatures_must_fall():
    settings = {"initial_temperature": 1, "final_temperature": 2}
    with pytest.raises(petriplan.InputError, match="final_temperature must be below"):
        petriplan.schedule(random_job_shop(), "annealing", settings=settings)


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra cpsat")
def test_cp_sat_hears_a_stop_while_it_builds_its_model(monkeypatch):
    from petriplan_schedulers.cp_sat import machines

    monitor, spans, instants = petriplan.Monitor(), machines._spans, set()

    def interrupting(model, use, instant):
        monitor.interrupt()
        instants.add(instant.firing)
        return spans(model, use, instant)

    monkeypatch.setattr(machines, "_spans", interrupting)
    # Two units need 11 for these, and their load of 20 proves only 10.
    products = {
        f"J{job}": {"operations": [{"name": "a", "on": {"M": time}}, {"name": "b", "on": {"M": 0}}]}
        for job, time in enumerate([5, 6, 9])
    }
    shop = read_shop({"machines": {"M": {"count": 2}}, "products": products})
    assert makespans(petriplan.schedule(shop, "cp-sat", monitor=monitor)) == [11]
    assert len(instants) == 1
