"""A plan as tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich.console import Console
from rich.text import Text

from petriplan._model.plan import PeriodPlan, Plan
from petriplan._model.product import Product
from petriplan._model.shop import Shop
from petriplan.cli.terminal import cell, plain_table

_ROWS = 30
_PERIODS = 8


def show_plan(out: Console, shop: Shop, plan: Plan) -> None:
    """Print the plan's value, what it makes, and how it loads the machines."""
    out.print(Text(_headline(plan), "bold"), "", sep="\n")
    if plan.shortfall:
        out.print(plain_table("Time lacking", ("Machine", "Short by"), plan.shortfall.items()), "")
    if not plan.periods:
        return
    periods = plan.periods[:_PERIODS]
    products, machines = list(shop.products), list(shop.units)
    # Where a table is cut, the rows that matter most come first.
    if len(products) > _ROWS:
        products.sort(key=lambda p: -sum(t.stock[p.name] + t.backlog[p.name] for t in periods))
    if len(machines) > _ROWS:
        machines.sort(key=lambda m: -sum(period.utilisation[m] for period in periods))
    production = [(p.name, *(_made(p, period) for period in periods)) for p in products]
    _show(out, "Units made / demand (+ stock, - backlog)", "Product", production, periods)
    loads = [(machine, *(_load(machine, period) for period in periods)) for machine in machines]
    _show(out, "Load and share of usable time (* bottleneck)", "Machine", loads, periods)
    if values := _time_values(machines, periods):
        title = "What one more unit of time saves (linear relaxation)"
        _show(out, title, "Machine", values, periods)
    if 0 < len(operations := list(_operations(periods))) <= _ROWS:
        _show(out, "Times that each operation is done", "Operation", operations, periods)
    if len(plan.periods) > _PERIODS:
        out.print(f"Periods after {_PERIODS} are not shown; --out or --json has them all.\n")


def _headline(plan: Plan) -> str:
    if plan.objective is None:
        return "No plan exists." if plan.status == "infeasible" else "No plan was found."
    headline = f"Plan: {plan.criterion} {cell(plan.objective)}"
    split = f"holding {cell(plan.holding_cost)}, backlog {cell(plan.backlog_cost)}"
    headline += f" ({split})" if plan.criterion == "cost" else f" (costs: {split})"
    if plan.status == "optimal":
        return f"{headline}, proven optimal."
    bound = "no bound is known" if plan.bound is None else f"the bound is {cell(plan.bound)}"
    return f"{headline}, feasible; {bound}."


def _show(
    out: Console,
    title: str,
    kind: str,
    rows: Sequence[Sequence[object]],
    periods: Sequence[PeriodPlan],
) -> None:
    header = (kind, *(f"Period {period.period}" for period in periods))
    out.print(plain_table(title, header, rows[:_ROWS]))
    if len(rows) > _ROWS:
        out.print(f"... and {len(rows) - _ROWS} more; --out or --json has them all.")
    out.print()


def _made(product: Product, period: PeriodPlan) -> str:
    text = f"{period.production[product.name]} / {product.demand[period.period - 1]}"
    position = period.stock[product.name] - period.backlog[product.name]
    return f"({position:+}) {text}" if position else text


def _load(machine: str, period: PeriodPlan) -> str:
    star = "* " if machine in period.bottlenecks else ""
    return f"{star}{cell(period.loads[machine])} {period.utilisation[machine]:4.0%}"


def _operations(periods: Sequence[PeriodPlan]) -> Iterator[tuple[object, ...]]:
    counts: dict[str, dict[str, list[int]]] = {}
    for index, period in enumerate(periods):
        for firing in period.firings:
            label = firing.operation + (f" on {firing.machine}" if firing.machine else "")
            row = counts.setdefault(firing.product, {}).setdefault(label, [0] * len(periods))
            row[index] += firing.count
    for product, rows in counts.items():
        yield from ((f"{product} {label}", *row) for label, row in rows.items())


def _time_values(machines: Sequence[str], periods: Sequence[PeriodPlan]) -> list[tuple[str, ...]]:
    """A row for each machine whose time is worth something."""
    rows = {m: [period.time_values.get(m, 0.0) for period in periods] for m in machines}
    return [
        (machine, *(f"{float(f'{value:.3g}'):g}" if value > 1e-6 else "-" for value in values))
        for machine, values in rows.items()
        if max(values) > 1e-6
    ]
