"""The analyzer ``reduction``: rules that keep liveness and boundedness (Savi 1994, II.5c)."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from petriplan import Model, Net, Place, Transition
from petriplan.cyclic import net_of
from petriplan.documents import net_document
from petriplan.plugin import Context, NoOptions
from petriplan_analyzers.common import (
    Findings,
    LimitReached,
    NumberedNet,
    Vector,
    check_clock,
    named,
    outcome,
    transposed,
)


def analyze(model: Model, options: NoOptions, context: Context) -> Findings:
    """Apply the rules until none applies. The net of any step keeps both properties."""
    whole = net_of(model)
    reducer, limit = _Reducer(NumberedNet.of(whole)), None
    try:
        while reducer.sweep(context):
            pass
    except LimitReached as reached:
        limit = reached.name
    net = reducer.net(whole.name)
    trivially = None if net.places else True
    return outcome(limit) | {
        "places": len(net.places),
        "transitions": len(net.transitions),
        "live": trivially,
        "bounded": trivially,
        "net": net_document(net),
        "steps": reducer.steps,
    }


class _Arcs:
    """The arcs of one direction, by transition and by place."""

    def __init__(self, arcs: list[Vector], places: int) -> None:
        self.of = dict(enumerate(map(dict, arcs)))
        self.at = transposed(arcs, places)

    def add(self, transition: int, arcs: Vector, times: int) -> None:
        for place, weight in arcs.items():
            total = self.of[transition].get(place, 0) + times * weight
            self.of[transition][place] = self.at[place][transition] = total

    def drop_place(self, place: int) -> None:
        for transition in self.at[place]:
            del self.of[transition][place]
        self.at[place] = {}

    def drop_transition(self, transition: int) -> None:
        for place in self.of.pop(transition):
            del self.at[place][transition]


class _Reducer:
    """A net that shrinks in place. The nodes that are left keep their names."""

    def __init__(self, net: NumberedNet) -> None:
        self._original = net
        self._tokens = dict(enumerate(net.marking))
        self._takes = _Arcs(net.takes, len(net.places))
        self._gives = _Arcs(net.gives, len(net.places))
        self.steps: list[Findings] = []

    def sweep(self, context: Context) -> bool:
        """Try every rule on every node, and say whether any applied."""
        before = len(self.steps)
        self._parallel_places()
        self._parallel_transitions()
        for rule in (self._idle_place, self._post_fusion, self._pre_fusion):
            for place in list(self._tokens):
                check_clock(context)
                rule(place)
        for transition in list(self._takes.of):
            check_clock(context)
            self._loop_transition(transition)
        return len(self.steps) > before

    def net(self, name: str) -> Net:
        """The net as it stands."""
        places, transitions = self._original.places, self._original.transitions
        return Net(
            tuple(Place(places[place], tokens) for place, tokens in self._tokens.items()),
            tuple(
                Transition(transitions[t], named(takes, places), named(self._gives.of[t], places))
                for t, takes in self._takes.of.items()
            ),
            name,
        )

    def _parallel_places(self) -> None:
        """Of places with the same arcs, only the one with the fewest tokens ever holds back."""
        seen: dict[Hashable, int] = {}
        for place in sorted(self._tokens, key=self._tokens.__getitem__):
            if seen.setdefault(_key(self._takes.at[place], self._gives.at[place]), place) != place:
                self._remove("parallel-place", place=place)

    def _parallel_transitions(self) -> None:
        seen: dict[Hashable, int] = {}
        for t in list(self._takes.of):
            if seen.setdefault(_key(self._takes.of[t], self._gives.of[t]), t) != t:
                self._remove("parallel-transition", transition=t)

    def _idle_place(self, place: int) -> None:
        """A place that never changes, and has enough for every transition that loops on it."""
        loops = self._takes.at[place]
        if loops == self._gives.at[place] and max(loops.values(), default=0) <= self._tokens[place]:
            self._remove("idle-place", place=place)

    def _loop_transition(self, transition: int) -> None:
        """A transition that changes nothing, and is enabled just before or after another fires."""
        needs = self._takes.of[transition]
        if needs != self._gives.of[transition]:
            return
        for arcs in (self._takes, self._gives):
            others = arcs.at[next(iter(needs))] if needs else arcs.of
            if any(other != transition and _covers(arcs.of[other], needs) for other in others):
                self._remove("loop-transition", transition=transition)
                return

    def _post_fusion(self, place: int) -> None:
        """The only transition after a place needs nothing else, so it may as well fire at once.

        It must give something, or the place's growth would be lost with it.
        """
        if len(self._takes.at[place]) != 1 or not self._gives.at[place]:
            return
        (after,) = self._takes.at[place]
        outputs = self._gives.of[after]
        if self._takes.of[after] == {place: 1} and outputs and place not in outputs:
            for transition, weight in self._gives.at[place].items():
                self._gives.add(transition, outputs, weight)
            for output, weight in outputs.items():
                self._tokens[output] += weight * self._tokens[place]
            self._remove("post-fusion", place=place, transition=after)

    def _pre_fusion(self, place: int) -> None:
        """The only transition before an empty place has no rival and no other output, so it may
        as well wait until its token is needed.
        """
        if len(self._gives.at[place]) != 1 or not self._takes.at[place] or self._tokens[place]:
            return
        (before,) = self._gives.at[place]
        inputs = self._takes.of[before]
        has_no_rival = all(len(self._takes.at[source]) == 1 for source in inputs)
        if self._gives.of[before] == {place: 1} and inputs and has_no_rival and place not in inputs:
            for transition, weight in self._takes.at[place].items():
                self._takes.add(transition, inputs, weight)
            self._remove("pre-fusion", place=place, transition=before)

    def _remove(self, rule: str, place: int | None = None, transition: int | None = None) -> None:
        step: Findings = {"rule": rule, "places": [], "transitions": []}
        if place is not None:
            step["places"].append(self._original.places[place])
            del self._tokens[place]
            self._takes.drop_place(place)
            self._gives.drop_place(place)
        if transition is not None:
            step["transitions"].append(self._original.transitions[transition])
            self._takes.drop_transition(transition)
            self._gives.drop_transition(transition)
        self.steps.append(step)


def _key(takes: Vector, gives: Vector) -> Hashable:
    return frozenset(takes.items()), frozenset(gives.items())


def _covers(arcs: Mapping[int, int], needs: Vector) -> bool:
    return all(arcs.get(place, 0) >= weight for place, weight in needs.items())
