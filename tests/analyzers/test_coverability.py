import math

import pytest
from hypothesis import given, settings

from tests.analyzers import naive
from tests.analyzers.support import net, nets, run, toggles


def expected_of(model):
    nodes, fired = naive.cover(model)
    peaks = dict(zip(model.place_index, map(max, zip(*nodes, strict=True)), strict=True))
    return {
        "bounded": math.inf not in peaks.values(),
        "safe": max(peaks.values()) <= 1,
        "unbounded_places": [place for place, peak in peaks.items() if peak == math.inf],
        "dead_transitions": [t for t in model.transition_index if t not in fired],
        "bounds": {place: "ω" if peak == math.inf else peak for place, peak in peaks.items()},
    }


@settings(max_examples=150)
@given(nets())
def test_the_set_is_the_maximal_markings(model):
    found = run("coverability", model)
    assert expected_of(model).items() <= found.items()
    nodes, _ = naive.cover(model)
    maximal = [m for m in nodes if not any(n != m and naive.covers(n, m) for n in nodes)]
    listed = [
        tuple(math.inf if m.get(p) == "ω" else m.get(p, 0) for p in model.place_index)
        for m in found["markings"]
    ]
    assert sorted(listed) == sorted(maximal)


@settings(max_examples=60)
@given(nets())
def test_the_tree_claims_only_what_holds(model):
    found = run("coverability", model, method="tree", max_nodes=200)
    for key, value in expected_of(model).items():
        assert found[key] == value or (found[key] is None and not found["complete"])


def test_the_tree_of_algorithm_ii_1():
    model = net({"a": 1}, pump=("a", "a b"), stop=("a", "c"))
    rows = [tuple(node.values()) for node in run("coverability", model, method="tree")["tree"]]
    assert rows == [
        (0, "", {"a": 1}, "inner"),
        (1, "pump", {"a": 1, "b": "ω"}, "inner"),
        (1, "stop", {"c": 1}, "deadlock"),
        (2, "pump", {"a": 1, "b": "ω"}, "repeat"),
        (2, "stop", {"b": "ω", "c": 1}, "deadlock"),
    ]


def test_a_large_bounded_net_is_explored_compiled():
    found = run("coverability", toggles(14))
    assert (found["method"], found["nodes"], found["safe"]) == ("graph", 2**14, True)


def test_growth_that_starts_late_is_found():
    model = net({"a": 2500}, move=("a", "b"), pump=({"b": 2500}, {"b": 2500, "c": 1}))
    assert run("coverability", model)["bounds"] == {"a": 2500, "b": 2500, "c": "ω"}


def test_counts_that_floats_confuse_stay_exact():
    model = net({"a": 10**17, "key": 1}, t=("key", "a"))
    assert run("coverability", model)["bounds"] == {"a": 10**17 + 1, "key": 1}


@pytest.mark.parametrize("method", ["set", "tree"])
def test_a_limit_leaves_the_answers_unknown(method):
    found = run("coverability", toggles(10), method=method, max_nodes=5)
    assert (found["limit"], found["bounded"], found["bounds"]) == ("max_nodes", None, None)


def test_what_an_unfinished_graph_proves_is_kept():
    model = net({"a": 5000}, move=("a", "b"), start=({"a": 5000}, "c"), pump=("c", "c d"))
    found = run("coverability", model, max_nodes=2100)
    assert (found["limit"], found["bounded"], found["bounds"]) == ("max_nodes", False, None)
    assert found["dead_transitions"] == []
