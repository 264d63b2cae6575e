"""The smallest workload that takes every kernel through its compilation."""

from __future__ import annotations

from petriplan import Net, Place, Transition
from petriplan.plugin import Context, Group, Workload
from petriplan_schedulers.job import Job


def tiny_job() -> Job:
    """Two parts, each made on either of two machines and then finished on the first."""
    make = tuple(Transition(m, gives={"p": 1}, duration=2, machine=m) for m in ("a", "b"))
    finish = Transition("finish", takes={"p": 1}, duration=1, machine="a")
    net = Net((Place("p"),), (*make, finish))
    groups = (Group(make, 2), Group((finish,), 2))
    return Job(Workload(net=net, groups=groups, units={"a": 1, "b": 1}), Context())
