"""Results to report on, made with no solver, and what their pages say."""

import html
import json
import re

from attrs import frozen

import petriplan
from petriplan import Firing, Registry
from petriplan.documents import read_shop
from petriplan.plugin import Context, PlanningProblem, Report, Scheduler, Simulation, hookimpl


def first_ready(workload, options, context):
    simulation = Simulation(workload)
    while not simulation.done:
        if ready := simulation.ready():
            simulation.start(ready[0])
        else:
            simulation.advance()
    return simulation.schedule()


@frozen
class _Hooks:
    @hookimpl
    def petriplan_schedulers(self):
        supports = ("timed-places",)
        yield Scheduler(name="first-ready", summary="A test.", supports=supports, run=first_ready)


REGISTRY = Registry()
REGISTRY.register(_Hooks(), "tests")


def line(*steps, **keys):
    """A product whose operations a, b, ... are each a machine and a duration."""
    operations = [{"name": chr(97 + i), "on": {m: time}} for i, (m, time) in enumerate(steps)]
    return {"operations": operations, **keys}


def shop_of(products, length=None, **keys):
    horizon = {"horizon": {"period_length": length}} if length else {}
    return read_shop({"products": products, **horizon, **keys})


def plan_of(shop, made, **keys):
    """The plan that makes the listed units of each product in each period."""
    firings = [
        [
            Firing(
                product.name, operation.name, next(iter(operation.on)), made[product.name][index]
            )
            for product in shop.products
            for operation in product.operations
        ]
        for index in range(shop.periods)
    ]
    lengths = (shop.horizon.usable_length,) * shop.periods
    return PlanningProblem(shop=shop, usable_lengths=lengths, schedule=None).plan(firings, **keys)


def scheduled(shop, plan=None, **keys):
    return petriplan.schedule(shop, "first-ready", plan=plan, registry=REGISTRY, **keys)


def report(result, registry=None, **options):
    return Context(registry=registry).call(Report, "html", result, options)["report.html"]


def words(page):
    """The text of a page, without its scripts and styles."""
    body = page[page.index("<body>") : page.index("</main>")]
    body = re.sub(r"<script.*?</script>", "", body, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def headings(page):
    return re.findall("<h2>(.*?)</h2>", page[: page.index("</main>")])


def figures(page):
    return list(map(json.loads, re.findall('<script type="application/json">(.*?)</script>', page)))
