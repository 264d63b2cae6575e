"""Sharing out the time, and stopping with the best plan in hand."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

from petriplan.plugin import Context


class OutOfTime(Exception):
    """The deadline came, or the user interrupted, while a model was being built."""


class Patience:
    """A `Program.watch` that allows some seconds to find a solution, and more to improve it."""

    def __init__(self, seeking: float, polishing: float) -> None:
        self._end = time.monotonic() + seeking
        self._polishing: float | None = polishing

    def __call__(self, objective: float | None, _bound: float | None = None) -> bool:
        if objective is not None and self._polishing is not None:
            self._end, self._polishing = time.monotonic() + self._polishing, None
        return time.monotonic() > self._end


def share(context: Context, part: float) -> Context:
    """A context for a part of the time that is left."""
    return context.within(context.remaining() * part)


def check_time(context: Context) -> None:
    """Give up building a model that there is no time to solve."""
    if context.should_stop():
        raise OutOfTime


@contextmanager
def until_stopped(context: Context) -> Iterator[None]:
    """End a block quietly if the time runs out, or Ctrl-C breaks off a step that cannot listen."""
    try:
        yield
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        if not context.interrupted:
            raise
