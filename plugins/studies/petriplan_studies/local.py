"""Workers on this machine: a pool of threads, each of which waits on a process of its own.

A `ProcessPoolExecutor` would fail every run when one process dies, without saying which run it
was, and would leave its processes behind when the command is killed.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from petriplan_studies.runs import Run
from petriplan_studies.solve import Order, Outcome

_COMMAND = (sys.executable, "-P", "-m", "petriplan_studies.worker")
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def side_by_side(runs: Iterable[Run]) -> int:
    """How many of these runs the cores can take at once."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, (cores or 1) // max(int(run.order.study["workers"]) for run in runs))


class LocalWorkers:
    """Up to `count` processes, started as they are needed. Their messages go to `say`."""

    def __init__(self, count: int, say: Callable[[str], None]) -> None:
        self._count = count
        self._say = say
        self._threads = ThreadPoolExecutor(count)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, order: Order) -> Future[Outcome]:
        """Have an order solved. The future fails if its process dies."""
        return self._threads.submit(self._solve, order)

    def count(self) -> int:
        """How many processes may work side by side."""
        return self._count

    def close(self) -> None:
        """End every process at once, whatever it is doing."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            self._closed = True
            for process in self._processes.values():
                _kill(process)
        self._threads.shutdown()
        for process in self._processes.values():
            _reap(process)

    def _solve(self, order: Order) -> Outcome:
        process = self._own_process()
        assert process.stdin and process.stdout
        try:
            pickle.dump(order, process.stdin)
            process.stdin.flush()
            while not isinstance(reply := pickle.load(process.stdout), Outcome):
                self._say(reply)
        except (OSError, EOFError, pickle.UnpicklingError):
            with self._lock:
                _kill(self._processes.pop(threading.get_ident()))
            raise ChildProcessError(f"its process {_fate(_reap(process))}") from None
        return reply

    def _own_process(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise ChildProcessError("the workers were stopped")
            if threading.get_ident() not in self._processes:
                # In a session of its own it gets no Ctrl-C, and can be ended with all it starts.
                self._processes[threading.get_ident()] = subprocess.Popen(
                    _COMMAND,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=_ONE_THREAD | dict(os.environ),
                    start_new_session=True,
                )
            return self._processes[threading.get_ident()]


def _kill(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()


def _reap(process: subprocess.Popen[bytes]) -> int:
    with suppress(OSError), process:  # closes the pipes
        pass
    return process.wait()


def _fate(status: int) -> str:
    if status >= 0:
        return f"ended with status {status}"
    hint = ", perhaps for lack of memory" if -status == signal.SIGKILL else ""
    return f"died of signal {-status} ({signal.strsignal(-status)}){hint}"
