"""A cycle result as tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich.console import Console

from petriplan._model.cycle_result import CycleResult
from petriplan._model.values import Exact, rounded
from petriplan.cli.terminal import cell, plain_table

_ROWS = 40
_NAMES = 16


def show_cycle(out: Console, cycle: CycleResult) -> None:
    """Print the cycle time, the pallets or the marking, the repeating schedule and the curve."""
    what = "Cards" if cycle.cards else "Pallets" if cycle.mix else "Weighted tokens"
    table = plain_table("Cycle", ("", ""), _facts(cycle, what.lower()), text_columns=2)
    table.show_header = False
    out.print(table, "")
    if cycle.pallets:
        _show_products(out, cycle, what)
        orders = [(machine, _names(order, ", ")) for machine, order in cycle.sequences.items()]
        _show(out, "Sequences", ("Machine", "Order"), orders, 2)
    else:
        marked = [(place, tokens) for place, tokens in cycle.marking.items() if tokens]
        _show(out, "Marking", ("Place", "Tokens"), marked, 1)
    title = f"Schedule, repeated every {cell(cycle.cycle_time)}"
    tasks = [(t.product, t.operation, t.machine or "-", t.start, t.end) for t in cycle.tasks]
    if cycle.mix:
        _show(out, title, ("Product", "Operation", "Machine", "Start", "End"), tasks, 3)
    else:
        _show(out, title, ("Transition", "Start", "End"), [(t[1], *t[3:]) for t in tasks], 1)
    steps = [(point.status, _time(point.cycle_time), point.objective) for point in cycle.curve]
    _show(out, f"{what} against cycle time", ("Status", "From cycle time", what), steps, 1)


def _facts(cycle: CycleResult, what: str) -> Iterator[tuple[str, object]]:
    yield "status", cycle.status
    yield "target", _time(cycle.target)
    yield "bottleneck", f"{cycle.bottleneck}, with a load of {_time(cycle.least_cycle_time)}"
    if cycle.cycle_time is None:
        return
    run = cycle.simulation
    yield "cycle time" + (" on the means" if run else ""), _time(cycle.cycle_time)
    if run:
        yield "mean cycle time", f"{run.mean:.5g} (95 % interval: {run.low:.5g} to {run.high:.5g})"
        yield "bounds on the mean", f"{run.lower_bound:.5g} to {run.upper_bound:.5g}"
    yield what, cycle.objective
    yield "bound", cycle.bound
    yield "critical circuit", _names(cycle.critical_circuit, " -> ")


def _show_products(out: Console, cycle: CycleResult, what: str) -> None:
    stations = list(dict.fromkeys(name for cards in cycle.cards.values() for name in cards))
    stations = stations if len(stations) <= _NAMES else []
    rows = [
        (product, cycle.mix[product], count, *(cycle.cards[product].get(s, 0) for s in stations))
        for product, count in cycle.pallets.items()
    ]
    header = ("Product", "Units per cycle", what, *(f"At {station}" for station in stations))
    _show(out, what, header, rows, 1)


def _show(
    out: Console, title: str, header: Sequence[str], rows: Sequence[Sequence[object]], texts: int
) -> None:
    if rows:
        out.print(plain_table(title, header, rows[:_ROWS], text_columns=texts))
        if len(rows) > _ROWS:
            out.print(f"... and {len(rows) - _ROWS} more; --json has them all.")
        out.print()


def _names(names: Sequence[str], joint: str) -> str:
    more = [f"... ({len(names)} in all)"] if len(names) > _NAMES else []
    return joint.join([*names[:_NAMES], *more])


def _time(time: Exact | None) -> str:
    """A time, with its fraction where no decimal equals it."""
    return cell(time) if time is None or rounded(time) == time else f"{cell(time)} ({time})"
