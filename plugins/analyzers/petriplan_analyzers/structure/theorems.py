"""What Results II.14 to II.21 say of a net with source and sink transitions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import networkx as nx

from petriplan import Net
from petriplan_analyzers.structure.classes import has_sources_and_sinks, is_ordinary


class Conclusion(NamedTuple):
    """That a result of the thesis proves or refutes a property."""

    result: str
    property: str
    holds: bool
    because: str


def conclusions(
    net: Net, *, is_consistent: bool, is_decomposable: Callable[[], bool]
) -> Iterator[Conclusion]:
    """All that applies. The flags are false where they are not known to be true."""
    if not has_sources_and_sinks(net):
        return
    on_circuits = _on_circuits(net, set(net.place_index))
    if is_ordinary(net) and all(len(takers) == 1 for takers in net.consumers.values()):
        yield from _conflict_free(net, on_circuits, is_consistent)
    if on_circuits:
        return
    if is_consistent and is_decomposable():
        because = "a decomposable RPES"
        yield Conclusion("II.19", "consistent", True, because)
        yield Conclusion("II.20", "live", True, because)
        yield Conclusion("II.20", "reversible", True, because)
        yield Conclusion("II.21", "bounded_along_routes", True, because)
        return
    # The thesis derives Result II.20 from these two statements, which need less.
    yield Conclusion("II.20", "live", True, "an RPES with no circuit")
    if is_consistent:
        yield Conclusion("II.20", "reversible", True, "a consistent RPES with no circuit")


def _conflict_free(net: Net, on_circuits: list[str], is_consistent: bool) -> Iterator[Conclusion]:
    if fed := [place for place in on_circuits if len(net.producers[place]) > 1]:
        because = f"a conflict-free RPES with a circuit that gains tokens at {fed[0]!r}"
        yield Conclusion("II.14", "consistent", False, because)
    yield Conclusion("II.16", "structurally_bounded", False, "a conflict-free RPES")
    if not is_consistent:
        return
    if not on_circuits:
        because = "a consistent conflict-free RPES with no circuit"
        yield Conclusion("II.18", "live", True, because)
        yield Conclusion("II.18", "reversible", True, because)
    elif not _on_circuits(net, {place.name for place in net.places if not place.tokens}):
        because = "a consistent conflict-free RPES with a token on each circuit"
        yield Conclusion("II.15", "live", True, because)
        yield Conclusion("II.17", "reversible", True, because)


def _on_circuits(net: Net, places: set[str]) -> list[str]:
    """Those of `places` that lie on a circuit through them alone. Transitions go by number."""
    graph = nx.DiGraph()
    for index, transition in enumerate(net.transitions):
        graph.add_edges_from((place, index) for place in transition.takes if place in places)
        graph.add_edges_from((index, place) for place in transition.gives if place in places)
    cyclic = set().union(*(c for c in nx.strongly_connected_components(graph) if len(c) > 1))
    return [place for place in net.place_index if place in cyclic]
