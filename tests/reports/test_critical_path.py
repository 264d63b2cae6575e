from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from petriplan import Schedule, Task
from petriplan_reports.critical_path import critical_path
from tests.reports.results import line, plan_of, scheduled, shop_of

STEPS = st.tuples(st.sampled_from(["M1", "M2", "M3"]), st.sampled_from([0, 0.1, 0.2, 1, 2, 3]))


def schedule_of(*tasks):
    tasks = tuple(Task(*task) for task in tasks)
    end = max(task.end for task in tasks)
    return Schedule(period=1, status="feasible", makespan=end, bound=None, tasks=tasks)


@given(st.lists(st.lists(STEPS, min_size=1, max_size=4), min_size=1, max_size=4), st.integers(1, 2))
def test_a_schedule_with_no_slack_has_a_chain_from_zero_to_its_makespan(routings, units):
    products = {f"P{i}": line(*steps, demand=[2]) for i, steps in enumerate(routings)}
    shop = shop_of(products, 1000, machines={"M1": {"count": units}, "M2": {}, "M3": {}})
    [schedule] = scheduled(shop, plan_of(shop, dict.fromkeys(products, (2,)))).schedules
    path = critical_path(shop, schedule)
    assert (path[0].start, path[-1].end) == (0, schedule.makespan)
    assert len(set(map(id, path))) == len(path)
    for before, after in pairwise(path):
        feeds = (
            before.product == after.product and ord(after.operation) == ord(before.operation) + 1
        )
        assert before.end == after.start
        assert feeds or before.machine == after.machine


def test_the_chain_avoids_a_dead_end_and_a_mere_coincidence():
    shop = shop_of({"A": line(("M1", 3), ("M2", 2)), "B": line(("M2", 2)), "C": line(("M3", 3))})
    late, feeder = ("B", "a", "M2", 1, 3), ("A", "a", "M1", 0, 3)
    schedule = schedule_of(("C", "a", "M3", 0, 3), feeder, late, ("A", "b", "M2", 3, 5))
    assert critical_path(shop, schedule) == [Task(*feeder), Task("A", "b", "M2", 3, 5)]


def test_slack_cuts_the_chain_short():
    shop = shop_of({"A": line(("M1", 1), ("M2", 2), ("M1", 1))})
    schedule = schedule_of(("A", "a", "M1", 0, 1), ("A", "b", "M2", 2, 4), ("A", "c", "M1", 4, 5))
    assert [task.start for task in critical_path(shop, schedule)] == [2, 4]


def test_the_chain_crosses_a_timed_place():
    transitions = {
        "cast": {"gives": ["hot"], "duration": 2, "machine": "press"},
        "trim": {"takes": ["hot"], "duration": 1, "machine": "bench"},
    }
    shop = shop_of({"A": {"net": {"places": {"hot": {"delay": 4}}, "transitions": transitions}}})
    [schedule] = scheduled(shop).schedules
    assert [(task.start, task.end) for task in critical_path(shop, schedule)] == [(0, 2), (6, 7)]
