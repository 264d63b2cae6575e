import numpy as np
import pytest
from hypothesis import given, settings

from petriplan_analyzers.structure import certificates
from tests.analyzers import naive
from tests.analyzers.support import net, nets, open_net, run

PROPERTIES = ("consistent", "repetitive", "conservative", "structurally_bounded")


def check_certificates(model, found):
    """Each claim is read as it is printed. With its opposite it would be a contradiction."""
    matrix = model.incidence().astype(object)
    assert [entry["property"] for entry in found["certificates"]] == list(PROPERTIES)
    for entry in found["certificates"]:
        x = np.array([entry["vector"].get(t, 0) for t in model.transition_index], dtype=object)
        y = np.array([entry["vector"].get(p, 0) for p in model.place_index], dtype=object)
        terms = {"x": x, "y": y, "C·x": matrix @ x, "y·C": y @ matrix}
        for condition in entry["claim"].split(", "):
            term, sign, _ = condition.split()
            v = terms[term]
            tests = {">": all(v > 0), "≥": all(v >= 0), "≤": all(v <= 0), "=": not any(v)}
            assert (tests | {"≠": any(v)})[sign], entry
        assert found[entry["property"]] == entry["holds"] == (" > 0" in entry["claim"])


@settings(max_examples=120)
@given(nets())
def test_every_property_has_a_certificate(model):
    found, flows = run("structure", model), run("invariants", model)
    check_certificates(model, found)
    assert found["consistent"] == (set().union(*flows["t_semiflows"]) == {*model.transition_index})
    assert found["conservative"] == (set().union(*flows["p_semiflows"]) == {*model.place_index})
    assert naive.is_bounded(model) or not found["structurally_bounded"]
    assert found["live"] is None or naive.has_liveness(model, found["live"])


@settings(max_examples=25)
@given(nets())
def test_linear_programs_alone_give_certificates_too(model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(certificates, "_from_semiflows", lambda *_: ())
        check_certificates(model, run("structure", model))


def test_certificates_beyond_floating_point():
    chain = net(**{f"t{i}": ({f"p{i}": 7}, {f"p{i + 1}": 1000}) for i in range(30)})
    found = run("structure", chain)
    check_certificates(chain, found)
    assert found["conservative"]


def test_a_net_with_too_many_semiflows_to_list():
    arcs = {f"a{i}": ({f"p{i}": 2}, {f"p{(i + 1) % 40}": 2}) for i in range(40)}
    model = net(**arcs, **{f"b{i}": (f"p{i}", f"p{(i + 1) % 40}") for i in range(1, 40)})
    found = run("structure", model)
    check_certificates(model, found)
    assert found["consistent"]


@settings(max_examples=80)
@given(nets(open_net))
def test_the_theorems_hold(model):
    found = run("structure", model)
    check_certificates(model, found)
    for theorem in found["theorems"]:
        assert found.get(theorem["property"], True) == theorem["holds"]
    if found["live"]:
        assert naive.has_liveness(model, True)
    if found["reversible"]:
        start = naive.initial(model)
        for marking in naive.successors(model, start).values():
            assert can_return(model, marking, start)


def can_return(model, marking, start):
    """A search that prefers the markings nearest to `start`."""
    seen, frontier = set(), {marking}
    while start not in frontier and len(seen) < 3000:
        best = min(frontier, key=lambda m: (sum(abs(np.subtract(m, start))), m))
        seen.add(best)
        frontier = (frontier | set(naive.successors(model, best).values())) - seen
    return start in frontier


LINE = {"enter": ("", "a"), "leave": ("b", "")}


@pytest.mark.parametrize(
    ("model", "results", "live"),
    [
        (net(**LINE, work=("a", "b")), "16 18 19 20 21", True),
        (net(**LINE, fast=("a", "b"), slow=("a", "b")), "19 20 21", True),
        (net(**LINE, work=("a", "a b")), "14 16", None),
        (net({"d": 1}, **LINE, load=("a d", "c"), free=("c", "b d")), "15 16 17", True),
        (net(**LINE, load=("a d", "c"), free=("c", "b d")), "16", None),
        (net(enter=("", "a b"), extra=("", "b"), leave=("a b", "")), "16 20", True),
        (net({"a": 1}, t=("a", "b"), u=("b", "a")), "", None),
    ],
)
def test_the_results_that_apply_are_named(model, results, live):
    found = run("structure", model)
    assert sorted({t["result"][3:] for t in found["theorems"]}) == results.split()
    assert found["live"] == live


@pytest.mark.parametrize(
    ("model", "classes"),
    [
        (
            net(t=("a", "b"), u=("b", "a")),
            "ordinary pure state-machine event-graph conflict-free free-choice "
            "extended-free-choice",
        ),
        (
            net(t=("a", "b"), u=("a", "a")),
            "ordinary state-machine free-choice extended-free-choice",
        ),
        (net(t=("a b", "c"), u=("b a", "d")), "ordinary pure extended-free-choice"),
        (net(t=("", "a b"), u=("a b", ""), v=("a", "")), "ordinary pure rpes"),
        (net(t=({"a": 2}, "b"), u=("b", "a")), "pure conflict-free"),
    ],
)
def test_classes(model, classes):
    assert run("structure", model)["classes"] == classes.split()
