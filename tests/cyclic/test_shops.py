from itertools import permutations, product

import pytest
from attrs import evolve

import petriplan
from petriplan import InputError, PetriplanWarning
from petriplan.cyclic import event_graph, net_of
from petriplan.documents import read_net, read_shop, shop_document
from tests.cyclic.support import CYCLIC, FOUR, THREE, findings, line_shop, solved

TWO = {"A": [("M1", 2), ("M2", 3)], "B": [("M2", 1), ("M1", 2)]}
TWICE = {"A": [("M1", 1), ("M2", 2), ("M1", 3)]}


def order_of(shop, machine):
    graph = event_graph(shop)
    (circuit,) = (c for c in graph.machines if c.machine == machine)
    return [graph.net.transitions[graph.heads[place]].name for place in circuit.places]


def shop_of(operations, units=1):
    return read_shop(
        {"products": {"P": {"operations": operations}}, "cycle": {"mix": {"P": units}}}
    )


def test_the_graph_of_figure_iii_10():
    graph = event_graph(petriplan.load(FOUR))
    assert (len(graph.net.places), len(graph.net.transitions)) == (26, 13)
    assert [graph.lag(circuit.places) for circuit in graph.machines] == [4, 5, 5, 6]
    assert sum(graph.tokens) == 17
    assert event_graph(petriplan.load(THREE)).bottleneck == ("M2", 9)


@pytest.mark.parametrize(
    ("mix", "sequence", "counts"),
    [
        ({"A": 2, "B": 4}, None, {"A": 2, "B": 4}),
        ({"A": 0.4, "B": 0.6}, None, {"A": 2, "B": 3}),
        ({"A": 1, "B": 0}, None, {"A": 1}),
        ({"A": 25, "B": 75}, "ABBB", {"A": 1, "B": 3}),
        ({"A": 0.5, "B": 0.5}, "AABB", {"A": 2, "B": 2}),
    ],
)
def test_counts_and_ratios(mix, sequence, counts):
    shop = line_shop(TWO, mix=mix, sequences=sequence and {"M1": list(sequence)})
    assert solved(shop).cycle.mix == counts


@pytest.mark.parametrize(
    ("entries", "order"),
    [
        ("A A A A", "A/a#1 A/c#1 A/a#2 A/c#2"),
        ("A/a A/a A/c A/c", "A/a#1 A/a#2 A/c#1 A/c#2"),
        ("A A/c#2 A/c A", "A/a#1 A/c#2 A/c#1 A/a#2"),
    ],
)
def test_a_product_that_visits_a_machine_twice(entries, order):
    shop = line_shop(TWICE, mix={"A": 2}, sequences={"M1": entries.split()})
    assert order_of(shop, "M1") == order.split()
    written = solved(shop).cycle.sequences
    assert order_of(line_shop(TWICE, mix={"A": 2}, sequences=written), "M1") == order.split()


def test_chosen_sequences_are_as_good_as_any():
    routes = {
        "A": [("M1", 3), ("M2", 4), ("M3", 2)],
        "B": [("M2", 4), ("M1", 1), ("M3", 5)],
        "C": [("M3", 3), ("M1", 5), ("M2", 2)],
    }
    orders = [["A", *rest] for rest in permutations("BC")]
    shops = (dict(zip(("M1", "M2", "M3"), o, strict=True)) for o in product(orders, repeat=3))
    pallets = [solved(line_shop(routes, sequences=s)).cycle.objective for s in shops]
    result = solved(line_shop(routes))
    assert result.cycle.objective == min(pallets) < max(pallets)
    assert "No sequence was given for M1, M2, M3" in result.notes[0]
    kept = solved(line_shop(routes, sequences={"M2": ["C", "B", "A"]}))
    assert kept.cycle.sequences["M2"] == ("C", "B", "A")


