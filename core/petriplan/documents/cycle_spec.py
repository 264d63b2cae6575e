"""The ``[cycle]`` table of a shop document."""

from __future__ import annotations

from typing import Any

from petriplan._model.cycle_spec import CycleSpec
from petriplan.documents.node import Node, written


def cycle_spec_at(node: Node) -> CycleSpec:
    """The cycle at one place of a document."""
    node.table("mix", "sequences", "kanban", "stations", "marking")
    mix = {name: entry.number() for name, entry in node["mix"].entries()}
    sequences = name_lists(node.get("sequences", {}))
    stations = name_lists(node.get("stations", {}))
    kanban = node.get("kanban", False).flag()
    marking = {place: entry.whole() for place, entry in node.get("marking", {}).entries()}
    with node.building():
        return CycleSpec(mix, sequences, kanban=kanban, stations=stations, marking=marking)


def cycle_spec_document(cycle: CycleSpec) -> dict[str, Any]:
    """The inverse of `cycle_spec_at`."""
    document = {
        "mix": {name: written(share) for name, share in cycle.mix.items()},
        "kanban": cycle.kanban,
        "stations": {station: list(machines) for station, machines in cycle.stations.items()},
        "sequences": {machine: list(order) for machine, order in cycle.sequences.items()},
        "marking": dict(cycle.marking),
    }
    return {key: value for key, value in document.items() if value}


def name_lists(node: Node) -> dict[str, tuple[str, ...]]:
    """A table whose values are lists of names."""
    return {key: tuple(item.name() for item in entry.items()) for key, entry in node.entries()}
