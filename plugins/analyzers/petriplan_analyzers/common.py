"""What the net analyzers share: a net by numbers, and the way to stop at a limit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from attrs import evolve, frozen

from petriplan import Net
from petriplan.plugin import Context

Findings: TypeAlias = dict[str, Any]

Vector: TypeAlias = dict[int, int]
"""A sparse vector of integers. It holds no zero."""


class LimitReached(Exception):
    """A search ends early. `name` is that of an option, ``time_limit`` or ``interrupted``."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = name


def check_clock(context: Context) -> None:
    """Raise `LimitReached` at the deadline, or after Ctrl-C."""
    if context.should_stop():
        raise LimitReached("interrupted" if context.interrupted else "time_limit")


def outcome(limit: str | None) -> Findings:
    """The keys that open the findings of every search."""
    return {"complete": True} if limit is None else {"complete": False, "limit": limit}


@frozen
class NumberedNet:
    """A net whose places and transitions go by their positions. Times are left out.

    Attributes:
        effects: What each transition's firing adds to each place: its column of the matrix C.
    """

    places: list[str]
    transitions: list[str]
    marking: tuple[int, ...]
    takes: list[Vector]
    gives: list[Vector]
    effects: list[Vector]

    @classmethod
    def of(cls, net: Net) -> NumberedNet:
        """Number a net in the order of its places and transitions."""
        index = net.place_index
        takes = [{index[p]: weight for p, weight in t.takes.items()} for t in net.transitions]
        gives = [{index[p]: weight for p, weight in t.gives.items()} for t in net.transitions]
        effects = [combine(1, given, -1, taken) for taken, given in zip(takes, gives, strict=True)]
        marking = tuple(place.tokens for place in net.places)
        return cls(list(index), list(net.transition_index), marking, takes, gives, effects)


def combine(a: int, first: Vector, b: int, second: Vector) -> Vector:
    """a·first + b·second."""
    total = dict(first) if a == 1 else {key: a * value for key, value in first.items()}
    for key, value in second.items():
        if entry := total.get(key, 0) + b * value:
            total[key] = entry
        else:
            total.pop(key, None)
    return total


def transposed(vectors: Iterable[Vector], size: int) -> list[Vector]:
    """The columns of a matrix from its rows, or the reverse."""
    result: list[Vector] = [{} for _ in range(size)]
    for index, vector in enumerate(vectors):
        for key, value in vector.items():
            result[key][index] = value
    return result


def named(vector: Vector, names: Sequence[str]) -> dict[str, int]:
    """A vector as a table from name to entry."""
    return {names[key]: vector[key] for key in sorted(vector)}


def is_idle(net: Net, place: str) -> bool:
    """Whether a place neither changes nor holds a transition back, as that of a machine."""
    tokens = net.place(place).tokens
    around = (*net.producers[place], *net.consumers[place])
    return all(t.takes.get(place, 0) == t.gives.get(place, 0) <= tokens for t in around)


def without_idle_places(net: Net) -> Net:
    """A net with the same firing sequences, to which more theorems apply."""
    kept = {place.name: place for place in net.places if not is_idle(net, place.name)}
    if len(kept) == len(net.places):
        return net
    transitions = (
        evolve(
            t,
            takes={place: weight for place, weight in t.takes.items() if place in kept},
            gives={place: weight for place, weight in t.gives.items() if place in kept},
        )
        for t in net.transitions
    )
    return Net(tuple(kept.values()), tuple(transitions), net.name)
