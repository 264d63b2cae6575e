"""Numba for plugins: a decorator with a cache that stays true, and a compile that is announced.

Importing this module imports Numba, so keep it out of the module that holds a plugin's hooks.
"""

from __future__ import annotations

import hashlib
import inspect
import os
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from petriplan._plugins.context import Context

__all__ = ["helper", "kernel", "warm_up"]

F = TypeVar("F", bound=Callable[..., Any])

_warmed: dict[Callable[[], object], Future[None]] = {}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached, and runs without the GIL.

    Compiled code cannot see Ctrl-C or the deadline, so give it a short batch of work per call.
    """
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return cast(F, numba.njit(nogil=True, cache=bool(folder), error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = before


def helper(function: F) -> F:
    """Compile a function that only kernels call, and that creates no array.

    It does no reference counting, which would otherwise cost more than a small function's work.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(F, numba.njit(error_model="numpy", forceinline=True, **options)(function))


def warm_up(context: Context, exercise: Callable[[], object]) -> bool:
    """Load or compile kernels off the clock, by running `exercise` once per process.

    `exercise` calls the kernels on a tiny input. Returns False if the user interrupts first.
    """
    if exercise not in _warmed:
        _warmed[exercise] = Future()
        announce = _Announcer(context._shared.monitor.on_message)
        threading.Thread(target=_exercise, args=(exercise, announce), daemon=True).start()
    with context.starting_up():
        while True:
            try:
                _warmed[exercise].result(timeout=0.05)
            except TimeoutError:
                if context.interrupted:
                    return False
            else:
                return True


def _exercise(exercise: Callable[[], object], announce: _Announcer) -> None:
    try:
        with _taking_turns(exercise), event.install_listener("numba:compile", announce):
            exercise()
    except BaseException as error:
        _warmed[exercise].set_exception(error)
    else:
        _warmed[exercise].set_result(None)


@contextmanager
def _taking_turns(exercise: Callable[[], object]) -> Iterator[None]:
    """Let one process compile while others wait for its cache. A byte in the lock marks it warm."""
    with ExitStack() as stack:
        lock = None
        with suppress(ImportError, OSError, TypeError):  # with no lock, each compiles for itself
            import fcntl

            if folder := _cache_folder(Path(inspect.getfile(exercise)).parent):
                lock = stack.enter_context((folder / f"{exercise.__module__}.lock").open("ab", 0))
                fcntl.flock(lock, fcntl.LOCK_EX)
                if os.fstat(lock.fileno()).st_size:
                    lock.close()
        yield
        with suppress(OSError):
            if lock and not lock.closed:
                lock.write(b".")


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, say: Callable[[str], None]) -> None:
        self._say: Callable[[str], None] | None = say

    def on_start(self, _: object) -> None:
        if self._say:
            self._say("Compiling for this machine. This takes under a minute, and is cached.")
        self._say = None

    def on_end(self, _: object) -> None:
        pass


@cache
def _cache_folder(source: Path) -> Path | None:
    """A writable folder named after the compiled sources that a kernel may draw on.

    Numba's own cache misses an edit to a helper in another file. This name covers the kernel's
    package and the packages above it.
    """
    digest = hashlib.sha256(Path(__file__).read_bytes())
    packages = [source, *(p for p in source.parents if (p / "__init__.py").exists())]
    for file in sorted(file for package in packages for file in package.glob("*.py")):
        if b"petriplan.jit" in (text := file.read_bytes()):
            digest.update(text)
    for root in _cache_roots(source):
        folder = root / f"kernels-{digest.hexdigest()[:16]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _cache_roots(source: Path) -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield source / "__pycache__"
    home = os.path.expanduser("~/.cache")  # noqa: PTH111 (Path.home raises if there is none)
    yield Path(os.environ.get("XDG_CACHE_HOME") or home) / "petriplan"
