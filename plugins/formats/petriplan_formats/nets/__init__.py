"""Petri nets in other tools' formats, and drawings of them."""

from __future__ import annotations

from collections.abc import Iterator

from petriplan.plugin import Format, hookimpl


@hookimpl
def petriplan_formats() -> Iterator[Format]:
    yield Format(
        name="dot",
        summary="A drawing of the net, as Graphviz source.",
        suffixes=(".dot", ".gv"),
        write="petriplan_formats.nets.drawing:write_dot",
    )
    yield Format(
        name="svg",
        summary="A drawing of the net, laid out by Graphviz.",
        suffixes=(".svg",),
        needs=("pygraphviz",),
        extra="draw",
        write="petriplan_formats.nets.drawing:write_svg",
    )
