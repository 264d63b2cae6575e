"""Markings in which a place may hold ω."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from operator import ge
from typing import TypeAlias

from petriplan_analyzers.common import LimitReached, NumberedNet, Vector

OMEGA = math.inf
"""It absorbs what is added or taken, and exceeds every count. Counts stay integers."""

Marking: TypeAlias = tuple[float, ...]

_MOST_COUNTS = 50_000_000


def is_enabled(marking: Sequence[float], takes: Vector) -> bool:
    """Whether a marking has what a transition takes."""
    return all(marking[place] >= weight for place, weight in takes.items())


def fired(marking: Marking, effect: Vector) -> Marking:
    """The marking after a firing."""
    after = list(marking)
    for place, change in effect.items():
        after[place] += change
    return tuple(after)


def covers(marking: Marking, other: Marking) -> bool:
    """Whether a marking has at least the tokens of another, in every place."""
    return all(map(ge, marking, other))


def accelerated(marking: Marking, ancestors: Iterable[Marking]) -> Marking:
    """Step 2.4.2: ω wherever the marking exceeds an ancestor that it covers."""
    result = marking
    for ancestor in ancestors:
        if covers(marking, ancestor):
            counts = zip(result, ancestor, strict=True)
            result = tuple(OMEGA if now > before else now for now, before in counts)
    return result


def check_room(net: NumberedNet, nodes: int, max_nodes: int) -> None:
    """Raise `LimitReached` unless one more node may be added to so many."""
    if nodes >= max_nodes:
        raise LimitReached("max_nodes")
    if nodes * len(net.places) > _MOST_COUNTS:
        raise LimitReached("memory")


def shown(count: float) -> int | str:
    """A count as a result holds it."""
    return "ω" if count == OMEGA else int(count)


def document(net: NumberedNet, marking: Marking) -> dict[str, int | str]:
    """The places that hold something."""
    return {place: shown(n) for place, n in zip(net.places, marking, strict=True) if n}
