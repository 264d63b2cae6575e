"""Cycle times beside the linear program on HiGHS, and each marking optimiser on cyclic shops."""

from __future__ import annotations

import random
import time
from collections.abc import Iterator, Sequence

import highspy
import numpy as np

import petriplan
from benchmarks.common import arguments, hardware, print_table
from petriplan import Net, Place, Shop, Transition
from petriplan.cyclic import EventGraph, event_graph
from petriplan.documents import read_shop
from petriplan.plugin import Analyzer, Context

OPTIMISERS = ("periodic", "circuits", "convex", "adjustment", "stochastic")
SHOPS = {50: (10, 5), 200: (20, 10), 1000: (50, 20)}
"""The products and machines for each number of operations."""


def random_graph(places: int, reach: int, seed: int = 1) -> Net:
    """A ring of transitions with two more places from each, to one at most `reach` away."""
    draw, size = random.Random(seed), places // 3
    takes: list[dict[str, int]] = [{} for _ in range(size)]
    gives: list[dict[str, int]] = [{} for _ in range(size)]
    made = []
    for index in range(places):
        tail = index % size
        head = (tail + (1 if index < size else draw.randint(-reach, reach))) % size
        made.append(Place(f"p{index}", draw.randint(int(head <= tail), 3), draw.randint(0, 1000)))
        gives[tail][f"p{index}"] = takes[head][f"p{index}"] = 1
    transitions = (
        Transition(f"t{t}", takes[t], gives[t], duration=draw.randint(1, 100)) for t in range(size)
    )
    return Net(tuple(made), tuple(transitions))


def linear_program(graph: EventGraph, method: str, seconds: float) -> tuple[float | None, float]:
    """The least period of Result II.4, and the seconds of HiGHS alone, without model building."""
    size, rows = len(graph.durations), len(graph.tails)
    columns = np.column_stack((graph.heads, graph.tails, np.full(rows, size)))
    values = np.column_stack((np.ones(rows), -np.ones(rows), graph.tokens))
    kept = values != 0
    kept[columns[:, 0] == columns[:, 1], :2] = False
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "solver": method, "time_limit": seconds}.items():
        highs.setOptionValue(name, value)
    highs.addVars(size, np.zeros(size), np.full(size, np.inf))
    highs.addCol(1, max(graph.durations), np.inf, 0, [], [])
    starts = np.cumsum(kept.sum(axis=1)) - kept.sum(axis=1)
    limits = np.array(graph.lags, float), np.full(rows, np.inf)
    highs.addRows(rows, *limits, kept.sum(), starts, columns[kept], values[kept])
    began = time.perf_counter()
    highs.run()
    spent = time.perf_counter() - began
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if solved else None, spent


def cycle_time_rows(places: int, seconds: float) -> Iterator[Sequence[object]]:
    """The whole analyzer, from the event graph to its findings, beside both methods of HiGHS."""
    Context().call(Analyzer, "cycle-time", random_graph(30_000, 50), {"max_firings": 0})
    for name, reach in (("anywhere", places // 3), ("within 50", 50)):
        graph = event_graph(random_graph(places, reach))
        began = time.perf_counter()
        found = Context().call(Analyzer, "cycle-time", graph, {"max_firings": 0})
        ours = time.perf_counter() - began
        peers = [linear_program(graph, method, seconds) for method in ("simplex", "ipm")]
        for value, _ in peers:
            if value is not None and abs(value / found["cycle_time"] - 1) > 1e-6:
                raise SystemExit(f"HiGHS finds {value}, and the analyzer {found['exact']}.")
        shown = [f"{'> ' * (value is None)}{spent:.1f}" for value, spent in peers]
        value, best = min(peers, key=lambda peer: peer[1])
        yield (
            name,
            found["exact"],
            f"{ours:.2f}",
            *shown,
            f"{'> ' * (value is None)}{best / ours:.0f}",
        )


def random_shop(
    operations: int, *, ordered: bool = True, laws: bool = False, seed: int = 1
) -> Shop:
    """One unit of each product, which visits all machines in a random order, for 1 to 99 each."""
    draw, (count, size) = random.Random(seed), SHOPS[operations]
    machines = [f"M{m}" for m in range(1, size + 1)]

    def duration() -> object:
        mean = draw.randint(1, 99)
        return {"law": "erlang", "mean": mean, "shape": 4} if laws else mean

    products = {
        f"P{p}": {
            "operations": [{"name": m, "on": {m: duration()}} for m in draw.sample(machines, size)]
        }
        for p in range(1, count + 1)
    }
    sequences = {machine: draw.sample(list(products), count) for machine in machines if ordered}
    cycle = {"mix": dict.fromkeys(products, 1), "sequences": sequences}
    return read_shop({"products": products, "cycle": cycle})


def optimiser_rows(sizes: Sequence[int], seconds: float) -> Iterator[Sequence[object]]:
    """Each optimiser on random sequences, then the default on sequences that it chooses."""
    for operations in sizes:
        runs = [(use, use, random_shop(operations, laws=use == "stochastic")) for use in OPTIMISERS]
        runs.append(
            ("periodic, sequences chosen", "periodic", random_shop(operations, ordered=False))
        )
        for label, use, shop in runs:
            result = petriplan.cycle(shop, use, time_limit=seconds, workers=1)
            if result.failures or result.cycle is None:
                raise SystemExit(f"{use}: {result.failures}")
            pallets, bound = result.cycle.objective, result.cycle.bound
            gap = f"{float((pallets - bound) / pallets):.0%}" if pallets and bound else "-"
            yield (
                operations,
                label,
                pallets or "none",
                bound,
                gap,
                f"{result.seconds['marking']:.2f}",
            )


def main() -> None:
    parser = arguments(__doc__, ("cycle-time", "optimisers"))
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solver")
    options = parser.parse_args()
    seconds = 2 if options.quick else options.time_limit
    print(hardware())
    if "cycle-time" in options.only:
        places = 30_000 if options.quick else 100_000
        header = (
            "Places lead",
            "Cycle time",
            "Analyzer (s)",
            "Simplex (s)",
            "Interior point (s)",
            "Ratio",
        )
        print_table(f"Cycle time of {places:,} places", header, cycle_time_rows(places, seconds))
    if "optimisers" in options.only:
        header = ("Operations", "Optimiser", "Pallets", "Bound", "Gap", "Seconds")
        rows = optimiser_rows([50] if options.quick else list(SHOPS), seconds)
        print_table(f"Fewest pallets, within {seconds:g} s", header, rows)


if __name__ == "__main__":
    main()
