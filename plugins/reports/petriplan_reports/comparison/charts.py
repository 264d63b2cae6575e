"""The charts of a comparison."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from petriplan_reports import palette
from petriplan_reports.blocks import Block, Chart
from petriplan_reports.comparison.measures import INVESTMENT, Measure, Run, having, label, works
from petriplan_reports.figures import Figure, Series, heatmap, points, ranking, scatter
from petriplan_reports.text import chart_text

_MOST_BARS = 40
_MOST_MACHINES = 40
_MOST_NAMED = 12
_LABEL = 60
_OVERRUNS = "A period overruns"


def measure_chart(runs: Sequence[Run], measure: Measure) -> Chart:
    """A bar for each run; or, for a large study, a point."""
    runs = having(runs, measure)
    if len(runs) > _MOST_BARS:
        traces = [_points(group, None, measure, *look) for group, *look in _groups(runs)]
        figure = scatter(traces, x_title="Run", y_title=measure.title)
        figure["layout"]["yaxis"] |= {"tickformat": ".0%"} if measure.share else {}
        return Chart(measure.meaning, figure)
    series = Series(measure.title, [run[measure.key] for run in runs], hover=_hover(runs, measure))
    figure = ranking([label(run) for run in runs], [series], shares=measure.share)
    colours = {run["run"]: colour for group, _, colour in _groups(runs) for run in group}
    figure["data"][0]["marker"] = {"color": [colours[run["run"]] for run in runs]}
    figure["data"][0]["text"] = [
        measure.text(run[measure.key]) + ("" if works(run) else " ✕") for run in runs
    ]
    key = "; green runs are unbeaten for their price" if palette.GREEN in colours.values() else ""
    return Chart(measure.meaning + key, _with_long_labels(figure, runs))


def machine_blocks(runs: Sequence[Run]) -> Iterator[Block]:
    """Each machine's utilisation in each run, where the runs share their machines."""
    runs = [run for run in runs if run["machine_utilisation"]]
    if not runs or len(runs) > _MOST_BARS:
        return
    shares = [run["machine_utilisation"] for run in runs]
    common = [machine for machine in shares[0] if all(machine in own for own in shares)]
    busiest = sorted(common, key=lambda machine: -max(own[machine] for own in shares))
    if machines := [machine for machine in common if machine in busiest[:_MOST_MACHINES]]:
        rows = []
        for run, own in zip(runs, shares, strict=True):
            hover = [f"{label(run)}, {machine}: {own[machine]:.1%}" for machine in machines]
            rows.append(Series(label(run), [own[machine] for machine in machines], hover=hover))
        yield Chart("By machine", _with_long_labels(heatmap(machines, rows), runs))


def front_chart(runs: Sequence[Run], cost: Measure) -> Chart:
    """Investment against running cost, with the unbeaten designs marked."""
    traces = []
    for group, name, colour in _groups(having(runs, cost)):
        trace = _points(group, INVESTMENT, cost, name, colour)
        if colour == palette.GREEN:
            trace["marker"] |= {"symbol": "diamond", "size": 13}
        if len(runs) <= _MOST_BARS or (colour == palette.GREEN and len(group) <= _MOST_NAMED):
            trace |= {"mode": "markers+text", "text": _numbers(group, cost), "cliponaxis": False}
            trace |= {"textposition": "middle right"}
        traces.append(trace)
    figure = scatter(traces, x_title=INVESTMENT.title, y_title=cost.title, height=320)
    figure["layout"]["showlegend"] = True
    return Chart("", figure)


def _groups(runs: Sequence[Run]) -> Iterator[tuple[list[Run], str, str]]:
    """The runs by their standing, each group with its name and colour."""
    others = "Beaten" if any(run["on_front"] for run in runs) else "Runs"
    groups = (
        ([run for run in runs if works(run) and not run["on_front"]], others, palette.BLUE),
        ([run for run in runs if not works(run)], _OVERRUNS, palette.GREY),
        ([run for run in runs if run["on_front"]], "Unbeaten", palette.GREEN),
    )
    return (group for group in groups if group[0])


def _points(runs: Sequence[Run], x: Measure | None, y: Measure, name: str, colour: str) -> Figure:
    hover = _hover(runs, *filter(None, (x, y)))
    series = Series(name, [run[y.key] for run in runs], colour, hover)
    return points([run[x.key if x else "run"] for run in runs], series)


def _numbers(runs: Sequence[Run], cost: Measure) -> list[str]:
    """Runs that fall on one point share the label of the first."""
    spots: dict[tuple[float, float], list[int]] = {}
    for run in runs:
        spots.setdefault((run["investment"], run[cost.key]), []).append(run["run"])
    texts = {first: ", ".join(map(str, (first, *rest))) for first, *rest in spots.values()}
    return [texts.get(run["run"], "") for run in runs]


def _hover(runs: Sequence[Run], *measures: Measure) -> list[str]:
    return [
        "; ".join([label(run), *(f"{m.title.lower()} {m.text(run[m.key])}" for m in measures)])
        for run in runs
    ]


def _with_long_labels(figure: Figure, runs: Sequence[Run]) -> Figure:
    figure["layout"]["yaxis"]["ticktext"] = [chart_text(label(run), _LABEL) for run in runs]
    return figure
