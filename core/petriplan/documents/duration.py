"""Durations in documents: a number, or a table that gives a law."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from petriplan._model.law import PARAMETERS, Law
from petriplan._model.values import Exact
from petriplan.documents.node import Node, written


def read_duration(node: Node) -> tuple[Exact, Law | None]:
    """A fixed duration, or the mean and the law of a random one."""
    if not isinstance(node.value, Mapping):
        return node.number(), None
    name = node["law"].choice("law", PARAMETERS)
    node.table("law", *(PARAMETERS[name] or ("values",)))
    parameters = {key: node[key].number() for key in PARAMETERS[name]}
    values = tuple(item.number() for item in node.get("values", []).items())
    with node.building():
        law = Law(name, parameters, values)
    return law.mean, law


def duration_document(duration: Exact, law: Law | None) -> Any:
    """The inverse of `read_duration`."""
    if law is None:
        return written(duration)
    if law.values:
        return {"law": law.name, "values": [written(value) for value in law.values]}
    return {"law": law.name} | {key: written(value) for key, value in law.parameters.items()}
