"""Nets, drawn by whichever plugin writes the format ``svg``."""

from __future__ import annotations

import petriplan
from petriplan import InputError, Model, PluginError, Registry
from petriplan_reports.blocks import Drawing, Text

LEGEND = (
    "Circles are buffers, and the dots in them waiting parts. "
    "Boxes are operations, with their machine and duration."
)


def drawing(title: str, model: Model, registry: Registry | None = None) -> Drawing | Text:
    """The drawing, or the reason why there is none, such as a missing extra."""
    try:
        svg = petriplan.dumps(model, "svg", registry=registry)
    except (InputError, PluginError) as error:
        return Text(f"No drawing: {error}")
    return Drawing(title, svg.decode() if isinstance(svg, bytes) else str(svg))
