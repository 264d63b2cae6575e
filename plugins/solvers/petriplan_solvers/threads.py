"""Daemon threads that are used again and again.

SCIP's nonlinear code numbers every thread that it meets, and crashes on the 64th. The standard
library's pool would not do, as it waits at exit for a solver that has overrun its time.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import TypeAlias

_Inbox: TypeAlias = SimpleQueue[tuple[Callable[[], None], Future[None]]]

_idle: list[_Inbox] = []
if hasattr(os, "register_at_fork"):  # a child process has none of its parent's threads
    os.register_at_fork(after_in_child=_idle.clear)


def submit(job: Callable[[], None]) -> Future[None]:
    """Start a job on an idle thread, or on a new one if all are busy."""
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        threading.Thread(target=_serve, args=(inbox,), name="solver", daemon=True).start()
    ended: Future[None] = Future()
    inbox.put((job, ended))
    return ended


def _serve(inbox: _Inbox) -> None:
    while True:
        _do(inbox, *inbox.get())


def _do(inbox: _Inbox, job: Callable[[], None], ended: Future[None]) -> None:
    """The thread is idle again before its caller hears of the end, and so gets the next job."""
    try:
        job()
    except BaseException as error:
        _idle.append(inbox)
        ended.set_exception(error)
    else:
        _idle.append(inbox)
        ended.set_result(None)
