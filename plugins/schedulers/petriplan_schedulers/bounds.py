"""Proven lower bounds on the makespan."""

from __future__ import annotations

import math
from collections.abc import Iterator
from heapq import heappop, heappush, nsmallest

import numpy as np

from petriplan_schedulers.unfolding import Problem
from petriplan_schedulers.windows import Windows

_Job = tuple[int, int, int]  # head, duration, tail
_PRICE_ROUNDS = 300


def lower_bound(problem: Problem, windows: Windows) -> int:
    """The best of the longest chain, each machine's own work, and the work that can be shared."""
    chain = int((windows.head + windows.shortest + windows.tail).max())
    return max(chain, *_machine_bounds(problem, windows), _shared_load_bound(problem, windows))


def _machine_bounds(problem: Problem, windows: Windows) -> Iterator[int]:
    units = np.diff(problem.first_unit).tolist()
    jobs: list[list[_Job]] = [[] for _ in units]
    fixed = (np.diff(problem.first_mode) == 1)[problem.group]
    machines = problem.machine[problem.first_mode[problem.group]][fixed].tolist()
    columns = (column[fixed].tolist() for column in windows)
    for machine, head, duration, tail in zip(machines, *columns, strict=True):
        jobs[machine].append((head, duration, tail))
    for own, count in zip(jobs, units, strict=True):
        if len(own) > count:
            yield _preemptive_bound(own, count)
            # Each unit waits for its first job, and leaves a tail after its last.
            heads, durations, tails = zip(*own, strict=True)
            busy = sum(nsmallest(count, heads)) + sum(durations) + sum(nsmallest(count, tails))
            yield -(-busy // count)


def _preemptive_bound(jobs: list[_Job], units: int) -> int:
    """Jackson's rule, longest tail first, on one machine that is as fast as all the units."""
    arrivals = sorted(((h * units, d, t * units) for h, d, t in jobs), reverse=True)
    waiting: list[tuple[int, int]] = []
    now = makespan = 0
    while arrivals or waiting:
        if not waiting:
            now = max(now, arrivals[-1][0])
        while arrivals and arrivals[-1][0] <= now:
            _, duration, tail = arrivals.pop()
            heappush(waiting, (-tail, duration))
        minus_tail, left = heappop(waiting)
        worked = min(left, arrivals[-1][0] - now) if arrivals else left
        now += worked
        if worked < left:
            heappush(waiting, (minus_tail, left - worked))
        else:
            makespan = max(makespan, now - minus_tail)
    return -(-makespan // units)


def _shared_load_bound(problem: Problem, windows: Windows) -> int:
    """With any price on each machine's time, the cheapest modes cost no more than all that time.

    A unit can work only between the least head and the least tail of what it may do.
    """
    if len(problem.machine) == len(problem.first_mode) - 1:
        return 0
    units = np.diff(problem.first_unit).tolist()
    modes = np.diff(problem.first_mode)
    lost = np.zeros(len(units), np.int64)
    for times in (windows.head, windows.tail):
        least = np.full(len(units), times.max())
        by_group = np.minimum.reduceat(times, problem.first_firing[:-1])
        np.minimum.at(least, problem.machine, np.repeat(by_group, modes))
        lost += least
    # A machine may go unused, so it is charged no more idle time than every schedule lasts.
    idle = np.minimum(lost, (windows.head + windows.shortest + windows.tail).max()).tolist()
    bound = 0
    for prices in (np.ones(len(units), object), _prices(problem)):
        costs = prices[problem.machine] * problem.duration.astype(object)
        cheapest = np.minimum.reduceat(costs, problem.first_mode[:-1])
        total = (cheapest * np.diff(problem.first_firing).astype(object)).sum()
        total += sum(p * u * time for p, u, time in zip(prices, units, idle, strict=True))
        bound = max(bound, -(-total // sum(p * u for p, u in zip(prices, units, strict=True))))
    return int(bound)


def _prices(problem: Problem) -> np.ndarray:
    """Whole prices that nearly give the best bound: those of overloaded machines keep rising."""
    units, modes = np.diff(problem.first_unit), np.diff(problem.first_mode)
    first, counts = problem.first_mode[:-1], np.diff(problem.first_firing)
    work = np.repeat(counts, modes) * problem.duration.astype(float)
    prices = best = np.ones(len(units))
    best_value = 0.0
    for step in range(min(_PRICE_ROUNDS, 3_000_000 // len(work))):
        costs = prices[problem.machine] * work
        cheapest = np.minimum.reduceat(costs, first)
        if (value := cheapest.sum() / (prices @ units)) > best_value:
            best, best_value = prices, value
        chosen = costs <= np.repeat(cheapest, modes)
        shares = chosen / np.repeat(np.add.reduceat(chosen.astype(float), first), modes)
        loads = np.bincount(problem.machine, work * shares, len(units)) / units
        excess = np.clip(loads / max(value, 1e-9) - 1, -1, 1)
        prices = prices * np.exp(0.5 * 0.985**step * excess)
        prices /= prices.max()
    return np.array([math.ceil(price * 2**20) for price in best.tolist()], object)
