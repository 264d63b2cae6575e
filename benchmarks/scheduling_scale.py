"""How the time per move and the memory of ``critical-path`` grow with the number of operations."""

from __future__ import annotations

import json
import os
import random
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from petriplan import Net, Place, Transition
from petriplan.plugin import Context, Group, Workload
from petriplan_schedulers.critical_path.scheduler import compile_search
from petriplan_schedulers.critical_path.worker import Worker
from petriplan_schedulers.dispatching import dispatch
from petriplan_schedulers.job import Job

MOVE_HEADER = ("Operations", "µs per move", "ns per move and operation", "Bytes per operation")
_PRODUCTS, _STEPS, _MACHINES = 10, 10, 10


def move_rows(quick: bool) -> Iterator[Sequence[object]]:
    """The same ten routings with more and more identical parts, searched past their bound."""
    compile_search(Context())
    for parts in (3, 30, 300, 3000)[: 3 if quick else None]:
        workload, chance = _workload(parts), np.random.default_rng(1)
        tracemalloc.start()
        job = Job(workload, Context())
        start, worker = dispatch(job.problem, job.windows, chance), Worker(job.problem)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        moves, began = 300_000_000 // workload.size, time.process_time()
        worker.improve(start, chance, iterations=moves, patience=moves, target=0, go_on=bool)
        each = (time.process_time() - began) / moves
        size = workload.size
        yield f"{size:,}", f"{each * 1e6:.1f}", f"{each * 1e9 / size:.1f}", peak // size


def _workload(parts: int) -> Workload:
    draw = random.Random(1)
    groups = [
        Group(
            (
                Transition(
                    f"{product}.{step}",
                    takes={f"{product}.{step - 1}": 1} if step else {},
                    gives={f"{product}.{step}": 1},
                    duration=draw.randint(1, 20),
                    machine=f"M{draw.randrange(_MACHINES)}",
                ),
            ),
            parts,
        )
        for product in range(_PRODUCTS)
        for step in range(_STEPS)
    ]
    transitions = tuple(group.transitions[0] for group in groups)
    net = Net(tuple(Place(transition.name) for transition in transitions), transitions)
    return Workload(net=net, groups=tuple(groups), units={f"M{m}": 1 for m in range(_MACHINES)})


def largest_shop(shop: Path) -> str:
    """The whole command on one period, in a process of its own: its answer, time and memory."""
    command = [sys.executable, "-m", "petriplan"]
    with tempfile.TemporaryDirectory() as folder:
        plan, result = Path(folder, "plan.json"), Path(folder, "result.json")
        with plan.open("w") as stream:
            planning = ["plan", str(shop), "--use", "pp1-rounding", "--json"]
            subprocess.run(command + planning, stdout=stream, stderr=subprocess.DEVNULL, check=True)
        scheduling = ["schedule", str(shop), "--plan", str(plan), "--period", "1", "--json"]
        began = time.monotonic()
        with result.open("w") as stream:
            process = subprocess.Popen([*command, *scheduling, "--time-limit", "60"], stdout=stream)
            peak = os.wait4(process.pid, 0)[2].ru_maxrss // 1024
        seconds = time.monotonic() - began
        (schedule,) = json.loads(result.read_text())["schedules"]
    return (
        f"\n{shop.stem}: {len(schedule['tasks']):,} tasks, makespan {schedule['makespan']}, bound "
        f"{schedule['bound']}; the whole command took {seconds:.1f} s and {peak} MB."
    )
