"""From a model to its event graph."""

from __future__ import annotations

import warnings

from petriplan._errors import InputError, PetriplanWarning
from petriplan._model.net import Net
from petriplan._model.shop import Model
from petriplan.cyclic.graph import EventGraph
from petriplan.cyclic.layout import lay_out
from petriplan.cyclic.nets import graph_of_net
from petriplan.cyclic.shops import graph_of_shop


def event_graph(model: Model) -> EventGraph:
    """The event graph of a net or a cyclic shop, or an `InputError` that says why it has none."""
    return graph_of_net(model) if isinstance(model, Net) else graph_of_shop(model, lay_out(model))


def net_of(model: Model) -> Net:
    """The net that stands for a model in analyses and drawings.

    For a shop with a cycle and no demand it is the event graph, where there is one.
    """
    if isinstance(model, Net):
        return model
    if model.cycle and not model.periods:
        try:
            return event_graph(model).net
        except InputError as error:
            message = f"the [cycle] table is left out of the shop's net: {error}"
            warnings.warn(message, PetriplanWarning, stacklevel=2)
    return model.net()
