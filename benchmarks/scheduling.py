"""The schedulers on published job shops and on generated shops, beside PyJobShop."""

from __future__ import annotations

import argparse
import csv
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

import petriplan
from benchmarks.common import arguments, data_folder, hardware, print_table
from benchmarks.scheduling_peer import peer_makespan
from benchmarks.scheduling_scale import MOVE_HEADER, largest_shop, move_rows
from petriplan import Exact, Plan, Shop

SECONDS = 10
CORES = 2
CLASSES = {
    "ta01-ta50": [f"ta{n:02}" for n in range(1, 51)],
    "ta51-ta80": [f"ta{n:02}" for n in range(51, 81)],
    "mk01-mk10": [f"mk{n:02}" for n in range(1, 11)],
    "01a-18a": [f"{n:02}a" for n in range(1, 19)],
}
PARTS = (*CLASSES, "sprint", "shops", "scale", "schedulers")

Rows = Iterator[Sequence[object]]


class Published:
    """The job shops of the data folder, and their best known makespans."""

    def __init__(self, folder: Path) -> None:
        self.files = {
            file.stem: file for kind in ("jsp", "fjsp") for file in (folder / kind).iterdir()
        }
        with (folder / "bounds.csv").open() as stream:
            self.best = {row["name"]: int(row["upper"]) for row in csv.DictReader(stream)}

    def shop(self, name: str) -> Shop:
        """One instance."""
        shop = petriplan.load(self.files[name])
        assert isinstance(shop, Shop)
        return shop


def solve(
    shop: Shop, seconds: float, use: str = "critical-path", plan: Plan | None = None
) -> tuple[Exact, Exact, float]:
    """The verified makespan of the first period, its bound, and the seconds taken."""
    result = petriplan.schedule(shop, use, plan=plan, period=1, time_limit=seconds, workers=CORES)
    (schedule,) = result.schedules
    assert schedule.makespan is not None and schedule.bound is not None
    return schedule.makespan, schedule.bound, result.seconds["scheduling"]


def gap(value: Exact, reference: Exact) -> float:
    """How far above the reference a value is, in percent."""
    return float(100 * (value / reference - 1))


def class_rows(published: Published, names: Sequence[str]) -> Rows:
    """The gap on each instance of a class, and their mean."""
    gaps = []
    for name in names:
        makespan, _, seconds = solve(published.shop(name), SECONDS)
        gaps.append(gap(makespan, published.best[name]))
        yield name, published.best[name], makespan, f"{gaps[-1]:.2f}%", f"{seconds:.1f}"
    yield "mean", "", "", f"{mean(gaps):.3f}%", ""


def sprint_rows(published: Published, names: Sequence[str]) -> Rows:
    """One second against the peer's thirty."""
    for name in names:
        shop = published.shop(name)
        ours, theirs = solve(shop, 1)[0], peer_makespan(shop, None, 30, CORES)
        yield name, published.best[name], ours, theirs, theirs and f"{ours / theirs:.3f}"


def shop_rows(files: Sequence[Path]) -> Rows:
    """The first period of a plan by pp1, with the same time for both."""
    for file in files:
        shop = petriplan.load(file)
        plan = petriplan.plan(shop, time_limit=2, workers=CORES).plan
        assert isinstance(shop, Shop) and plan is not None
        first = plan.periods[0]
        load = max(load // shop.units[machine] for machine, load in first.loads.items())
        ours, bound, seconds = solve(shop, SECONDS, plan=plan)
        theirs = peer_makespan(shop, first.firings, SECONDS, CORES)
        waiting = "waiting" if any(product.wip for product in shop.products) else "empty"
        tasks = sum(firing.count for firing in first.firings)
        above = f"{gap(ours, load):.2f}%"
        yield (
            file.stem,
            waiting,
            tasks,
            load,
            bound,
            ours,
            above,
            f"{seconds:.1f}",
            theirs or "none",
        )


def scheduler_rows(published: Published, names: Sequence[str]) -> Rows:
    """Each scheduler's makespan and seconds; a star marks a proof."""
    for name in names:
        cells = []
        for use in ("critical-path", "annealing", "branch-and-bound", "cp-sat"):
            makespan, bound, seconds = solve(published.shop(name), SECONDS, use)
            cells.append(f"{makespan}{'*' if makespan == bound else ''} ({seconds:.1f} s)")
        yield name, published.best[name], *cells


def run_part(part: str, options: argparse.Namespace) -> None:
    """Print the table of one part."""
    folder, quick = data_folder(options), options.quick
    published = Published(folder)
    if part in CLASSES:
        names = [name for name in CLASSES[part] if name in published.files]
        header = ["Instance", "Best known", "Makespan", "Gap", "Seconds"]
        print_table(part, header, class_rows(published, names[4::10] if quick else names))
    elif part == "sprint":
        names = ["ta21", "ta41", "mk10", "07a"][: 1 if quick else None]
        header = ["Instance", "Best known", "critical-path, 1 s", "PyJobShop, 30 s", "Ratio"]
        print_table("One second against thirty", header, sprint_rows(published, names))
    elif part == "shops":
        files = [
            file for file in sorted((folder / "shops").glob("*.toml")) if "600" not in file.name
        ]
        header = ["Shop", "Buffers", "Tasks", "Load", "Bound", "Makespan", "Above load", "Seconds"]
        print_table(
            "First periods", [*header, "PyJobShop"], shop_rows(files[1:3] if quick else files)
        )
    elif part == "scale":
        print_table("Cost per move", MOVE_HEADER, move_rows(quick))
        if not quick:
            print(largest_shop(folder / "shops" / "shop-600x100.toml"))
    else:
        names = ["ft06", "la03", "la04", "ft10", "mk01", "ta21"][: 2 if quick else None]
        header = [
            "Instance",
            "Best known",
            "critical-path",
            "annealing",
            "branch-and-bound",
            "cp-sat",
        ]
        print_table("The four schedulers", header, scheduler_rows(published, names))


def main() -> None:
    """Run the parts that were asked for."""
    options = arguments(__doc__, PARTS).parse_args()
    began = time.monotonic()
    print(f"{hardware()}; {SECONDS} s and {CORES} cores for each run, unless stated.")
    for part in options.only:
        run_part(part, options)
    print(f"\n{time.monotonic() - began:.0f} s in all.")


if __name__ == "__main__":
    main()
