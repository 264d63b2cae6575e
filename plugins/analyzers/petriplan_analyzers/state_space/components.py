"""The terminal components of a reachability graph: those that no firing leaves.

Every run can reach one. So a transition is live if it fires in each of them, and the home states
are the members of the only one, if there is only one.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from attrs import frozen

from petriplan.jit import helper, kernel
from petriplan.plugin import Context
from petriplan_analyzers.common import check_clock
from petriplan_analyzers.state_space.graph import Graph
from petriplan_analyzers.state_space.kernels import STORED
from petriplan_analyzers.state_space.packing import Array, Rules
from petriplan_analyzers.state_space.words import is_enabled

_WORK_PER_BATCH = 2_000_000
_SWEEPS = 16
_DEPTH, _VISITED, _OPEN, _MEMBERS, _TERMINALS = range(5)


@frozen
class Terminals:
    """What the terminal components show.

    Attributes:
        live: Whether each transition fires in all of them.
        home_states: The states that can be reached from every state.
    """

    live: Array
    home_states: Array


class _Search(NamedTuple):
    """Tarjan's depth-first search, which can be paused.

    Attributes:
        low: 0 for a state not yet seen; then the least visit number that it is known to reach;
            and below 0, the same for all its members, once its component is closed.
        path: For each state on the current path: itself, its visit number and its next edge.
        open: The visited states whose component is not closed yet.
        leaks: Whether a state has an edge to another component.
        members: The states of the terminal components, one component after another.
    """

    low: Array
    path: Array
    open: Array
    leaks: Array
    members: Array
    registers: Array


def terminals(graph: Graph, context: Context) -> Terminals:
    """Examine a finished graph, or raise `LimitReached`."""
    size, store = graph[STORED], graph.store
    if _is_plainly_reversible(graph, context):
        return Terminals(store.fired, np.arange(size, dtype=np.int32))
    search = _Search(
        low=np.zeros(size, np.int32),
        path=np.empty((size, 3), np.int32),
        open=np.empty(size, np.int32),
        leaks=np.zeros(size, np.bool_),
        members=np.empty(size, np.int32),
        registers=np.zeros(5, np.int64),
    )
    while not _search(search, store.offsets, store.edges, _WORK_PER_BATCH):
        check_clock(context)
    members, count = search.members[: search.registers[_MEMBERS]], search.registers[_TERMINALS]
    last_seen, seen_in = np.zeros((2, len(store.fired)), np.int64)
    step = 1 + _WORK_PER_BATCH // (1 + len(store.fired))
    for start in range(0, len(members), step):
        check_clock(context)
        part = members[start : start + step]
        _count_components(graph.rules, store.states, part, search.low, last_seen, seen_in)
    return Terminals(seen_in == count, members if count == 1 else members[:0])


def _is_plainly_reversible(graph: Graph, context: Context) -> bool:
    """Whether a few sweeps show a way back from every state.

    They read the edges in order, which is several times quicker than a depth-first search.
    """
    size, store = graph[STORED], graph.store
    returns = np.zeros(size, np.bool_)
    returns[0] = True
    step = 1 + _WORK_PER_BATCH // (1 + len(store.fired))
    for sweep in range(_SWEEPS):
        pending = np.flatnonzero(~returns)[:: -1 if sweep % 2 else 1].astype(np.int32)
        for start in range(0, len(pending), step):
            check_clock(context)
            _spread(returns, pending[start : start + step], store.offsets, store.edges)
        if returns.all() or not returns[pending].any():
            break
    return bool(returns.all())


@kernel
def _spread(returns: Array, states: Array, offsets: Array, edges: Array) -> None:
    for state in states:
        for edge in range(offsets[state], offsets[state + 1]):
            if returns[edges[edge]]:
                returns[state] = True
                break


@helper
def _enter(search: _Search, state: int) -> None:
    registers = search.registers
    registers[_VISITED] += 1
    depth = registers[_DEPTH]
    search.path[depth, 0], search.path[depth, 1] = state, registers[_VISITED]
    search.path[depth, 2] = 0
    search.low[state] = registers[_VISITED]
    search.open[registers[_OPEN]] = state
    registers[_DEPTH] += 1
    registers[_OPEN] += 1


@helper
def _close(search: _Search, root: int) -> None:
    """Take the component of `root` off the open states, and keep it if it is terminal."""
    registers = search.registers
    end, leaks, state = registers[_MEMBERS], False, -1
    while state != root:
        registers[_OPEN] -= 1
        state = search.open[registers[_OPEN]]
        search.low[state] = -1 - root
        search.members[end] = state
        leaks |= search.leaks[state]
        end += 1
    if not leaks:
        registers[_MEMBERS] = end
        registers[_TERMINALS] += 1


@kernel
def _search(search: _Search, offsets: Array, edges: Array, work: int) -> bool:
    """Follow about `work` edges. True when the search is over."""
    low, path, registers = search.low, search.path, search.registers
    if low[0] == 0:
        _enter(search, np.int64(0))  # type: ignore[arg-type]
    while work > 0 and registers[_DEPTH] > 0:
        top = registers[_DEPTH] - 1
        state = path[top, 0]
        first, end = offsets[state], offsets[state + 1]
        edge = first + path[top, 2]
        while edge < end and low[edges[edge]] != 0:
            reached = low[edges[edge]]
            if reached < 0:
                search.leaks[state] = True
            elif reached < low[state]:
                low[state] = reached
            edge += 1
        work -= 1 + edge - first - path[top, 2]
        if edge < end:
            path[top, 2] = edge - first  # it is looked at again on the way back
            _enter(search, np.int64(edges[edge]))  # type: ignore[arg-type]
        else:
            registers[_DEPTH] -= 1
            if low[state] == path[top, 1]:
                _close(search, state)
    return bool(registers[_DEPTH] == 0)


@kernel
def _count_components(
    rules: Rules, states: Array, members: Array, component: Array, last_seen: Array, seen_in: Array
) -> None:
    """Count, for each transition, the components of `members` in which it is enabled."""
    for state in members:
        for transition in range(len(seen_in)):
            is_new = last_seen[transition] != component[state]
            if is_new and is_enabled(rules, states[state], transition):
                last_seen[transition] = component[state]
                seen_in[transition] += 1
