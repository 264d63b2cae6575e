import random
from fractions import Fraction
from importlib.util import find_spec
from itertools import product
from unittest import mock

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import petriplan
from petriplan import InputError, Monitor
from petriplan.cyclic import event_graph
from petriplan_markings import incumbent
from tests.cyclic.support import (
    CYCLIC,
    FOUR,
    THREE,
    circuits_of,
    graph_net,
    graphs,
    lag_of,
    least_weight,
    line_shop,
    ring,
    solved,
)

EXACT = ["periodic", "circuits", *(["convex"] if find_spec("pyscipopt") else [])]


@pytest.mark.parametrize("use", EXACT)
@pytest.mark.parametrize(
    ("model", "target", "pallets"), [(FOUR, None, 5), (FOUR, 7, 5), (FOUR, 8, 4), (THREE, 9, 4)]
)
def test_the_least_pallets_of_the_thesis(use, model, target, pallets):
    cycle = solved(model, use, target).cycle
    assert (cycle.status, cycle.objective, cycle.bound) == ("optimal", pallets, pallets)
    assert sum(cycle.pallets.values()) == pallets
    assert cycle.cycle_time <= (target or 6)


def test_adjustment_ends_where_the_thesis_does():
    cycle = solved(FOUR, "adjustment").cycle
    assert (cycle.status, cycle.cycle_time) == ("feasible", 6)
    assert cycle.pallets == {"P1": 2, "P2": 1, "P3": 3}


@st.composite
def problems(draw):
    """Graphs in which a ring joins the first transitions, with weights that may be invariant."""
    durations, arcs = draw(graphs(places=4, tokens=(1,)))
    joined = max(1, len(durations) - draw(st.integers(0, 1)))
    arcs += [(t, (t + 1) % joined, 0, 1) for t in range(joined)]
    weights = [0] * len(arcs)
    for circuit in circuits_of(len(durations), arcs):
        share = draw(st.sampled_from((1, 0, 2, Fraction(1, 2))))
        weights = [weight + share * (p in circuit) for p, weight in enumerate(weights)]
    if draw(st.integers(0, 3)) == 3:
        weights = draw(st.lists(st.integers(0, 3), min_size=len(arcs), max_size=len(arcs)))
    target = max(3, *durations) + draw(st.sampled_from((0, 1, Fraction(1, 3), 6)))
    assume(sum(lag_of(durations, arcs, [p]) for p in range(len(arcs))) <= 6 * target)
    return durations, arcs, weights, target


@settings(max_examples=50)
@given(problems())
def test_optimisers_against_brute_force(problem):
    durations, arcs, weights, target = problem
    least = least_weight(*problem)
    for use in (*EXACT, "adjustment"):
        named = {f"p{p}": weight for p, weight in enumerate(weights)}
        cycle = solved(graph_net(durations, arcs), use, target, weights=named).cycle
        for circuit in circuits_of(len(durations), arcs):
            held = sum(cycle.marking[f"p{p}"] for p in circuit)
            assert held and lag_of(durations, arcs, circuit) <= target * held
        assert cycle.bound <= least <= cycle.objective
        assert use == "adjustment" or (cycle.status, cycle.objective) == ("optimal", least)


def random_shop(seed, products, machines, times=(1, 2, 3, 4, 5), **cycle):
    draw = random.Random(seed)
    names = [f"M{m}" for m in range(machines)]
    routes = {
        f"P{p}": [(m, draw.choice(times)) for m in draw.sample(names, machines)]
        for p in range(products)
    }
    return line_shop(
        routes, sequences={m: draw.sample(list(routes), products) for m in names}, **cycle
    )


