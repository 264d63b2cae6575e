"""How each form of file lays out its jobs."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from petriplan_formats.job_shops.rows import Instance, Row

Job = list[dict[int, int | Decimal]]
"""The operations of a job, each as its duration on each machine."""


def or_library(instance: Instance) -> list[Job]:
    """One line per job, of pairs: machine, duration."""
    instance.expect_rows(instance.jobs)
    jobs = []
    for row in instance.rows:
        if len(row.words) % 2:
            row.fail(
                f"a job is pairs of machine and duration, but there are {len(row.words)} numbers"
            )
        positions = range(0, len(row.words), 2)
        jobs.append([{_machine(instance, row, at): row.duration(at + 1)} for at in positions])
    _refuse_cut_line(instance)
    return jobs


def taillard(instance: Instance) -> list[Job]:
    """One line of durations per job, then one line of machines per job."""
    instance.expect_rows(2 * instance.jobs)
    for row in instance.rows:
        if len(row.words) != instance.machines:
            row.fail(f"there are {len(row.words)} numbers, where {instance.machines} are expected")
    times, machines = instance.rows[: instance.jobs], instance.rows[instance.jobs :]
    return [
        [{_machine(instance, where, at): time.duration(at)} for at in range(instance.machines)]
        for time, where in zip(times, machines, strict=True)
    ]


def flexible(instance: Instance) -> list[Job]:
    """One line per job: its number of operations, and for each its number of pairs, then those."""
    instance.expect_rows(instance.jobs)
    return [list(_flexible_operations(instance, row)) for row in instance.rows]


def _flexible_operations(instance: Instance, row: Row) -> Iterator[dict[int, int | Decimal]]:
    at = 1
    for _ in range(row.whole(0, "the number of operations", 1)):
        choices: dict[int, int | Decimal] = {}
        for _ in range(row.whole(at, "a number of machines", 1)):
            machine, duration = _machine(instance, row, at + 1), row.duration(at + 2)
            choices[machine] = min(duration, choices.get(machine, duration))
            at += 2
        at += 1
        yield choices
    if at < len(row.words):
        row.fail(f"the job's operations end at number {at}, but the line has {len(row.words)}")


def _machine(instance: Instance, row: Row, at: int) -> int:
    machine = row.whole(at, "a machine")
    if machine > instance.machines:
        row.fail(
            f"number {at + 1} names machine {machine}, but the header gives {instance.machines}"
        )
    return machine


def _refuse_cut_line(instance: Instance) -> None:
    """Jobs may differ in length, but a last line that alone is short means a truncated file."""
    *others, last = instance.rows
    full = 2 * instance.machines
    if len(others) > 2 and all(len(row.words) == full for row in others) and len(last.words) < full:
        last.fail(f"there are {len(last.words)} numbers, where every other job has {full}")
