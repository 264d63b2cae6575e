"""What the readers and writers of other tools' nets share."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

from attrs import define, field

from petriplan import Model, Net, PetriplanWarning
from petriplan.cyclic import net_of

EMPTY = "the net has no place and no transition"

_NAMED = 3


@define
class Arcs:
    """The arcs of one transition, by place, as a file declares them. Parallel arcs add up."""

    takes: Counter[str] = field(factory=Counter)
    gives: Counter[str] = field(factory=Counter)
    reads: Counter[str] = field(factory=Counter)

    def read(self, place: str, weight: int) -> None:
        """Add a read arc, which needs tokens and leaves them."""
        self.reads[place] = max(self.reads[place], weight)

    def document(self) -> dict[str, Any]:
        """The arcs as a net file holds them. What is read and not taken anyway is a loop."""
        loops = self.reads - self.takes
        return {"takes": dict(self.takes + loops), "gives": dict(self.gives + loops)}


def net_to_write(model: Model, format: str) -> Net:
    """A model's net, with a warning if the model is more than that."""
    if not isinstance(model, Net):
        warn(f"{format} holds the shop's net alone, without its horizon, demand and costs")
    return net_of(model)


def warn(message: str) -> None:
    """Say what was left out."""
    warnings.warn(message, PetriplanWarning, stacklevel=3)


def some(names: Sequence[str]) -> str:
    """The first few of a list of names, for a message."""
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - _NAMED} more" if distinct[_NAMED:] else ""
    return ", ".join(map(repr, distinct[:_NAMED])) + more
