"""The entry point of ``branch-and-bound``."""

from __future__ import annotations

import math

import numpy as np

from petriplan import Schedule
from petriplan.jit import warm_up
from petriplan.plugin import Context, Workload
from petriplan_schedulers.branch_and_bound.tree import BEST, new_tree, walk
from petriplan_schedulers.critical_path.scheduler import compile_search, quick_search
from petriplan_schedulers.dispatching import dispatch
from petriplan_schedulers.job import Job, without_kernels
from petriplan_schedulers.options import BranchAndBoundOptions
from petriplan_schedulers.tiny import tiny_job
from petriplan_schedulers.unfolding import Timing

_FIRINGS_PER_BATCH = 500_000


def schedule(workload: Workload, options: BranchAndBoundOptions, context: Context) -> Schedule:
    """Search the tree for a schedule that beats a good first one, or prove that there is none."""
    if not warm_up(context, _exercise) or not (options.non_delay or compile_search(context)):
        return without_kernels(workload)
    job = Job(workload, context)
    if options.non_delay:
        first = job.start or dispatch(job.problem, job.windows, np.random.default_rng(context.seed))
    else:
        first = quick_search(job)
    return job.schedule(search_tree(job, first, options.non_delay))


def search_tree(job: Job, first: Timing, non_delay: bool) -> Timing:
    """The best schedule that the walk finds in time. A full walk raises the job's bound to it."""
    tree = new_tree(job.problem, job.windows, first, non_delay)
    steps = math.ceil(_FIRINGS_PER_BATCH / (job.workload.size + len(job.problem.machine)))
    while tree.state[BEST] > job.target and not job.context.should_stop():
        job.report(int(tree.state[BEST]))
        if not walk(job.problem, tree, steps, job.target):
            # The non-delay tree may not hold an optimal schedule, so its end proves nothing.
            if not non_delay:
                job.bound = int(tree.state[BEST])
            break
    return Timing(int(tree.state[BEST]), tree.best_start, tree.best_mode)


def _exercise() -> None:
    job = tiny_job()
    first = dispatch(job.problem, job.windows, np.random.default_rng(0))
    walk(job.problem, new_tree(job.problem, job.windows, first, False), 1, 0)
