"""The marking stage, for cyclic systems."""

from __future__ import annotations

from fractions import Fraction

from attrs import evolve

from petriplan._errors import InputError, located
from petriplan._model.cycle_result import CycleResult
from petriplan._model.shop import Model, Shop
from petriplan._model.study import DEFAULT_MARKING, Stage
from petriplan._model.values import Exact, number_text, rounded
from petriplan._pipeline.marking_curve import pallet_curve
from petriplan._pipeline.marking_request import COMMON_KEYS, Request, read_request
from petriplan._pipeline.marking_sequences import choose_sequences
from petriplan._pipeline.marking_step import Optimiser
from petriplan._pipeline.state import Run
from petriplan._plugins.context import Context
from petriplan._plugins.loaded import Loaded
from petriplan._plugins.records import RANDOM_DURATIONS, Analyzer, MarkingOptimiser
from petriplan.cyclic.account import place_weights
from petriplan.cyclic.graph import EventGraph
from petriplan.cyclic.models import event_graph
from petriplan.cyclic.problem import MarkingProblem, ample_marking
from petriplan.cyclic.token_game import empty_circuit
from petriplan.documents.cycle_result import mean_cycle_time_at
from petriplan.documents.node import Node

_RANDOM_MARGIN = Fraction(11, 10)
_NOTICEABLE = Fraction(103, 100)
_PLENTY = 64


def run_marking(run: Run) -> None:
    """Find the least marking with the study's optimiser, verify it, and keep it in the result."""
    stage = run.study.marking or Stage(DEFAULT_MARKING)
    own = {key: value for key, value in stage.options.items() if key not in COMMON_KEYS}
    loaded = run.load(MarkingOptimiser, evolve(stage, options=own), "marking")
    with located(file=run.study.model or "model"):
        graph = _checked_graph(run.model, run.context)
    with located("marking", file=run.study.file):
        request = read_request(stage.options)
        place_weights(graph, request.weights)
    run.record("marking", request.settings())

    with run.stage("marking", loaded, run.limit(stage, loaded)) as context:
        target = request.target or _default_target(graph, loaded, context)
        bottleneck, least = graph.bottleneck
        if target >= least:
            _optimise(run, loaded, graph, evolve(request, target=target), context)
            return
        context.note(_why_not(graph, target))
        refusal = CycleResult(status="infeasible", target=target)
        run.keep(cycle=evolve(refusal, bottleneck=bottleneck, least_cycle_time=least))


def _optimise(
    run: Run, loaded: Loaded, graph: EventGraph, request: Request, context: Context
) -> None:
    assert request.target is not None
    sequenced = choose_sequences(run.model, graph, request.target, context)
    graph = sequenced.graph
    weights = place_weights(graph, request.weights)
    problem = MarkingProblem(graph=graph, target=request.target, weights=weights)
    if transition := problem.unbalanced():
        context.note(
            f"The weights are not a P-invariant: firing {transition} changes their sum. "
            "The objective is that of the initial marking."
        )
    optimiser = Optimiser(loaded, sequenced.model, request.weights, run.context)
    share = 0.3 if request.curve else 0.9 if graph.random and not optimiser.simulates else 1
    cycle = optimiser.solve(problem, context.within(share * context.remaining()))
    run.keep(cycle=(stated := sequenced.qualified(cycle, context)))
    if cycle.cycle_time is None:
        return
    if graph.random and cycle.simulation is None and not context.should_stop():
        marked = evolve(graph, tokens=tuple(cycle.marking.values()))
        found = context.call(Analyzer, "mean-cycle-time", marked)
        if found["mean"] is not None:
            run.keep(cycle=(stated := evolve(stated, simulation=mean_cycle_time_at(Node(found)))))
    if request.curve:
        run.keep(cycle=evolve(stated, curve=pallet_curve(optimiser, problem, cycle, context)))


def _checked_graph(model: Model, context: Context) -> EventGraph:
    graph = event_graph(model)
    for machine in graph.loose_machines:
        cause = f"several transitions use machine {machine!r}, but no one circuit joins them"
        raise InputError(f"{cause}; add it, or write the system as a shop with a [cycle] table")
    if circuit := empty_circuit(graph, graph.tokens):
        cause = f"no token is on {graph.describe(circuit)}"
        context.note(f"The model's own marking, which is not used, deadlocks: {cause}.")
    if isinstance(model, Shop) and model.cycle is None:
        context.note("The shop has no [cycle] table, so a cycle makes one unit of each product.")
    return graph


def _default_target(graph: EventGraph, loaded: Loaded, context: Context) -> Exact:
    least = graph.bottleneck[1]
    if not least:
        raise InputError("no transition takes any time, so there is no bottleneck; give --target")
    if not graph.random or RANDOM_DURATIONS not in loaded.plugin.supports:
        return least
    floor = f"the bottleneck's load of {number_text(least)}"
    if (mean := _best_mean(graph, context)) > least * _NOTICEABLE:
        least, floor = mean, f"about {number_text(mean)} however many tokens there are"
    context.note(
        f"Random durations keep the mean cycle time above {floor}, so the target is 10 % more. "
        "--target sets another."
    )
    return rounded(least * _RANDOM_MARGIN)


def _best_mean(graph: EventGraph, context: Context) -> Exact:
    """The mean with tokens to spare, where a machine's units hold each other up; or else 0."""
    if all(circuit.units == 1 for circuit in graph.machines):
        return 0
    fixed = {place for circuit in graph.machines for place in circuit.places}
    ample = ample_marking(graph, graph.bottleneck[1])
    tokens = tuple(count + _PLENTY * (place not in fixed) for place, count in enumerate(ample))
    marked = evolve(graph, tokens=tokens)
    mean = context.call(Analyzer, "mean-cycle-time", marked, {"bounds": False})["mean"]
    return Fraction(f"{mean or 0:.3g}")


def _why_not(graph: EventGraph, target: Exact) -> str:
    name, least = graph.bottleneck
    opening = f"No marking reaches a cycle time of {number_text(target)}"
    for circuit in graph.machines:
        if circuit.machine == name and graph.lag(circuit.places) == least * circuit.units:
            unit = " on each of its units" if circuit.units > 1 else ""
            return (
                f"{opening}: the bottleneck, machine {name}, has a load of {number_text(least)}"
                f"{unit} in each cycle, however many pallets there are."
            )
    hint = " A multiple of the mix would share it out." if graph.pallets else ""
    return (
        f"{opening}: the bottleneck, {name}, lasts {number_text(least)} and never overlaps "
        f"itself.{hint}"
    )