def test_a_proof_for_the_chosen_sequences_is_no_proof_for_others():
    routes = {name: [("M1", 2), ("M2", 2), ("M3", 2)] for name in "AB"}
    routes["C"] = [("M3", 2), ("M2", 2), ("M1", 2)]
    result = solved(line_shop(routes))
    assert (result.cycle.status, result.cycle.objective, result.cycle.bound) == ("feasible", 4, 3)
    assert "no marking goes below 4" in result.notes[1]
    assert solved(line_shop(routes, sequences=result.cycle.sequences)).cycle.status == "optimal"


def test_a_large_shop_gets_one_pallet_a_unit_where_that_is_possible():
    routes = {f"P{p}": [(f"M{(p + k) % 6}", 1 + p // 6) for k in range(5)] for p in range(30)}
    cycle = solved(line_shop(routes)).cycle
    assert (cycle.status, cycle.objective) == ("optimal", 30)


def test_an_assembly_has_a_pallet_for_each_part():
    parts = [
        {"name": "c1", "on": {"M1": 4}},
        {"name": "c2", "on": {"M2": 1}, "takes": []},
        {"name": "fit", "on": {"M3": 2}, "takes": {"c1": 1, "c2": 2}},
    ]
    cycle = solved(shop_of(parts)).cycle
    assert sorted(task.operation for task in cycle.tasks) == ["c1", "c2", "c2", "fit"]
    # c1 is out for 6 of a cycle of 4, and each c2 for 4 at most.
    assert (cycle.cycle_time, cycle.objective) == (4, 2 + 1 + 1)


def test_a_batch_is_split_among_units():
    steps = [
        {"name": "cut", "on": {"saw": 1}, "gives": {"x": 2}},
        {"name": "end", "on": {"M": 3}, "takes": ["x"]},
    ]
    assert [t.name for t in net_of(shop_of(steps, 2)).transitions] == [
        "P/cut#1",
        "P/end#1",
        "P/end#2",
    ]
    with pytest.raises(InputError, match=r"cycle.mix.P: operation 'cut' works for 2 units"):
        solved(shop_of(steps, 3))


def test_a_product_given_as_a_net_keeps_its_delays():
    net = {
        "places": {"raw": 0, "hot": {"delay": 7}, "done": 0},
        "transitions": {
            "in": {"gives": ["raw"]},
            "cast": {"takes": ["raw"], "gives": ["hot"], "duration": 2, "machine": "press"},
            "trim": {"takes": ["hot"], "gives": ["done"], "duration": 1},
            "out": {"takes": ["done"]},
        },
    }
    cycle = solved(read_shop({"products": {"P": {"net": net}}, "cycle": {"mix": {"P": 1}}})).cycle
    assert (cycle.cycle_time, cycle.pallets) == (2, {"P": 5})


@pytest.mark.parametrize("use", ["periodic", "circuits", "adjustment"])
def test_the_units_of_a_machine_share_its_load(use):
    shop = line_shop({"A": [("M", 4)], "B": [("M", 4)], "C": [("M", 4)]}, {"M": {"count": 2}})
    cycle = solved(shop, use).cycle
    assert (cycle.bottleneck, cycle.cycle_time, cycle.objective) == ("M", 6, 3)
    busy = [time % 6 for task in cycle.tasks for time in range(task.start, task.end)]
    assert sorted(busy) == sorted(2 * list(range(6)))


def test_the_kanban_line_of_the_thesis():
    shop = petriplan.load(CYCLIC / "kanban.toml")
    cycle = solved(shop).cycle
    one_each = {"M1": 1, "M2": 1, "M3": 1}
    assert (cycle.cycle_time, cycle.cards) == (6, {"P1": one_each, "P2": one_each})
    grouped = evolve(shop, cycle=evolve(shop.cycle, stations={"cell": ("M2", "M3")}))
    assert solved(grouped).cycle.cards["P2"] == {"M1": 1, "cell": 2}  # 4 + 3 is above 6
    assert read_shop(shop_document(grouped)) == grouped


def test_a_shop_is_analysed_with_its_own_marking():
    shop = petriplan.load(FOUR)
    found = solved(shop, target=8).cycle
    marked = evolve(shop, cycle=evolve(shop.cycle, marking=found.marking))
    assert findings(marked)["cycle_time"] == found.cycle_time == 8
    waiting = dict.fromkeys(("P1/a#1:free", "P2/a#1:free", "P3/a#1:free", "P3/a#2:free"), 1)
    stuck = petriplan.analyze(evolve(shop, cycle=evolve(shop.cycle, marking=waiting)), "cycle-time")
    assert not stuck.analyses["cycle-time"]["live"]
    assert "deadlocks" in stuck.notes[0]
    assert all(name in stuck.notes[0] for name in ("P1/c#1", "P1/d#1", "P2/b#1", "P2/c#1"))


def test_a_shop_written_as_a_net_keeps_its_machines():
    shop = line_shop({"A": [("M1", 1), ("M1", 2), ("M2", 3)], "B": [("M2", 1), ("M1", 2)]})
    cycle = solved(net_of(shop)).cycle
    assert (cycle.bottleneck, cycle.cycle_time, cycle.objective) == ("M1", 5, 3)
    loose = {name: {"duration": 1, "machine": "M"} for name in "ab"}
    with pytest.raises(InputError, match="machine 'M', but no one circuit"):
        solved(read_net({"transitions": loose}))


@pytest.mark.parametrize(
    ("cycle", "message"),
    [
        ({"mix": {"C": 1}}, "cycle.mix.C: unknown product"),
        ({"mix": {"A": 0}}, "at least one product"),
        ({"mix": {"A": 0.333333, "B": 0.666667}}, "small whole numbers"),
        ({"sequences": {"M3": ["A"]}}, "cycle.sequences.M3: unknown machine"),
        ({"sequences": {"M1": ["A"]}}, "cycle.sequences.M1: .*'B' to M1 once.*leaves out B/b#1"),
        ({"sequences": {"M1": ["A", "B", "A"]}}, r"sequences.M1\[3\]: 'A' stands too often"),
        ({"sequences": {"M1": ["A", "A", "B", "B"]}}, "stands too often"),
        ({"sequences": {"M1": ["A", "B/a"]}}, r"M1\[2\]: the mix brings no such work to M1"),
        ({"stations": {"S": ["M1"]}}, "stations need kanban"),
        ({"kanban": True, "stations": {"S": ["M1"], "T": ["M1"]}}, "'M1' is in two stations"),
        ({"marking": {"nowhere": 1}}, "cycle.marking.nowhere: unknown place"),
        ({"marking": {"M1@A/a#1": 2}}, "machine M1 needs a token for each unit"),
    ],
)
def test_wrong_cycles(cycle, message):
    with pytest.raises(InputError, match=message):
        solved(line_shop(TWO, **cycle))


def test_choices_are_refused_by_name():
    choice = shop_of([{"name": "cut", "on": {"M1": 1, "M2": 2}}])
    with pytest.raises(
        InputError, match=r"P.operations\[1\].on: operation 'cut' may run on M1 or M2"
    ):
        solved(choice)
    with pytest.warns(PetriplanWarning, match="'cut'"):
        assert net_of(choice) == choice.net()
    ways = [{"name": name, "on": {"M": 1}, "takes": [], "gives": ["x"]} for name in "ab"]
    with pytest.raises(InputError, match="'a' and 'b' are alternatives"):
        solved(shop_of(ways))


@pytest.mark.parametrize("name", ["job-shop", "assembly", "kanban", "random", "event-graph"])
def test_examples_are_solved_and_verified(cli, tmp_path, name):
    model, stored = CYCLIC / f"{name}.toml", tmp_path / "result.json"
    stored.write_text(cli("cycle", model, "--json").out)
    assert "The marking holds" in cli("verify", model, stored).out
    shown = cli("cycle", model)
    assert shown.status == 0
    assert "Schedule, repeated every" in shown.out
