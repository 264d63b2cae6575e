"""Changing a search's counts, taking the changes back, and drawing its random numbers."""

from __future__ import annotations

from petriplan.jit import helper
from petriplan_planners.local.tables import State, Tables

_RANGE = 2**31


@helper
def below(state: State, limit: int) -> int:
    """A whole number from 0 to `limit` - 1, by xorshift."""
    bits: int = state.generator[0]
    bits ^= bits << 13
    bits ^= (bits >> 7) & (2**57 - 1)
    bits ^= bits << 17
    state.generator[0] = bits
    return (bits & (_RANGE - 1)) * limit >> 31


@helper
def fraction(state: State) -> float:
    """A number strictly between 0 and 1."""
    return (below(state, _RANGE) + 0.5) / _RANGE


@helper
def change(tables: Tables, state: State, period: int, activity: int, by: int) -> None:
    """Change a count, and write that in the journal."""
    _apply(tables, state, period, activity, by)
    entry = state.logged[0]
    state.journal[entry, 0], state.journal[entry, 1], state.journal[entry, 2] = period, activity, by
    state.logged[0] += 1


@helper
def undo(tables: Tables, state: State) -> None:
    """Take back the changes in the journal."""
    journal = state.journal
    for entry in range(state.logged[0]):
        _apply(tables, state, journal[entry, 0], journal[entry, 1], -journal[entry, 2])


@helper
def added_overload(room: int, ticks: int) -> int:
    """How much a machine's overload grows when it takes `ticks` more."""
    return max(0, ticks - room) - max(0, -room)


@helper
def _apply(tables: Tables, state: State, period: int, activity: int, by: int) -> None:
    loads = tables.loads
    state.counts[period, activity] += by
    for k in range(loads.start[activity], loads.start[activity + 1]):
        state.room[period, loads.key[k]] -= by * loads.value[k]
