"""A cycle result as tables."""

from __future__ import annotations

from rich.console import Console

from petriplan._model.cycle_result import CycleResult


def show_cycle(out: Console, cycle: CycleResult) -> None:
    """Print the cycle time and the marking."""
    raise NotImplementedError
