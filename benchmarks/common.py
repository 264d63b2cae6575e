"""What the benchmarks share: their arguments, their tables and a line on the hardware."""

from __future__ import annotations

import argparse
import os
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path


def arguments(description: str | None, parts: Sequence[str] = ()) -> argparse.ArgumentParser:
    """A parser with --quick and --data, and the names of the `parts` to run, if it has any."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="a short run on a few instances")
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("PETRIPLAN_DATA") or None,
        help="the folder of published instances (default: $PETRIPLAN_DATA)",
    )
    if parts:
        parser.add_argument("--only", nargs="+", choices=parts, default=parts, help="parts to run")
    return parser


def data_folder(options: argparse.Namespace) -> Path:
    """The folder of instances, or an exit that says how to name it."""
    if options.data is None or not Path(options.data).is_dir():
        raise SystemExit("Name the folder of instances with --data or PETRIPLAN_DATA.")
    return Path(options.data)


def hardware() -> str:
    """The processor, its cores and the version of Python."""
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{' --- |' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
