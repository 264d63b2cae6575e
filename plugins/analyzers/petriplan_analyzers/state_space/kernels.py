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

STORED, EXPANDED, CREDIT, OVERFLOWING, CONFLICT, WINNER, LOSER, COVERED, COVERING = range(9)
"""The registers of a `Store`. CONFLICT is a state where WINNER disables LOSER, and COVERING one
that has more tokens than its ancestor COVERED. They are -1 until that is seen."""

FULL_CREDIT = 5_000_000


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
    """Scratch space for the successors of one state: transitions, markings and first slots."""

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
def _add(rules: Rules, store: Store, marking: Array, transition: int, size: int) -> int:
    state = store.registers[STORED]
    store.registers[STORED] += 1
    store.parents[state, 0], store.parents[state, 1] = store.registers[EXPANDED], transition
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
        registers[CREDIT] -= 1
        if covers(rules, store.states[state], store.states[ancestor], size):
            registers[COVERED], registers[COVERING] = ancestor, state
            return


@helper
def _look_for_conflict(rules: Rules, store: Store, batch: Batch, row: int, count: int) -> None:
    registers, fired = store.registers, batch.enabled[row]
    for index in range(count):
        other = batch.enabled[index]
        if other != fired and not is_enabled(rules, batch.markings[row], other):
            registers[CONFLICT] = registers[EXPANDED]
            registers[WINNER], registers[LOSER] = fired, other
            return


@helper
def _fire_all(rules: Rules, store: Store, batch: Batch, count: int, size: int) -> bool:
    """Fill the batch from its enabled transitions. False if a place outgrows its field."""
    marking = store.states[store.registers[EXPANDED]]
    for row in range(count):
        transition, after = batch.enabled[row], batch.markings[row]
        if not fire(rules, marking, transition, after, size):
            store.registers[OVERFLOWING] = transition
            return False
        store.fired[transition] = True
        batch.slots[row] = hashed(after, size) & (len(store.table) - 1)
    for row in range(count):
        if store.registers[CONFLICT] >= 0:
            break
        if rules.threatens[batch.enabled[row]]:
            _look_for_conflict(rules, store, batch, row, count)
    return True


@helper
def _link_all(rules: Rules, store: Store, batch: Batch, count: int, size: int) -> bool:
    """Find or add the state of each marking in the batch. False if there is no room for one."""
    state = store.registers[EXPANDED]
    edges = store.edges[store.offsets[state] :]
    # Loads that do not wait for one another overlap, and bring the slots into the cache.
    for row in range(count):
        edges[row] = store.table[batch.slots[row]]
    for row in range(count):
        slot = _slot(store, batch.markings[row], batch.slots[row], size)
        if store.table[slot] < 0:
            if store.registers[STORED] == len(store.states):
                return False
            store.table[slot] = _add(rules, store, batch.markings[row], batch.enabled[row], size)
        edges[row] = store.table[slot]
    store.offsets[state + 1] = store.offsets[state] + count
    return True


@helper
def _expand(rules: Rules, store: Store, batch: Batch, work: int, size: int) -> int:
    registers = store.registers
    while work > 0 and registers[EXPANDED] < registers[STORED]:
        state = registers[EXPANDED]
        count = list_enabled(rules, store.states[state], batch.enabled, size)
        if store.offsets[state] + count > len(store.edges):
            return NEEDS_EDGES
        if not _fire_all(rules, store, batch, count, size):
            return NEEDS_BITS
        if not _link_all(rules, store, batch, count, size):
            return NEEDS_STATES
        registers[EXPANDED] += 1
        pairs = count * count if registers[CONFLICT] < 0 else 0
        work -= 1 + len(rules.words) + count * (8 + size) + pairs
    return PAUSED


@kernel
def expand(rules: Rules, store: Store, batch: Batch, work: int) -> int:
    """List the successors of the next states, for about `work` steps.

    A state that is left half done is done again by the next call. Markings of one word get a copy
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
