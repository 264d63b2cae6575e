import pytest
from hypothesis import given, settings

from petriplan.documents import read_net
from tests.analyzers import naive
from tests.analyzers.support import net, nets, run


@settings(max_examples=200)
@given(nets())
def test_liveness_and_boundedness_are_kept(model):
    found = run("reduction", model)
    reduced = read_net(found["net"])
    assert naive.is_bounded(reduced) == naive.is_bounded(model)
    both = model, reduced
    assert any(all(naive.has_liveness(each, claim) for each in both) for claim in (True, False))
    for kind in ("places", "transitions"):
        removed = [name for step in found["steps"] for name in step[kind]]
        assert sorted([*removed, *found["net"][kind]]) == sorted(
            n.name for n in getattr(model, kind)
        )
    assert run("reduction", reduced)["steps"] == []


@pytest.mark.parametrize(
    ("rule", "model"),
    [
        ("parallel-place", net({"b": 1}, t=("", "a b"), u=("a b", ""))),
        ("parallel-transition", net(t=("a", "b"), u=("a", "b"))),
        ("idle-place", net({"m": 1}, t=("a m", "b m"))),
        ("loop-transition", net(t=("a", "a"), u=("a", "b"))),
        ("post-fusion", net(t=("", "a"), u=("a", "b c"), v=("b", ""))),
        ("pre-fusion", net(t=("a", "b"), u=("b c", ""))),
    ],
)
def test_each_rule_applies(rule, model):
    assert run("reduction", model)["steps"][0]["rule"] == rule


@pytest.mark.parametrize(("tokens", "verdict"), [(1, True), (0, None)])
def test_a_marked_ring_vanishes(tokens, verdict):
    ring = net({"p0": tokens}, **{f"t{i}": (f"p{i}", f"p{(i + 1) % 50}") for i in range(50)})
    found = run("reduction", ring)
    assert (found["places"], found["transitions"], found["live"]) == (1 - tokens, 1, verdict)
