"""The analyzer ``decomposition``: conflict-free subnets and routes (Savi 1994, IV.2.2)."""

from __future__ import annotations

from collections.abc import Iterator

from attrs import frozen

from petriplan.plugin import Analyzer, hookimpl, option


@frozen
class Options:
    """The options of ``decomposition``."""

    max_routes: int = option(
        2000, "The most routes, and subnets, to list. Counts are not cut.", least=0, most=10**6
    )


@hookimpl
def petriplan_analyzers() -> Iterator[Analyzer]:
    yield Analyzer(
        name="decomposition",
        summary="Conflict-free subnets, routes and their loads (Algorithms IV.1 and IV.2).",
        options=Options,
        run="petriplan_analyzers.decomposition.analyze:analyze",
        default_for=("shop",),
        time_limit=30,
    )
