import json
import os
import subprocess
import time
from pathlib import Path

from tests.support import PETRIPLAN

ANSWER = ("settings", "status", "objective", "bound", "makespan", "machine_utilisation", "folder")

# One saw makes 2 pins in a period, and each pin that is late costs 10 for each period.
PINS = """
[horizon]
period_length = 10
[machines]
saw = { price = 100 }
bench = { price = 30 }
[products.pin]
demand = [4, 4]
holding_cost = 1
backlog_cost = 10
operations = [{ name = "cut", on = { saw = 4 } }, { name = "pack", on = { bench = 1 } }]
"""


def answers(comparison):
    """What must not depend on where or when the runs were solved."""
    return [{key: run[key] for key in ANSWER} for run in comparison["runs"]]


def column(comparison, key):
    return [run[key] for run in comparison["runs"]]


def eventually(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def alive(pid):
    """A process that has ended but has not been waited for is not alive."""
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


class Stage:
    """A study of six seeds with the scheduler of scripted.py, and the files that direct it."""

    def __init__(self, folder: Path, script: Path):
        self.study, self.out, self.script = folder / "study.toml", folder / "out", script
        self.processes = []

    def cue(self, *names):
        for name in names:
            (self.script / name).touch()

    def lift(self, *names):
        for name in names:
            (self.script / name).unlink()

    def pids(self, seed):
        """The processes that have begun the run with this seed."""
        log = self.script / f"began-{seed}"
        return [int(line) for line in log.read_text().split()] if log.exists() else []

    def saved(self):
        return sorted(self.out.glob("runs/*/run.json"))

    def start(self, *arguments, **options):
        """The command in a process group of its own, as a shell starts it."""
        command = [*PETRIPLAN, "compare", self.study, "--out", self.out, "--json", *arguments]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        process = subprocess.Popen(command, process_group=0, **pipes, **options)
        self.processes.append(process)
        return process


def ended(process):
    """The status, the comparison and the messages of a command."""
    out, err = process.communicate(timeout=120)
    assert "Traceback" not in err, err
    return process.returncode, json.loads(out), err
