"""``pp1`` on two cores, beside plain HiGHS with six times as long on one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import highspy

import petriplan
from benchmarks.common import print_table
from benchmarks.planning.timing import timed_plan


def compare(paths: Sequence[Path], seconds: float) -> None:
    """Print each shop's costs and bounds, and the geometric mean of the costs' ratios."""
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        plain = list(pool.map(partial(solve_plainly, seconds=6 * seconds), paths))
    rows, ratios = [], []
    for path, (cost, bound) in zip(paths, plain, strict=True):
        plan, elapsed = timed_plan(petriplan.load(path), "pp1", seconds)
        theirs, ratio = "no plan", "-"
        if cost is not None and plan.objective is not None:
            ratios.append(max(plan.objective, 1) / max(cost, 1))
            theirs, ratio = f"{cost:.0f}", f"{ratios[-1]:.2f}"
        rows.append((path.stem, plan.objective, plan.bound, f"{elapsed:.1f}", theirs, bound, ratio))
    header = "Shop", "pp1 cost", "Bound", "Seconds", "HiGHS cost", "Bound", "Ratio"
    print_table(f"pp1 with {seconds:g} s, and plain HiGHS with {6 * seconds:g} s", header, rows)
    if ratios:
        print(f"\nGeometric mean of {len(ratios)} ratios: {geometric_mean(ratios):.3f}")


def solve_plainly(path: Path, seconds: float) -> tuple[float | None, int | None]:
    """The cost and bound that HiGHS reaches on the firing-count model, with default settings."""
    shop = petriplan.load(path)
    assert isinstance(shop, petriplan.Shop) and shop.horizon is not None
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": float(seconds)}.items():
        highs.setOptionValue(name, value)
    positions: dict[str, Any] = {product.name: product.stock for product in shop.products}
    for period in range(shop.periods):
        loads: dict[str, list[Any]] = {}
        for product in shop.products:
            made = _add_firings(highs, product, loads)
            stock = highs.addVariable(obj=float(product.holding_cost))
            backlog = highs.addVariable(obj=float(product.backlog_cost))
            highs.addConstr(
                stock - backlog == positions[product.name] + made - product.demand[period]
            )
            positions[product.name] = stock - backlog
        for machine, terms in loads.items():
            highs.addConstr(
                highs.qsum(terms) <= float(shop.horizon.usable_length * shop.units[machine])
            )
    highs.run()
    cost, bound = highs.getInfo().objective_function_value, highs.getInfo().mip_dual_bound
    return cost if math.isfinite(cost) else None, math.ceil(bound - 1e-6) if math.isfinite(
        bound
    ) else None


def _add_firings(highs: Any, product: petriplan.Product, loads: dict[str, list[Any]]) -> Any:
    """Add one period's firing counts with balanced buffers, and return the units finished."""
    net = product.rpes.net
    count = {transition.name: highs.addIntegral() for transition in net.transitions}
    for place in net.places:
        given = highs.qsum(t.gives[place.name] * count[t.name] for t in net.producers[place.name])
        taken = highs.qsum(t.takes[place.name] * count[t.name] for t in net.consumers[place.name])
        highs.addConstr(given == taken)
    for t in net.transitions:
        if t.machine is not None:
            loads.setdefault(t.machine, []).append(float(t.duration) * count[t.name])
    return highs.qsum(count[t.name] for t in product.rpes.sinks)
