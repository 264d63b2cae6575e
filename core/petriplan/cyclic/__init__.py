"""Cyclic production: event graphs, and what a marking optimiser is given and returns."""

from petriplan._model.cycle_result import CurvePoint, CycleResult, MeanCycleTime
from petriplan._model.cycle_spec import CycleSpec
from petriplan._model.net import Net
from petriplan._model.shop import Model

__all__ = ["CurvePoint", "CycleResult", "CycleSpec", "MeanCycleTime", "net_of"]


def net_of(model: Model) -> Net:
    """The net that stands for a model in analyses and drawings."""
    return model if isinstance(model, Net) else model.net()
