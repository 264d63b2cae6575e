import csv
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings

import petriplan
from petriplan import InputError
from petriplan.documents import read_net
from petriplan_analyzers.cycle_time import engine
from tests.cyclic.support import (
    CYCLIC,
    FOUR,
    circuits_of,
    findings,
    graph_net,
    graphs,
    lag_of,
    ring,
)


def earliest_starts(durations, arcs, rounds):
    """The definition: each firing starts when the last one and all its tokens allow."""
    starts = []
    for k in range(rounds):
        starts.append([starts[-1][t] + d if k else 0 for t, d in enumerate(durations)])
        for _ in durations:
            for tail, head, delay, tokens in arcs:
                if k >= tokens:
                    ready = starts[k - tokens][tail] + durations[tail] + delay
                    starts[k][head] = max(starts[k][head], ready)
    return starts


@settings(max_examples=200)
@given(graphs(size=5, places=8))
def test_findings_agree_with_the_list_of_all_circuits(graph):
    durations, arcs = graph
    found = findings(graph_net(*graph), max_circuits=1000)
    tokens = {c: sum(arcs[p][3] for p in c) for c in circuits_of(len(durations), arcs)}
    assert found["live"] == all(tokens.values())
    if not found["live"]:
        empty = {frozenset(f"p{p}" for p in c) for c, n in tokens.items() if not n}
        assert frozenset(found["empty_circuit"]["places"]) in empty
        assert found["cycle_time"] is None
        return
    ratios = {c: Fraction(lag_of(*graph, c), n) for c, n in tokens.items()}
    time = max([*ratios.values(), *durations])
    assert (found["cycle_time"], found["exact"]) == (time, str(time))
    listed = sorted(sorted(c["places"]) for c in found["critical_circuits"] if c["places"])
    assert listed == sorted(sorted(f"p{p}" for p in c) for c, r in ratios.items() if r == time)
    assert all(c["duration"] == time * c["tokens"] for c in found["critical_circuits"])
    starts = list(found["periodic_schedule"].values())
    assert min(starts) == 0
    for tail, head, delay, count in arcs:
        assert starts[tail] + durations[tail] + delay <= starts[head] + time * count


@settings(max_examples=80)
@given(graphs(tokens=(1, 1, 2, 3)))
def test_the_regime_is_that_of_plain_earliest_firing(graph):
    found = findings(graph_net(*graph))
    period, transient = found["period"], found["transient"]
    starts = earliest_starts(*graph, transient + 4 * period + 30)

    def repeats(every, since):
        pairs = zip(starts[since:], starts[since + every :], strict=False)
        return len({tuple(b - a for a, b in zip(*pair, strict=True)) for pair in pairs}) == 1

    assert repeats(period, transient)
    assert not any(repeats(shorter, transient) for shorter in range(1, period))
    assert transient == 0 or not repeats(period, transient - 1)
    for t, row in enumerate(found["earliest_firing"]):
        assert row["starts"] == [firing[t] for firing in starts[transient : transient + period]]


def test_one_critical_circuit_has_the_period_of_its_tokens():
    found = findings(ring([1, 1, 1, 1, 1], 3))
    assert (found["exact"], found["period"], found["cyclicity"]) == ("5/3", 3, 3)


def test_a_regime_past_the_budget_is_unknown():
    result = petriplan.analyze(ring([1, 1, 1], 10**9), "cycle-time")
    assert result.analyses["cycle-time"]["cycle_time"] == 1
    assert result.analyses["cycle-time"]["period"] is None
    assert "max_firings" in result.notes[0]


def test_circuits_are_listed_without_listing_them_all():
    arcs = [(t, (t + 1) % 60, 1, int(t == 0)) for t in range(60) for _ in range(2)]
    found = findings(graph_net([0] * 60, arcs), max_circuits=5)  # of 2 ** 60
    assert (found["cycle_time"], len(found["critical_circuits"])) == (60, 5)
    assert not found["all_circuits_listed"]


def test_numbers_past_64_bits_stay_exact():
    long = 10**12 - Fraction(1, 10**9)
    assert findings(ring([long] * 8, 7))["cycle_time"] == 8 * long / 7


def test_compiled_loops_agree_with_python(monkeypatch):
    draw = random.Random(1).randrange
    arcs = [(draw(80), draw(80), draw(50), 1 + draw(3)) for _ in range(200)]
    net = graph_net([draw(9) for _ in range(80)], arcs)
    plain = findings(net)
    monkeypatch.setattr(engine, "WORTH_COMPILING", 0)
    assert findings(net) == plain
    assert plain["period"]


def test_published_ratios(data):
    with (data / "cycle-ratio" / "expected.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert rows
    for row in rows:
        lines = (data / "cycle-ratio" / row["file"]).read_text().splitlines()
        numbers = [list(map(int, line.split()[1:])) for line in lines if line.startswith("a")]
        net = graph_net([0] * int(row["nodes"]), [(a - 1, b - 1, d, n) for a, b, d, n in numbers])
        assert findings(net, max_firings=0)["exact"] == row["exact"]


@pytest.mark.parametrize(
    ("transitions", "message"),
    [
        ({"a": {"takes": ["p"], "gives": ["p"]}, "b": {"takes": ["p"]}}, "places.p.*a and b both"),
        ({"a": {"takes": ["p"]}}, "places.p.*give to this place, but none does"),
        ({"a": {"takes": {"p": 2}, "gives": ["p"]}}, "transitions.a.takes.p.*weight 2"),
    ],
)
def test_other_nets_are_refused(transitions, message):
    with pytest.raises(InputError, match=message):
        findings(read_net({"places": {"p": 1}, "transitions": transitions}))


def test_the_command(cli):
    net = cli("analyze", CYCLIC / "event-graph.toml", "--use", "cycle-time", "--json").json
    assert net["analyses"]["cycle-time"]["cycle_time"] == 5.5
    assert net["analyses"]["cycle-time"]["exact"] == "11/2"
    shop = cli("analyze", FOUR, "--json").json
    assert shop["analyses"]["cycle-time"]["cycle_time"] == 6
    assert "ample pallets" in " ".join(shop["notes"])
