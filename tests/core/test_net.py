import numpy as np
import pytest
from attrs.exceptions import FrozenInstanceError
from hypothesis import given
from hypothesis import strategies as st

from petriplan import InputError, Net, Place, Product, Rpes, Transition
from petriplan.documents import net_document, read_net, read_shop

PRESS = Net(
    (Place("idle", 1), Place("blanks", 3), Place("cooling", delay=4)),
    (
        Transition("cast", {"idle": 1, "blanks": 2}, {"cooling": 1}, duration=2.5, machine="press"),
        Transition("free", {"cooling": 1}, {"idle": 1}),
    ),
)


def net(**transitions):
    arcs = {name: {"takes": list(a), "gives": list(b)} for name, (a, b) in transitions.items()}
    places = {place: 0 for a, b in transitions.values() for place in a + b}
    return read_net({"places": places, "transitions": arcs})


def test_matrices():
    assert PRESS.pre().tolist() == [[1, 0], [2, 0], [0, 1]]
    assert PRESS.post().tolist() == [[0, 1], [0, 0], [1, 0]]
    assert PRESS.incidence().tolist() == [[-1, 1], [-2, 0], [1, -1]]


def test_firing_needs_the_full_weight():
    marking = PRESS.fire(PRESS.fire(PRESS.marking, "cast"), "free")
    assert marking == {"idle": 1, "blanks": 1, "cooling": 0}
    assert PRESS.enabled(marking) == []
    with pytest.raises(ValueError, match="not enabled"):
        PRESS.fire(marking, "cast")


@given(st.integers(0, 9), st.integers(0, 9))
def test_the_state_equation_is_the_matrix_product(casts, frees):
    expected = np.array([1, 3, 0]) + PRESS.incidence() @ [casts, frees]
    assert list(PRESS.state_equation({"cast": casts, "free": frees}).values()) == list(expected)


def test_a_net_cannot_be_changed():
    with pytest.raises(FrozenInstanceError):
        PRESS.name = "other"
    with pytest.raises(TypeError):
        PRESS.transitions[0].takes["idle"] = 2


def test_a_net_survives_its_document():
    assert read_net(net_document(PRESS)) == PRESS


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (net(enter=("", "a"), work=("ab", "c"), leave=("c", "")), "places.b: no transition gives"),
        (net(enter=("", "a"), work=("a", "b")), "places.b: no transition takes"),
        (net(enter=("", "a"), go=("a", "b"), back=("b", "a"), leave=("b", "")), "has a loop"),
        (net(enter=("", "a"), leave=("a", ""), idle=("", "")), "takes and gives nothing"),
        (net(), "needs a source and a sink"),
    ],
)
def test_the_rules_of_an_rpes(broken, cause):
    with pytest.raises(InputError, match=cause):
        Rpes(broken)


def test_sources_and_sinks_are_listed_only_when_their_counts_cannot_be_deduced():
    plain = Product("p", net=net(enter=("", "a"), work=("a", "b"), leave=("b", ""))).rpes
    assert list(plain.operations) == ["work"]
    assert plain.with_boundary({"work": 3}) == {"enter": 3, "work": 3, "leave": 3}
    forked = net(enter=("", "a"), work=("a", "b"), sell=("b", ""), lend=("b", ""))
    assert list(Product("p", net=forked).rpes.operations) == ["work", "sell", "lend"]


def test_names_that_look_alike_stay_apart_in_the_shops_net():
    def one(name, machine):
        return {"operations": [{"name": name, "on": {machine: 1}}]}

    shop = read_shop({"products": {"a/b": one("c", "a/b/c"), "a": one("b/c", "M")}})
    assert (len(shop.net().places), len(shop.net().transitions)) == (6, 6)
