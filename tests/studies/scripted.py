"""A quick scheduler that a test can hold up, break or kill, through files in a folder.

A run with seed N writes its process id in ``began-N``. It waits while ``hold-N`` exists, deaf to
all else if ``deaf`` does. It raises on ``raise-N``, and dies on ``die-N`` or, once, on ``once-N``.
"""

import os
import random
import signal
import time
from pathlib import Path

from petriplan.plugin import Scheduler, Simulation, hookimpl


def schedule(workload, options, context):
    folder, seed = Path(os.environ["SCRIPT_FOLDER"]), context.seed
    print("a plugin's own chatter")
    with (folder / f"began-{seed}").open("a") as log:
        log.write(f"{os.getpid()}\n")
    while (folder / f"hold-{seed}").exists():
        if not (folder / "deaf").exists() and context.interrupted:
            (folder / f"stopped-{seed}").touch()
            break
        time.sleep(0.02)
    if (folder / f"raise-{seed}").exists():
        raise RuntimeError("as scripted")
    if (folder / f"once-{seed}").exists() or (folder / f"die-{seed}").exists():
        (folder / f"once-{seed}").unlink(missing_ok=True)
        os.kill(os.getpid(), signal.SIGKILL)
    simulation, draw = Simulation(workload), random.Random(seed)
    while not simulation.done:
        if ready := simulation.ready():
            simulation.start(draw.choice(ready))
        else:
            simulation.advance()
    return simulation.schedule()


@hookimpl
def petriplan_schedulers():
    yield Scheduler(name="scripted", summary="Does as it is told.", run=schedule)
