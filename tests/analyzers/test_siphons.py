from hypothesis import given, settings

from tests.analyzers import naive
from tests.analyzers.support import free_choice_net, net, nets, run, toggles


@settings(max_examples=120)
@given(nets())
def test_agrees_with_a_search_of_all_sets(model):
    def around(side, places):
        return {t.name for place in places for t in side[place]}

    def is_siphon(places):
        return around(model.producers, places) <= around(model.consumers, places)

    def is_trap(places):
        return around(model.consumers, places) <= around(model.producers, places)

    found = run("siphons", model)
    for key, test in (("siphons", is_siphon), ("traps", is_trap)):
        expected = naive.minimal_sets(list(model.place_index), test)
        assert sorted(map(sorted, found[key])) == sorted(map(sorted, expected))
    if found["live"] is not None:
        assert naive.has_liveness(model, found["live"])
    if found["deadlock"] is False:
        assert all(naive.graph(model, 100).values())


@settings(max_examples=120)
@given(nets(free_choice_net))
def test_result_ii_12_settles_every_free_choice_net(model):
    found = run("siphons", model)
    assert found["free_choice"]
    assert naive.has_liveness(model, found["live"])


def test_weights_void_result_ii_12():
    found = run("siphons", net({"a": 1}, t=({"a": 2}, {"a": 2})))
    assert (found["free_choice"], found["live"], found["deadlock"]) == (False, None, None)


def test_a_list_that_is_cut_short_proves_no_liveness():
    assert run("siphons", toggles(5), max_siphons=5)["live"] is True
    found = run("siphons", toggles(5), max_siphons=4)
    assert (found["limit"], found["live"], len(found["siphons"])) == ("max_siphons", None, 4)


def test_the_machines_of_a_shop_are_its_only_siphons_and_traps():
    machines = [f"m{index}" for index in range(4)]
    arcs = {f"t{i}{m}": (f"p{i} {m}", f"p{i + 1} {m}") for i in range(200) for m in machines}
    found = run(
        "siphons", net(dict.fromkeys(machines, 1), add=("", "p0"), end=("p200", ""), **arcs)
    )
    assert found["siphons"] == found["traps"] == [[machine] for machine in machines]
    assert found["live"] is True
