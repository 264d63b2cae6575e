"""The critical path of a schedule (Savi 1994, IV.4.3)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from petriplan import Exact, Schedule, Shop, Task

_Link = tuple[Exact, str | None, str]
"""A time, and what is handed over then: a product's buffer or, with no product, a machine."""


def critical_path(shop: Shop, schedule: Schedule) -> list[Task]:
    """A chain of tasks from time 0 to the makespan, linked by machines and buffers.

    Each starts when the one before it ends, or after the delay of the place between them. Where
    a scheduler left slack and no chain reaches back to 0, this one reaches furthest.
    """
    tasks = schedule.tasks
    releasing: defaultdict[_Link, list[int]] = defaultdict(list)
    for index, task in enumerate(tasks):
        for link in _released(shop, task):
            releasing[link].append(index)

    # Search backwards from the last tasks. Each link is followed once, so the time is linear.
    stack = [index for index, task in enumerate(tasks) if task.end == schedule.makespan]
    following: dict[int, int | None] = dict.fromkeys(stack)
    while stack and tasks[index := stack.pop()].start > 0:
        for link in _awaited(shop, tasks[index]):
            found = [before for before in releasing.pop(link, ()) if before not in following]
            following |= dict.fromkeys(found, index)
            stack += found

    path = []
    step = min(following, key=lambda index: tasks[index].start, default=None)
    while step is not None:
        path.append(tasks[step])
        step = following[step]
    return path


def _released(shop: Shop, task: Task) -> Iterator[_Link]:
    rpes = shop.product(task.product).rpes
    for place in rpes.operations[task.operation][task.machine].gives:
        yield task.end + rpes.net.place(place).delay, task.product, place
    if task.machine is not None:
        yield task.end, None, task.machine


def _awaited(shop: Shop, task: Task) -> Iterator[_Link]:
    """The machine comes last and so is tried first, which keeps the path on few lanes."""
    for place in shop.product(task.product).rpes.operations[task.operation][task.machine].takes:
        yield task.start, task.product, place
    if task.machine is not None:
        yield task.start, None, task.machine
