import json
from fractions import Fraction

import pytest

import petriplan
from petriplan import Registry, VerificationError
from petriplan.cyclic import Marking
from petriplan.documents import json_text, parse_json, read_result, result_document
from petriplan.plugin import MarkingOptimiser, hookimpl
from tests.cyclic.support import CYCLIC, FOUR, ring, solved


def as_json(result):
    return json.loads(json_text(result_document(result)))


def verified(model, document):
    return petriplan.verify(model, read_result(parse_json(json.dumps(document))))


def without_tokens(cycle, prefix):
    cycle["marking"] |= {place: 0 for place in cycle["marking"] if place.startswith(prefix)}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c.update(cycle_time=5.9), "is not 5.9"),
        (lambda c: c.update(cycle_time=7, target=7), "allows a shorter one"),
        (lambda c: c.update(target=5), "above the target"),
        (lambda c: c.update(objective=4, bound=4), "objective is 5"),
        (lambda c: c.update(bound=6), "above the objective"),
        (lambda c: c.update(bound=None), "called optimal"),
        (lambda c: c.update(status="unknown"), "no marking to replay"),
        (lambda c: c.update(least_cycle_time=3), "load is 6"),
        (lambda c: c["pallets"].update(P1=1), "pallets"),
        (lambda c: c["mix"].update(P1=2), "mix"),
        (lambda c: c["marking"].update(nowhere=1), "unknown place"),
        (lambda c: c["marking"].update({"P1/a#1:free": -1}), "cannot hold"),
        (lambda c: c["marking"].update({"M1@P1/a#1": 5}), "machine M1 holds"),
        (lambda c: without_tokens(c, "P2/"), "deadlocks.*P2/a#1"),
        (lambda c: c["sequences"].update(M1=["P2", "P1", "P3", "P3"]), "machine M1 is not"),
        (lambda c: c["sequences"].update(M1=["P1"]), "does not fit the model"),
        (lambda c: c["starts"].update({"P1/d#1": c["starts"]["P1/d#1"] + 0.000001}), "comes at"),
        (lambda c: c["starts"].pop("P1/d#1"), "P1/d#1"),
        (lambda c: c["tasks"].pop(), "13 tasks"),
        (lambda c: c["tasks"][0].update(end=99), "the tasks lack"),
        (lambda c: c.update(critical_circuit=["P2/c#1", "P1/c#1"]), "does not set"),
        (lambda c: c.update(critical_circuit=["P2/c#1", "P3/b#1"]), "no place joins"),
    ],
)
def test_a_changed_result_fails(change, message):
    document = as_json(solved(FOUR))
    assert verified(FOUR, document)
    change(document["cycle"])
    with pytest.raises(VerificationError, match=message):
        verified(FOUR, document)


def test_fractions_survive_json():
    net = ring([5, 5, 5, 7], 1)
    document = as_json(solved(net, target=Fraction(22, 3)))
    assert document["cycle"]["exact"] == "22/3"
    assert "7.333333" in verified(net, document)[0]
    least = {
        key: document["cycle"][key]
        for key in ("status", "cycle_time", "objective", "bound", "marking")
    }
    assert verified(net, {"cycle": least})


@pytest.mark.parametrize("name", ["kanban", "random"])
def test_a_result_is_read_back(name):
    document = as_json(solved(CYCLIC / f"{name}.toml", curve=True))
    assert as_json(read_result(document))["cycle"] == document["cycle"]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (Marking((0, 0)), "deadlocks"),
        (Marking((1, 0)), "above the target"),
        (Marking((1, 1), bound=3), "above the objective"),
        (Marking((1,)), "1 places, not 2"),
        (Marking((1.5, 1)), "cannot hold"),
        ({"p0": 1}, "not a Marking"),
    ],
)
def test_a_wrong_optimiser_is_named(answer, message):
    class Wrong:
        @hookimpl
        def petriplan_markings(self):
            yield MarkingOptimiser(name="wrong", summary="Wrong.", run=lambda *_: answer)

    registry = Registry()
    registry.register(Wrong(), "wrong")
    result = petriplan.cycle(ring([2, 2], 1), "wrong", registry=registry)
    assert result.cycle is None
    assert "'wrong' gave a wrong answer" in result.failures[0] and message in result.failures[0]
