"""The compiled breadth-first search.

A word holds the tokens of many places, so one subtraction tests them all: a field that is too
small borrows from the next, and a field that is too full carries into it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from petriplan.jit import helper, kernel
from petriplan_analyzers.state_space.packing import Array, Rules

PAUSED, NEEDS_STATES, NEEDS_EDGES, NEEDS_BITS = range(4)
"""Why `expand` returned."""

STORED, EXPANDED, CREDIT, OVERFLOWING, CONFLICT, WINNER, LOSER, COVERED, COVERING = range(9)
"""The registers of a `Store`. CONFLICT is a state where WINNER disables LOSER, and COVERING one
that has more tokens than its ancestor COVERED. They are -1 until that is seen."""

_CREDIT_PER_STATE = 2


class Store(NamedTuple):
    """The graph so far. States are numbered in the order found, which is by distance.

    Attributes:
        states: The packed marking of each state.
        table: A hash table of states, with linear probing; -1 is a free slot.
        parents: The state that each was first reached from, and by which transition.
        offsets: The successors of state s are ``edges[offsets[s]:offsets[s + 1]]``.
        fired: Whether each transition was seen to fire.
    """

    states: Array
    table: Array
    parents: Array
    offsets: Array
    edges: Array
    fired: Array
    registers: Array


class Batch(NamedTuple):
    """Scratch space for the successors of one state: transitions, markings and first slots."""

    enabled: Array
    markings: Array
    slots: Array


@helper
def _borrows(have: int, need: int, tops: int) -> bool:
    return ((~have & need) | (~(have ^ need) & (have - need))) & tops != 0


@helper
def _carries(have: int, more: int, tops: int) -> bool:
    return ((have & more) | ((have | more) & ~(have + more))) & tops != 0


@helper
def is_enabled(rules: Rules, markings: Array, row: int, transition: int) -> bool:
    """Whether a transition can fire at a packed marking."""
    for step in range(rules.starts[transition], rules.starts[transition + 1]):
        word = rules.steps[step, 0]
        if _borrows(markings[row, word], rules.steps[step, 1], rules.tops[word]):
            return False
    return True


@helper
def _fire(rules: Rules, states: Array, state: int, transition: int, after: Array, row: int) -> bool:
    """Write the next marking into ``after[row]``. False if a place outgrows its field."""
    for word in range(states.shape[1]):
        after[row, word] = states[state, word]
    for step in range(rules.starts[transition], rules.starts[transition + 1]):
        word = rules.steps[step, 0]
        left = after[row, word] - rules.steps[step, 1]
        if _carries(left, rules.steps[step, 2], rules.tops[word]):
            return False
        after[row, word] = left + rules.steps[step, 2]
    return True


@helper
def _home_slot(table: Array, markings: Array, row: int) -> int:
    mixed = np.uint64(0)
    for word in range(markings.shape[1]):
        mixed = (mixed ^ np.uint64(markings[row, word])) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    mixed *= np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(mixed >> np.uint64(32))) & (len(table) - 1)


@helper
def _slot(store: Store, markings: Array, row: int, slot: int) -> int:
    """From `slot` on, the one that holds a marking, or the free one where it belongs."""
    words = markings.shape[1]
    while store.table[slot] >= 0:
        state, word = store.table[slot], 0
        while word < words and store.states[state, word] == markings[row, word]:
            word += 1
        if word == words:
            break
        slot = (slot + 1) & (len(store.table) - 1)
    return slot


@helper
def _add(store: Store, markings: Array, row: int, slot: int, parent: int, transition: int) -> None:
    state = store.registers[STORED]
    store.registers[STORED] += 1
    store.table[slot] = state
    store.parents[state, 0], store.parents[state, 1] = parent, transition
    for word in range(markings.shape[1]):
        store.states[state, word] = markings[row, word]


@helper
def _look_for_growth(rules: Rules, store: Store, state: int) -> int:
    """A state that covers an ancestor proves the net unbounded. Returns the steps walked.

    Walks are paid from a credit, so that they cost a deep, bounded net little.
    """
    registers, words = store.registers, store.states.shape[1]
    registers[CREDIT] += _CREDIT_PER_STATE
    if registers[COVERING] >= 0 or registers[CREDIT] < 0:
        return 0
    ancestor, steps = state, 0
    while ancestor > 0:
        ancestor, word = store.parents[ancestor, 0], 0
        steps += 1
        while word < words and not _borrows(
            store.states[state, word], store.states[ancestor, word], rules.tops[word]
        ):
            word += 1
        if word == words:
            registers[COVERED], registers[COVERING] = ancestor, state
            break
    registers[CREDIT] -= steps
    return steps


@helper
def _look_for_conflict(rules: Rules, store: Store, batch: Batch, row: int, count: int) -> None:
    registers, fired = store.registers, batch.enabled[row]
    for index in range(count):
        other = batch.enabled[index]
        if other != fired and not is_enabled(rules, batch.markings, row, other):
            registers[CONFLICT] = registers[EXPANDED]
            registers[WINNER], registers[LOSER] = fired, other
            return


@helper
def _fire_all(rules: Rules, store: Store, batch: Batch, count: int) -> bool:
    """Fill the batch from its enabled transitions. False if a place outgrows its field."""
    registers = store.registers
    for row in range(count):
        transition = batch.enabled[row]
        if not _fire(rules, store.states, registers[EXPANDED], transition, batch.markings, row):
            registers[OVERFLOWING] = transition
            return False
        store.fired[transition] = True
        if registers[CONFLICT] < 0 and rules.threatens[transition]:
            _look_for_conflict(rules, store, batch, row, count)
        batch.slots[row] = _home_slot(store.table, batch.markings, row)
    return True


@kernel
def expand(rules: Rules, store: Store, batch: Batch, work: int) -> int:
    """List the successors of the next states, for about `work` steps.

    A state that is left half done is done again by the next call.
    """
    registers = store.registers
    while work > 0 and registers[EXPANDED] < registers[STORED]:
        state, count = registers[EXPANDED], 0
        for transition in range(len(batch.enabled)):
            batch.enabled[count] = transition
            count += is_enabled(rules, store.states, state, transition)
        first = store.offsets[state]
        if first + count > len(store.edges):
            return NEEDS_EDGES
        if not _fire_all(rules, store, batch, count):
            return NEEDS_BITS
        # Loads that do not wait for one another overlap, and bring the slots into the cache.
        for row in range(count):
            store.edges[first + row] = store.table[batch.slots[row]]
        for row in range(count):
            slot = _slot(store, batch.markings, row, batch.slots[row])
            if store.table[slot] < 0:
                if registers[STORED] == len(store.states):
                    return NEEDS_STATES
                _add(store, batch.markings, row, slot, state, batch.enabled[row])
                work -= _look_for_growth(rules, store, store.table[slot])
            store.edges[first + row] = store.table[slot]
        store.offsets[state + 1] = first + count
        registers[EXPANDED] += 1
        pairs = count * count if registers[CONFLICT] < 0 else 0
        work -= len(rules.steps) + count * (8 + store.states.shape[1]) + pairs
    return PAUSED


@kernel
def rehash(table: Array, states: Array, start: int, end: int) -> None:
    """Enter some states, all different, in a new table."""
    for state in range(start, end):
        slot = _home_slot(table, states, state)
        while table[slot] >= 0:
            slot = (slot + 1) & (len(table) - 1)
        table[slot] = state
