"""The ``[cycle]`` table of a shop document."""

from __future__ import annotations

from typing import Any

from petriplan._model.cycle_spec import CycleSpec
from petriplan.documents.node import Node, written


def cycle_spec_at(node: Node) -> CycleSpec:
    """The cycle at one place of a document."""
    node.table("mix", "sequences")
    mix = {name: entry.number() for name, entry in node["mix"].entries()}
    sequences = {
        machine: tuple(item.name() for item in entry.items())
        for machine, entry in node.get("sequences", {}).entries()
    }
    with node.building():
        return CycleSpec(mix, sequences)


def cycle_spec_document(cycle: CycleSpec) -> dict[str, Any]:
    """The inverse of `cycle_spec_at`."""
    document: dict[str, Any] = {"mix": {name: written(n) for name, n in cycle.mix.items()}}
    if cycle.sequences:
        document["sequences"] = {machine: list(order) for machine, order in cycle.sequences.items()}
    return document
