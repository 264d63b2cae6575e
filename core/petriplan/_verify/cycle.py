"""Checking a marking and its cycle time."""

from __future__ import annotations

from petriplan._model.cycle_result import CycleResult
from petriplan._model.shop import Model


def verify_cycle(model: Model, cycle: CycleResult) -> str:
    """Check a cycle result, and say in a line what holds."""
    raise NotImplementedError
