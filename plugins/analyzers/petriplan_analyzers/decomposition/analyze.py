"""The findings of ``decomposition``, product by product."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from attrs import define

from petriplan import Exact, InputError, Model, Net, Product, Transition
from petriplan.plugin import Context, exact
from petriplan_analyzers.decomposition import Options
from petriplan_analyzers.decomposition.routes import Pattern, Route, SearchStopped, Steps
from petriplan_analyzers.decomposition.subnets import maximal_subnets

_SEARCHED_SUBNETS = 200_000
"""The most subnets looked at for one product, which bounds the search's memory."""


@define
class _Survey:
    """What is known of one product's routes. None stands for not known."""

    product: Product
    steps: Steps
    patterns: Iterator[Pattern]
    count: int | None
    uncovered: list[Transition] | None


def analyze(model: Model, options: Options, context: Context) -> dict[str, Any]:
    """Count and list the routes of each product, and find what they leave uncovered."""
    surveys = [_survey(product, context) for product in _products(model)]
    shares = _shares([survey.count for survey in surveys], options.max_routes)
    routes = [
        document
        for survey, share in zip(surveys, shares, strict=True)
        for document in _route_documents(survey, share)
    ]
    subnets: list[dict[str, Any]] = []
    subnets_cut = False
    for survey, share in zip(surveys, shares, strict=True):
        # Subnets can outnumber routes only where some of them are not consistent.
        room = max(share, options.max_routes // len(surveys))
        found, complete = maximal_subnets(survey.product.rpes, room, context.should_stop)
        subnets += [_subnet_document(survey.product, subnet) for subnet in found]
        subnets_cut |= not complete
    counts = {survey.product.name: survey.count for survey in surveys}
    routes_cut = None in counts.values() or len(routes) < sum(filter(None, counts.values()))
    uncovered = _uncovered_documents(surveys)
    _explain(context, counts, uncovered)
    if routes_cut and None not in counts.values():
        context.note(_cut_note(len(routes), sum(filter(None, counts.values())), options))
    settled = all(survey.uncovered is not None for survey in surveys)
    covered = not any(survey.uncovered for survey in surveys)
    return {
        "decomposable": None if covered and not settled else covered,
        "uncovered": uncovered,
        "route_counts": counts,
        "routes_cut": routes_cut,
        "routes": routes,
        "subnets_cut": subnets_cut,
        "subnets": subnets,
    }


def _products(model: Model) -> Sequence[Product]:
    if not isinstance(model, Net):
        return model.products
    try:
        return [Product(model.name or "net", net=model)]
    except InputError as error:
        cause = f"decomposition needs an RPES with no circuit: {error.cause}"
        raise InputError(cause, key=error.key[1:]) from None


def _survey(product: Product, context: Context) -> _Survey:
    steps = Steps(product.rpes)
    if (count := steps.count_if_tree()) is not None:
        return _Survey(product, steps, steps.patterns(context.should_stop), count, [])
    budget = iter(range(_SEARCHED_SUBNETS))
    patterns: list[Pattern] = []
    try:
        patterns.extend(steps.patterns(lambda: next(budget, None) is None or context.should_stop()))
        count = sum(map(steps.size, patterns))
    except SearchStopped:
        pass
    covered = {step for pattern in patterns for step in pattern}
    left = [t for step, choices in steps.choices.items() if step not in covered for t in choices]
    return _Survey(product, steps, iter(patterns), count, None if left and count is None else left)


def _shares(counts: Sequence[int | None], total: int) -> list[int]:
    """Deal `total` evenly, giving no product more than it has."""
    wanted = [total if count is None else count for count in counts]
    shares = [0] * len(wanted)
    for done, index in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        shares[index] = min(wanted[index], total // (len(wanted) - done))
        total -= shares[index]
    return shares


def _route_documents(survey: _Survey, limit: int) -> Iterator[dict[str, Any]]:
    routes = (route for pattern in survey.patterns for route in survey.steps.routes(pattern))
    try:
        for number, route in enumerate(islice(routes, limit), 1):
            yield _route_document(survey.product.name, number, route)
    except SearchStopped:
        return


def _route_document(product: str, number: int, route: Route) -> dict[str, Any]:
    loads: dict[str, Exact] = {}
    for transition, count in route:
        if (machine := transition.machine) is not None:
            loads[machine] = exact(loads.get(machine, 0) + count * transition.duration)
    return {
        "name": f"{product}/{number}",
        "product": product,
        "units": sum(count for transition, count in route if not transition.gives),
        "firings": [
            {"product": product, "operation": t.operation, "machine": t.machine, "count": count}
            for t, count in route
            if t.operation is not None
        ],
        "loads": loads,
    }


def _subnet_document(product: Product, subnet: frozenset[str]) -> dict[str, Any]:
    names = [t.name for t in product.rpes.net.transitions if t.name in subnet]
    return {"product": product.name, "transitions": names}


def _uncovered_documents(surveys: Sequence[_Survey]) -> list[dict[str, str]]:
    pairs = dict.fromkeys(
        (survey.product.name, transition.operation)
        for survey in surveys
        for transition in survey.uncovered or ()
    )
    return [{"product": product, "operation": name} for product, name in pairs if name is not None]


def _explain(
    context: Context, counts: dict[str, int | None], uncovered: Sequence[dict[str, str]]
) -> None:
    if uncovered:
        names = ", ".join(f"{item['product']}/{item['operation']}" for item in uncovered[:20])
        more = f" and {len(uncovered) - 20} more" if uncovered[20:] else ""
        context.note(f"The net is not decomposable: no route covers {names}{more}.")
    if unknown := [name for name, count in counts.items() if count is None]:
        context.note(f"The search for routes was stopped early for {', '.join(unknown[:20])}.")


def _cut_note(listed: int, total: int, options: Options) -> str:
    shown = f"{total:,}" if total < 10**18 else "more than 10^18"
    why = "see max_routes" if listed == options.max_routes else "the search was stopped"
    return f"The list of routes is cut: it has {listed:,} of {shown} ({why})."
