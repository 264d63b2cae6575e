"""The entry point of ``critical-path``."""

from __future__ import annotations

import math

import numpy as np

from petriplan import Schedule
from petriplan.jit import warm_up
from petriplan.plugin import Context, Workload
from petriplan_schedulers.critical_path.evolution import Evolution
from petriplan_schedulers.critical_path.pool import Pool
from petriplan_schedulers.critical_path.worker import Worker
from petriplan_schedulers.dispatching import dispatch
from petriplan_schedulers.job import Job, without_kernels
from petriplan_schedulers.options import CriticalPathOptions
from petriplan_schedulers.tiny import tiny_job
from petriplan_schedulers.unfolding import Timing

_QUICK_SHARE = 0.3
"""The most of an exact method's time that goes to finding its start."""


def schedule(workload: Workload, options: CriticalPathOptions, context: Context) -> Schedule:
    """Search until the bound, the iteration limit or the deadline; or else until progress ends."""
    if not compile_search(context):
        return without_kernels(workload)
    job = Job(workload, context)
    evolution = Evolution(job)
    if options.iterations is not None or math.isfinite(context.remaining()):
        evolution.run(options.iterations)
    else:
        before = None
        while not evolution.finished and evolution.best.makespan != before:
            before = evolution.best.makespan if evolution.iterations else None
            evolution.run(round_iterations(workload.size))
    return job.schedule(evolution.best)


def quick_search(job: Job) -> Timing:
    """A good schedule for an exact method to start from. Call `compile_search` first."""
    evolution = Evolution(job, job.context.within(_QUICK_SHARE * job.context.remaining()))
    evolution.run(round_iterations(job.workload.size))
    return evolution.best


def round_iterations(firings: int) -> int:
    """The length of one round: more for a larger problem, but never more than a few seconds."""
    return min(40 * firings**2, 600_000_000 // firings) + 1000


def compile_search(context: Context) -> bool:
    """Have the kernels ready. Returns False if the user interrupts their compilation."""
    return warm_up(context, _exercise)


def _exercise() -> None:
    job, random = tiny_job(), np.random.default_rng(0)
    start = dispatch(job.problem, job.windows, random)
    Worker(job.problem).improve(start, random, iterations=1, patience=1, target=0, go_on=bool)
    pool = Pool(job.problem)
    pool.add(start)
    pool.add(start)
