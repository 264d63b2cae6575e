"""The marking stage, for cyclic systems."""

from __future__ import annotations

from petriplan._pipeline.state import Run


def run_marking(run: Run) -> None:
    """Find the least marking with the study's optimiser, verify it, and keep it in the result."""
    raise NotImplementedError
