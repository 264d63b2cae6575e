"""How `petriplan compare` scales from one worker to two, and what it adds to each run.

Runs do a fixed number of moves, not of seconds, so workers that hinder each other would show.
"""

from __future__ import annotations

import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import petriplan
from benchmarks.common import arguments, hardware, print_table

_MOVES = 2_400_000
_TINY_RUNS = 200


def write_study(folder: Path, runs: int, moves: int) -> Path:
    """Seeds of a random 15 x 15 job shop, whose optimum is too far off to end a run early."""
    draw = random.Random(1)
    jobs = [
        " ".join(f"{machine} {draw.randint(1, 99)}" for machine in draw.sample(range(15), 15))
        for _ in range(15)
    ]
    (folder / "jobs.txt").write_text("\n".join(["15 15", *jobs]))
    study = folder / "study.toml"
    study.write_text(
        'model = "jobs.txt"\nreports = []\n'
        f'[scheduler]\nuse = "critical-path"\niterations = {moves}\ntime_limit = 600\n'
        f"[vary]\nseed = {list(range(runs))}\n"
    )
    return study


@contextmanager
def workers(where: str, count: int) -> Iterator[list[str]]:
    """The arguments for that many workers. A cluster is started, and its workers are warmed."""
    if where == "local":
        yield ["--workers", str(count)]
        return
    from distributed import LocalCluster

    with (
        LocalCluster(
            n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        cluster.get_client() as client,
    ):
        client.run(warm)
        yield ["--cluster", cluster.scheduler_address]


def warm() -> None:
    """Load the scheduler's compiled code."""
    with tempfile.TemporaryDirectory() as folder:
        petriplan.run(write_study(Path(folder), 1, 10), workers=1)


def timed(runs: int, moves: int, options: list[str]) -> tuple[float, list[float]]:
    """The seconds of the whole command, and the makespans that it found."""
    with tempfile.TemporaryDirectory() as folder:
        study = write_study(Path(folder), runs, moves)
        command = [sys.executable, "-m", "petriplan", "compare", str(study), "--json", *options]
        began = time.perf_counter()
        done = subprocess.run([*command, "--out", f"{folder}/out"], capture_output=True, check=True)
        seconds = time.perf_counter() - began
    return seconds, [run["objective"] for run in json.loads(done.stdout)["runs"]]


def throughput(where: str, runs: int) -> list[object]:
    """The same study on one worker and on two. Start-up is the time of a study with no work."""
    with workers(where, 1) as options:
        start, _ = timed(1, 10, options)
        one, answers = timed(runs, _MOVES, options)
    with workers(where, 2) as options:
        two, again = timed(runs, _MOVES, options)
    times = (f"{seconds:.1f}" for seconds in (one, two, start))
    ratios = (f"{(one - less) / (two - less):.2f}" for less in (0, start))
    return [where, runs, *times, *ratios, "yes" if answers == again else "NO"]


def overhead(where: str, runs: int) -> list[object]:
    """What a run of ten moves takes, beside a plain loop over `petriplan.run`."""
    with tempfile.TemporaryDirectory() as folder:
        study = petriplan.load_study(write_study(Path(folder), 1, 10))
        model = petriplan.study_model(study)
        began = time.perf_counter()
        for seed in range(runs):
            petriplan.run(study, model=model, seed=seed, workers=1)
        loop = (time.perf_counter() - began) / runs
    with workers(where, 1) as options:
        first, _ = timed(1, 10, options)
        each = (timed(runs + 1, 10, options)[0] - first) / runs
    times = (f"{1000 * seconds:.0f}" for seconds in (each, loop, each - loop))
    return [where, *times]


def main() -> None:
    """Print the tables."""
    parser = arguments(__doc__, ("throughput", "overhead"))
    places = ["local", "cluster"] if find_spec("distributed") else ["local"]
    parser.add_argument("--on", nargs="+", choices=places, default=places, help="where to solve")
    options = parser.parse_args()
    print(hardware())
    warm()
    if "throughput" in options.only:
        times = ("One worker, s", "Two, s", "Start-up, s")
        header = ("Workers", "Runs", *times, "Ratio", "Ratio after start-up", "Same answers")
        rows = (throughput(where, 2 if options.quick else 20) for where in options.on)
        print_table("Throughput", header, rows)
    if "overhead" in options.only:
        columns = ("Workers", "A run, ms", "In a plain loop, ms", "Overhead, ms")
        rows = (overhead(where, 20 if options.quick else _TINY_RUNS) for where in options.on)
        print_table("Overhead", columns, rows)


if __name__ == "__main__":
    main()
