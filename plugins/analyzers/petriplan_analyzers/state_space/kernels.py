"""The compiled breadth-first search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from petriplan.jit import helper, kernel
from petriplan_analyzers.state_space.packing import Array, Rules
from petriplan_analyzers.state_space.words import (
    covers,
    fieldwise_max,
    fire,
    hashed,
    is_enabled,
    list_enabled,
)

PAUSED, NEEDS_STATES, NEEDS_EDGES, NEEDS_BITS = range(4)
"""Why `expand` returned."""

STORED, EXPANDED, CREDIT = range(3)
FULL_STATE, OVERFLOWING, CONFLICT, WINNER, LOSER, COVERED, COVERING = range(3, 10)
"""The registers of a `Store`. At FULL_STATE the transition OVERFLOWING needs a wider field. At
CONFLICT, WINNER disables LOSER. COVERING has more tokens than its ancestor COVERED. These are -1
until that is seen."""

BATCH_ROWS = 128

_STATES_PER_STEP = 8
FULL_CREDIT = 1_000_000 * _STATES_PER_STEP


class Store(NamedTuple):
    """The graph so far. States are numbered in the order found, which is by distance.

    Attributes:
        states: The packed marking of each state.
        table: A hash table of states, with linear probing; -1 is a free slot.
        parents: The state that each was first reached from, and by which transition.
        offsets: The successors of state s are ``edges[offsets[s]:offsets[s + 1]]``.
        fired: Whether each transition was seen to fire.
        peaks: The most tokens seen in each place, as one packed marking.
    """

    states: Array
    table: Array
    parents: Array
    offsets: Array
    edges: Array
    fired: Array
    peaks: Array
    registers: Array


class Batch(NamedTuple):
    """Scratch space, with a row for each firing from a few states.

    Long, simple loops over these rows suit the processor better than short ones for each state.
    """

    sources: Array
    enabled: Array
    markings: Array
    slots: Array


@helper
def _slot(store: Store, marking: Array, slot: int, size: int) -> int:
    """From `slot` on, the one that holds a marking, or the free one where it belongs."""
    while store.table[slot] >= 0:
        stored, word = store.states[store.table[slot]], 0
        while word < size and stored[word] == marking[word]:
            word += 1
        if word == size:
            break
        slot = (slot + 1) & (len(store.table) - 1)
    return slot


@helper
def _add(rules: Rules, store: Store, batch: Batch, row: int, size: int) -> int:
    state, marking = store.registers[STORED], batch.markings[row]
    store.registers[STORED] += 1
    store.parents[state, 0], store.parents[state, 1] = batch.sources[row], batch.enabled[row]
    for word in range(size):
        store.states[state, word] = marking[word]
        store.peaks[0, word] = fieldwise_max(store.peaks[0, word], marking[word], rules.tops[word])
    _look_for_growth(rules, store, state, size)
    return int(state)


@helper
def _look_for_growth(rules: Rules, store: Store, state: int, size: int) -> None:
    """A state that covers an ancestor proves the net unbounded.

    The walks up to the root are paid from a credit, so that they cost a deep, bounded net little.
    """
    registers, ancestor = store.registers, state
    registers[CREDIT] = min(registers[CREDIT] + 1, FULL_CREDIT)
    if registers[COVERING] >= 0 or registers[CREDIT] < 0:
        return
    while ancestor > 0:
        ancestor = store.parents[ancestor, 0]
        registers[CREDIT] -= _STATES_PER_STEP
        if covers(rules, store.states[state], store.states[ancestor], size):
            registers[COVERED], registers[COVERING] = ancestor, state
            return


@helper
def _look_for_conflict(rules: Rules, store: Store, batch: Batch, row: int) -> None:
    """Whether a firing disables one of those in the rows around it, from the same state."""
    registers, source, fired = store.registers, batch.sources[row], batch.enabled[row]
    base = store.offsets[registers[EXPANDED]]
    for rival in range(store.offsets[source] - base, store.offsets[source + 1] - base):
        if rival != row and not is_enabled(rules, batch.markings[row], batch.enabled[rival]):
            registers[CONFLICT] = source
            registers[WINNER], registers[LOSER] = fired, batch.enabled[rival]
            return


@helper
def _list_all(rules: Rules, store: Store, batch: Batch, size: int) -> int:
    """Fill a batch with the enabled transitions of the next states. Returns the state after."""
    state, count = store.registers[EXPANDED], 0
    end = min(store.registers[STORED], state + BATCH_ROWS)
    while state < end and count < BATCH_ROWS:
        more = list_enabled(rules, store.states[state], batch.enabled[count:], size)
        for row in range(count, count + more):
            batch.sources[row] = state
        store.offsets[state + 1] = store.offsets[state] + more
        count += more
        state += 1
    return int(state)


@helper
def _fire_all(rules: Rules, store: Store, batch: Batch, count: int, size: int) -> bool:
    """Write each row's marking and first slot. False if a place outgrows its field."""
    for row in range(count):
        source, transition, after = batch.sources[row], batch.enabled[row], batch.markings[row]
        if not fire(rules, store.states[source], transition, after, size):
            store.registers[FULL_STATE], store.registers[OVERFLOWING] = source, transition
            return False
        store.fired[transition] = True
        batch.slots[row] = hashed(after, size) & (len(store.table) - 1)
    for row in range(count):
        if store.registers[CONFLICT] >= 0:
            break
        if rules.threatens[batch.enabled[row]]:
            _look_for_conflict(rules, store, batch, row)
    return True


