import math

import pytest
from hypothesis import given, settings

import petriplan
from petriplan import Law
from tests.cyclic.support import CYCLIC, FOUR, findings, graph_net, graphs, line_shop, ring, solved

EXPONENTIAL = Law("exponential", {"mean": 1})
LAWS = [
    (EXPONENTIAL, 1, 1),
    (Law("uniform", {"low": 1, "high": 4}), 2.5, 9 / 12),
    (Law("triangular", {"low": 0, "mode": 1, "high": 5}), 2, 21 / 18),
    (Law("normal", {"mean": 0, "deviation": 2}), math.sqrt(8 / math.pi), 4 - 8 / math.pi),
    (Law("erlang", {"mean": 3, "shape": 4}), 3, 9 / 4),
    (Law("empirical", values=(1, 1, 4)), 2, 2),
]


def simulated(net, **options):
    return findings(net, "mean-cycle-time", **options)


@pytest.mark.parametrize(("size", "tokens"), [(2, 1), (2, 2), (3, 2), (3, 5), (6, 3)])
def test_a_ring_of_exponential_transitions(size, tokens):
    found = simulated(ring([EXPONENTIAL] * size, tokens))
    width = found["high"] - found["low"]
    assert found["mean"] == pytest.approx((tokens + size - 1) / tokens, abs=width)
    assert 0 < width < 0.02 * found["mean"]


@pytest.mark.parametrize(("law", "mean", "variance"), LAWS)
def test_each_law_has_its_mean_and_spread(law, mean, variance):
    found = simulated(ring([law], 1))
    error = math.sqrt(variance / found["cycles"])
    assert found["mean"] == pytest.approx(mean, abs=4 * error)
    assert found["high"] - found["mean"] == pytest.approx(2.093 * error, rel=0.5)


def test_the_bounds_of_two_transitions_in_closed_form():
    found = simulated(
        graph_net([1, Law("uniform", {"low": 0, "high": 1.5})], [(0, 1, 0, 1), (1, 0, 0, 1)])
    )
    assert found["lower_bound"] == pytest.approx(1 + 1 / 24, abs=0.002)  # E max((X + 1) / 2, 1)
    assert found["upper_bound"] == pytest.approx(1 + 1 / 12, abs=0.002)  # E max(X, 1)


@given(graphs(times=(*(law for law, _, _ in LAWS), 0, 2), tokens=(0, 1, 1, 1, 2, 3)))
@settings(max_examples=60)
def test_means_lie_between_the_bounds(graph):
    net = graph_net(*graph)
    found, fixed = simulated(net, cycles=10_000), findings(net)
    assert found["live"] == fixed["live"]
    if found["live"]:
        slack = found["high"] - found["low"] + 1e-9
        assert found["lower_bound"] - slack <= found["mean"] <= found["upper_bound"] + slack
        assert found["lower_bound"] >= 0.95 * fixed["cycle_time"]


def test_a_seed_repeats_and_markings_share_its_numbers():
    def mean(tokens, seed):
        result = petriplan.analyze(ring([EXPONENTIAL] * 3, tokens), "mean-cycle-time", seed=seed)
        return result.analyses["mean-cycle-time"]["mean"]

    assert mean(2, 1) == mean(2, 1) != mean(2, 2)
    # These differ by less than the error of one run, yet come out in order.
    means = [mean(tokens, 1) for tokens in range(40, 46)]
    assert means == sorted(means, reverse=True)


def test_fixed_durations_simulate_to_the_exact_cycle_time():
    assert simulated(FOUR, cycles=1000)["mean"] == 6


@pytest.mark.parametrize(("target", "tokens"), [(3.1, 1), (2.1, 2), (1.55, 4), (1.27, 8)])
def test_stochastic_finds_the_tokens_of_the_closed_form(target, tokens):
    cycle = solved(ring([EXPONENTIAL] * 3, 1), "stochastic", target, cycles=50_000).cycle
    assert (cycle.status, cycle.objective) == ("feasible", tokens)
    assert cycle.bound == math.ceil(3 / target)
    assert cycle.simulation.mean <= target


def test_stochastic_on_a_shop():
    model = CYCLIC / "random.toml"
    on_means, result = solved(model), solved(model, "stochastic", cycles=20_000)
    assert "periodic uses their means" in on_means.notes[0]
    assert "10 % more" in result.notes[0]
    assert result.cycle.simulation.mean <= result.cycle.target < on_means.cycle.simulation.mean
    assert result.cycle.objective > on_means.cycle.objective
    assert petriplan.verify(model, result)


def test_the_default_target_allows_for_units_that_hold_each_other_up():
    """Two units that go round two operations are a ring with two tokens: its mean is 3 / 2."""
    visit = "M", {"law": "exponential", "mean": 1}
    result = solved(
        line_shop({"P": [visit, visit]}, {"M": {"count": 2}}), "stochastic", cycles=2000
    )
    assert result.cycle.target == pytest.approx(1.1 * 1.5, abs=0.02)
    assert (result.cycle.status, result.cycle.objective) == ("feasible", 2)


def test_a_large_need_is_met_in_few_steps(monkeypatch):
    monkeypatch.setattr("petriplan_markings.stochastic._SIMULATIONS_PER_STEP", 10**9)
    cycle = solved(ring([EXPONENTIAL] * 3, 1), "stochastic", 1.27, cycles=20_000).cycle
    assert cycle.objective == 8


def test_a_mean_out_of_reach_is_explained():
    result = solved(ring([EXPONENTIAL] * 3, 1), "stochastic", 1)
    assert (result.cycle.status, result.answered) == ("unknown", False)
    assert "Even with" in result.notes[0]


def test_a_simulated_curve():
    cycle = solved(ring([EXPONENTIAL] * 3, 1), "stochastic", 1.55, curve=True, cycles=20_000).cycle
    assert [point.objective for point in cycle.curve] == [4, 3, 2, 1]
    assert [float(p.cycle_time) for p in cycle.curve] == pytest.approx([1.5, 5 / 3, 2, 3], rel=0.02)