@pytest.mark.parametrize("seed", range(8))
def test_shops_against_every_whole_schedule(seed):
    shop = random_shop(seed, 2, 3, times=(1, 2, 3))
    graph = event_graph(shop)
    time, least = graph.bottleneck[1], 99
    for starts in product([0], *[range(time)] * 5):
        arcs = zip(graph.tails, graph.heads, graph.lags, strict=True)
        tokens = [-((starts[head] - starts[tail] - lag) // time) for tail, head, lag in arcs]
        if all(sum(tokens[p] for p in machine.places) == 1 for machine in graph.machines):
            least = min(least, sum(tokens) - 3)
    assert [solved(shop, use).cycle.objective for use in EXACT] == [least] * len(EXACT)


@settings(max_examples=25)
@given(problems())
def test_the_aids_for_large_graphs_against_brute_force(problem):
    durations, arcs, weights, target = problem
    named = {f"p{p}": weight for p, weight in enumerate(weights)}
    with mock.patch.object(incumbent, "_SOLVED_AT_ONCE", 0):
        for use in ("periodic", "circuits"):
            cycle = solved(graph_net(durations, arcs), use, target, weights=named).cycle
            assert (cycle.status, cycle.objective) == ("optimal", least_weight(*problem))


@pytest.mark.parametrize("kanban", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_larger_shops_with_instant_operations(seed, kanban):
    shop = random_shop(seed, 5 - kanban, 5 - 2 * kanban, times=(0, 0, 1, 4, 9), kanban=kanban)
    periodic, circuits, adjusted = (
        solved(shop, u).cycle for u in ("periodic", "circuits", "adjustment")
    )
    assert periodic.status == circuits.status == "optimal"
    assert adjusted.bound <= periodic.objective == circuits.objective <= adjusted.objective


@pytest.mark.parametrize("use", EXACT)
def test_a_circuit_that_is_late_by_a_billionth_needs_another_token(use):
    arcs = [
        (0, 1, 0, 1),
        (1, 0, 0, 1),
        (1, 2, 0, 1),
        (2, 1, 0, 1),
        (2, 0, Fraction(1, 10**9), 1),
        (0, 2, 0, 1),
    ]
    durations = [500, 500, 0]
    cycle = solved(graph_net(durations, arcs), use, 1000).cycle
    assert (cycle.status, cycle.objective) == (
        "optimal",
        least_weight(durations, arcs, [1] * 6, 1000),
    )


def test_a_target_below_the_bottleneck_is_explained(cli):
    outcome = cli("cycle", FOUR, "--target", "5.5", "--json")
    assert (outcome.status, outcome.json["cycle"]["status"]) == (1, "infeasible")
    assert "machine M4, has a load of 6" in outcome.json["notes"][0]
    assert "t1, lasts 4" in solved(ring([1, 4], 1), target=3).notes[0]


@pytest.mark.parametrize("use", ["periodic", "circuits"])
def test_the_curve_of_a_ring(use):
    curve = solved(ring([3, 3, 3, 2], 1), use, 5, curve=True).cycle.curve
    steps = [(3, 4), (Fraction(11, 3), 3), (Fraction(11, 2), 2), (11, 1)]
    assert [(point.cycle_time, point.objective) for point in curve] == steps
    assert {point.status for point in curve} == {"optimal"}


def test_the_curve_of_a_shop_agrees_with_single_targets():
    assert [(p.cycle_time, p.objective) for p in solved(FOUR, curve=True).cycle.curve] == [
        (6, 5),
        (8, 4),
    ]
    shop = random_shop(3, 3, 4)
    curve = solved(shop, curve=True).cycle.curve
    assert len(curve) > 2
    for target in range(curve[0].cycle_time, int(curve[-1].cycle_time) + 3):
        step = min(point.objective for point in curve if point.cycle_time <= target)
        assert solved(shop, target=target).cycle.objective == step


def test_a_study_with_weights(cli):
    cycle = cli("run", CYCLIC / "study.toml", "--json").json["cycle"]
    assert (cycle["status"], cycle["objective"]) == ("optimal", 3 * 1 + 3 * 3)
    assert [point["exact"] for point in cycle["curve"]] == ["4", "13/3", "11/2", "13/2", "11", "13"]


def test_weights_that_firing_changes_are_pointed_out():
    result = solved(CYCLIC / "event-graph.toml")
    assert result.cycle.objective == 4
    assert "not a P-invariant: firing load" in result.notes[0]


def test_a_fractional_target_is_kept_exactly_in_the_settings(cli):
    found = cli("cycle", CYCLIC / "event-graph.toml", "--target", "13/3", "--json").json
    assert (found["cycle"]["exact"], found["settings"]["marking"]["target"]) == ("13/3", "13/3")
    assert solved(CYCLIC / "event-graph.toml", target="13/3").cycle.objective == 3


@pytest.mark.parametrize("use", [*EXACT, "adjustment"])
def test_with_no_time_there_is_still_a_marking(use):
    shop = random_shop(1, 8, 6)
    result = petriplan.cycle(shop, use, time_limit=1e-6)
    assert result.cycle.status == "feasible"
    assert 8 <= result.cycle.bound < result.cycle.objective
    assert petriplan.verify(shop, result)


def test_an_interrupted_run_keeps_its_marking():
    monitor = Monitor(lambda progress: progress.value and monitor.interrupt())
    result = petriplan.cycle(random_shop(1, 8, 6), monitor=monitor)
    assert result.interrupted
    assert result.cycle.status == "feasible"


@pytest.mark.parametrize(
    ("model", "keys", "message"),
    [
        (FOUR, {"target": 0}, "marking.target: a cycle time must be above 0"),
        (FOUR, {"target": "soon"}, "marking.target: expected a time"),
        (FOUR, {"weights": {"x": 1}}, "weights are for nets"),
        (ring([1], 1), {"weights": {"x": 1}}, "marking.weights.x: unknown place"),
        (ring([1], 1), {"weights": {"p0": -1}}, "must be 0 or more"),
        (ring([0], 1), {}, "give --target"),
    ],
)
def test_wrong_requests(model, keys, message):
    with pytest.raises(InputError, match=message):
        petriplan.cycle(model, settings=keys)