@helper
def _link_all(rules: Rules, store: Store, batch: Batch, edges: Array, size: int) -> bool:
    """Find or add the state of each row's marking. False if there is no room for one."""
    # Loads that do not wait for one another overlap, and bring the slots into the cache.
    for row in range(len(edges)):
        edges[row] = store.table[batch.slots[row]]
    for row in range(len(edges)):
        slot = _slot(store, batch.markings[row], batch.slots[row], size)
        if store.table[slot] < 0:
            if store.registers[STORED] == len(store.states):
                return False
            store.table[slot] = _add(rules, store, batch, row, size)
        edges[row] = store.table[slot]
    return True


@helper
def _expand(rules: Rules, store: Store, batch: Batch, work: int, size: int) -> int:
    registers = store.registers
    while work > 0 and registers[EXPANDED] < registers[STORED]:
        start, end = registers[EXPANDED], _list_all(rules, store, batch, size)
        first, last = store.offsets[start], store.offsets[end]
        count = last - first
        if last > len(store.edges):
            return NEEDS_EDGES
        if not _fire_all(rules, store, batch, count, size):
            return NEEDS_BITS
        if not _link_all(rules, store, batch, store.edges[first:last], size):
            return NEEDS_STATES
        registers[EXPANDED] = end
        pairs = count * count // (end - start) if registers[CONFLICT] < 0 else 0
        work -= (end - start) * len(rules.words) + count * (8 + size) + pairs
    return PAUSED


@kernel
def expand(rules: Rules, store: Store, batch: Batch, work: int) -> int:
    """List the successors of the next states, for about `work` steps.

    A batch that is left half done is done again by the next call. Markings of one word get a copy
    of the code with no loop over words.
    """
    size = store.states.shape[1]
    if size == 1:
        return _expand(rules, store, batch, work, np.int64(1))  # type: ignore[arg-type]
    return _expand(rules, store, batch, work, size)


@kernel
def rehash(table: Array, states: Array, start: int, end: int) -> None:
    """Enter some states, all different, in a new table."""
    for state in range(start, end):
        slot = hashed(states[state], states.shape[1]) & (len(table) - 1)
        while table[slot] >= 0:
            slot = (slot + 1) & (len(table) - 1)
        table[slot] = state
