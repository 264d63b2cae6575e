"""A third party's schedulers, which the tests install beside the built-in ones."""

import os
import time
from typing import Literal

from attrs import frozen

from petriplan.plugin import Scheduler, Simulation, hookimpl, option


@frozen
class Options:
    temper: Literal["quick", "patient", "fatal"] = option("quick", "How <b>it</b> ends.")
    rounds: int = option(1, "A whole number.", most=9)
    log: str = option("", "A file to write.")


def schedule(workload, options, context):
    if options.temper == "fatal":
        os._exit(70)
    simulation = Simulation(workload)
    while not simulation.done:
        if ready := simulation.ready():
            simulation.start(ready[0])
        else:
            simulation.advance()
    context.report(simulation.schedule().makespan)
    while options.temper == "patient" and not context.should_stop():
        time.sleep(0.02)
    return simulation.schedule()


@hookimpl
def petriplan_schedulers():
    yield Scheduler(name="outsider", summary="Starts what is ready.", options=Options, run=schedule)
