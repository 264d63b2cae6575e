"""Finished runs on disk, each in the folder ``runs/KEY``."""

from __future__ import annotations

import hashlib
import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from petriplan import InputError
from petriplan.plugin import write_atomically
from petriplan_studies.measures import MEASURES
from petriplan_studies.solve import Outcome
from petriplan_studies.versions import foreign

_RECORD = "run.json"
_FILES = ("result.json", "model.toml")


def run_folder(key: str) -> Path:
    """Where a run is kept, within the output folder."""
    return Path("runs", key)


def require_writable(out: Path) -> None:
    """Find out before the work, not after its first run."""
    try:
        (out / "runs").mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out / "runs").close()
    except OSError as error:
        raise InputError(f"cannot be the output folder: {error.strerror}", file=out) from None


def save_run(out: Path, key: str, outcome: Outcome) -> None:
    """Write a run's files and, last, the record that vouches for them."""
    folder = out / run_folder(key)
    for name in _FILES:
        write_atomically(folder / name, outcome.files[name])
    record = {"measures": outcome.measures, "versions": outcome.versions}
    checksum = _checksum(key, record, outcome.files)
    write_atomically(folder / _RECORD, json.dumps({**record, "checksum": checksum}, indent=1))


def saved_run(out: Path, key: str) -> Outcome | None:
    """The run with that key, unless it is missing, torn, edited, or the work of other versions."""
    folder = out / run_folder(key)
    try:
        record = json.loads((folder / _RECORD).read_bytes())
        files = {name: (folder / name).read_bytes() for name in _FILES}
    except (OSError, ValueError, RecursionError):
        return None
    if not isinstance(record, dict) or record.pop("checksum", "") != _checksum(key, record, files):
        return None
    if foreign(record["versions"]) or tuple(record["measures"]) != MEASURES:
        return None
    return Outcome(record["measures"], record["versions"])


def _checksum(key: str, record: Mapping[str, Any], files: Mapping[str, bytes]) -> str:
    digest = hashlib.sha256(json.dumps([key, record]).encode())
    for name in _FILES:
        digest.update(files[name])
    return digest.hexdigest()
