"""A very large shop: its plan, bound, time and memory, from the command line."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.common import print_table


def measure(path: Path, seconds: float) -> None:
    """Plan in a process of its own, so that its peak memory can be read."""
    command = [sys.executable, "-m", "petriplan", "plan", str(path), "--use", "pp1", "--json"]
    command += ["--time-limit", str(seconds), "--workers", "2"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        plan = json.load(process.stdout)["plan"]
        usage = os.wait4(process.pid, 0)[2]
    megabytes = usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    elapsed = f"{time.perf_counter() - began:.1f}"
    row = path.stem, plan["objective"], plan["bound"], elapsed, megabytes
    header = "Shop", "Cost", "Bound", "Seconds, with start-up", "Peak MB"
    print_table(f"pp1 with {seconds:g} s", header, [row])
