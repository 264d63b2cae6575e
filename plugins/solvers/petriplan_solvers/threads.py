"""Daemon threads that are used again and again.

SCIP's nonlinear code numbers every thread that it meets, and crashes on the 64th, so each solve
cannot have a new one. Nor would a pool of fixed size do: a solver that overruns is left behind.
"""

from __future__ import annotations

import atexit
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from queue import SimpleQueue
from typing import TypeAlias

_Inbox: TypeAlias = SimpleQueue[tuple[Callable[[], None], Future[None]]]

_idle: list[_Inbox] = []
_unfinished: set[Future[None]] = set()


def submit(job: Callable[[], None]) -> Future[None]:
    """Start a job on an idle thread, or on a new one if all are busy."""
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        threading.Thread(target=_serve, args=(inbox,), name="solver", daemon=True).start()
    ended: Future[None] = Future()
    _unfinished.add(ended)
    ended.add_done_callback(_unfinished.discard)
    inbox.put((job, ended))
    return ended


def _serve(inbox: _Inbox) -> None:
    while True:
        _do(inbox, *inbox.get())


def _do(inbox: _Inbox, job: Callable[[], None], ended: Future[None]) -> None:
    """The thread is idle again before its caller hears of the end, and so gets the next job."""
    thread = threading.current_thread()
    thread.name = "busy solver"  # the command line exits without waiting for one of this name
    failure = None
    try:
        job()
    except BaseException as error:
        failure = error
    thread.name = "solver"
    _idle.append(inbox)
    if failure is None:
        ended.set_result(None)
    else:
        ended.set_exception(failure)


@atexit.register
def _wait_for_those_left_behind() -> None:
    """A solver that comes back while Python is shutting down would abort the process."""
    wait(list(_unfinished))


def _forget_threads() -> None:
    """A forked process has none of its parent's threads."""
    _idle.clear()
    _unfinished.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_threads)
