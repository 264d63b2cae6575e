"""One call to a marking optimiser, worked out into a verified result."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from attrs import evolve, frozen

from petriplan._errors import VerificationError
from petriplan._model.cycle_result import CycleResult
from petriplan._model.shop import Model, Shop
from petriplan._model.values import Exact, exact
from petriplan._plugins.calls import blaming
from petriplan._plugins.context import Context
from petriplan._plugins.loaded import Loaded
from petriplan._plugins.records import RANDOM_DURATIONS, Analyzer
from petriplan._verify.cycle import check_cycle, check_tokens
from petriplan.cyclic.account import cards_of, pallets_of, tasks_of
from petriplan.cyclic.layout import lay_out
from petriplan.cyclic.problem import Marking, MarkingProblem
from petriplan.cyclic.token_game import folded, replay


@frozen
class Optimiser:
    """The study's optimiser, on one model.

    Attributes:
        weights: Those that the study gives.
        unhurried: A context with no deadline, since even a late answer is checked.
    """

    loaded: Loaded
    model: Model
    weights: Mapping[str, Exact]
    unhurried: Context

    @property
    def simulates(self) -> bool:
        """Whether it works on random durations, not on their means."""
        return RANDOM_DURATIONS in self.loaded.plugin.supports

    def solve(self, problem: MarkingProblem, context: Context) -> CycleResult:
        """The optimiser's marking, with all that follows from it."""
        answer = self.loaded(problem, context)
        if not isinstance(answer, Marking):
            raise self.loaded.wrong(f"it returned {type(answer).__name__}, not a Marking")
        bottleneck, least = problem.graph.bottleneck
        layout = lay_out(self.model) if isinstance(self.model, Shop) else None
        with blaming(self.loaded.plugin):
            cycle = CycleResult(
                status="unknown",
                target=problem.target,
                bound=None if answer.bound is None else exact(answer.bound),
                bottleneck=bottleneck,
                least_cycle_time=least,
                mix=layout.counts if layout else {},
                sequences=layout.sequences() if layout else {},
                weights=self.weights,
            )
            if answer.tokens is None:
                return cycle
            try:
                cycle = self._completed(cycle, problem, check_tokens(problem.graph, answer.tokens))
                if answer.simulation:  # A mean is an estimate, so it proves nothing.
                    cycle = evolve(cycle, status="feasible", simulation=answer.simulation)
                check_cycle(problem.graph, cycle)
            except VerificationError as error:
                raise self.loaded.wrong(error) from None
        return cycle

    def _completed(
        self, cycle: CycleResult, problem: MarkingProblem, tokens: tuple[int, ...]
    ) -> CycleResult:
        graph, brief = problem.graph, {"max_circuits": 1, "max_firings": 0}
        found = self.unhurried.call(Analyzer, "cycle-time", evolve(graph, tokens=tokens), brief)
        cycle_time = exact(Fraction(found["exact"]))
        starts = replay(graph, tokens, cycle_time).starts
        if graph.pallets and cycle_time:
            tokens = folded(graph, tokens, starts, cycle_time)
            starts = tuple(exact(start % cycle_time) for start in starts)
        objective = problem.objective(tokens)
        return evolve(
            cycle,
            status="optimal" if cycle.bound == objective else "feasible",
            cycle_time=cycle_time,
            objective=objective,
            pallets=pallets_of(graph, tokens),
            cards=cards_of(graph, tokens),
            marking=dict(zip(graph.net.place_index, tokens, strict=True)),
            critical_circuit=tuple(found["critical_circuits"][0]["transitions"]),
            starts=dict(zip(graph.net.transition_index, starts, strict=True)),
            tasks=tasks_of(graph, starts),
        )
