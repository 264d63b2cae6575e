"""Cyclic production: event graphs, and what a marking optimiser is given and returns."""

from petriplan._model.cycle_result import CurvePoint, CycleResult, MeanCycleTime
from petriplan._model.cycle_spec import CycleSpec
from petriplan.cyclic.graph import EventGraph, MachineCircuit, PalletCircuit
from petriplan.cyclic.models import event_graph, net_of
from petriplan.cyclic.problem import Marking, MarkingProblem, ample_marking
from petriplan.cyclic.token_game import Replay, empty_circuit, firing_order, folded, replay

__all__ = [
    "CurvePoint",
    "CycleResult",
    "CycleSpec",
    "EventGraph",
    "MachineCircuit",
    "Marking",
    "MarkingProblem",
    "MeanCycleTime",
    "PalletCircuit",
    "Replay",
    "ample_marking",
    "empty_circuit",
    "event_graph",
    "firing_order",
    "folded",
    "net_of",
    "replay",
]
