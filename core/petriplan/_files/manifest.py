"""Which files of an output folder are ours, so that a new result leaves no stale report."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from petriplan._files.atomic import write_atomically

_NAME = ".reports.json"


def remove_reports(folder: Path) -> None:
    """Remove the files that were recorded, unless someone has changed them since."""
    recorded: dict[str, str] = {}
    with suppress(OSError, ValueError, TypeError):
        recorded.update(json.loads((folder / _NAME).read_text(encoding="utf-8")))
        (folder / _NAME).unlink()
    for name, digest in recorded.items():
        with suppress(OSError, ValueError, TypeError):
            path = folder / name
            inside = path.resolve().is_relative_to(folder.resolve())
            if inside and path.is_file() and _digest(path) == digest:
                path.unlink()
                if path.parent != folder:
                    path.parent.rmdir()  # only if it is now empty


def record_reports(folder: Path, files: Iterable[Path]) -> None:
    """Remember the files that were just written."""
    if recorded := {path.relative_to(folder).as_posix(): _digest(path) for path in files}:
        write_atomically(folder / _NAME, json.dumps(recorded, indent=1))


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
