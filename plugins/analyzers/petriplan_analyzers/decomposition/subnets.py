"""Algorithm IV.1: the maximal conflict-free subnets of an RPES."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from petriplan import Net, Rpes

Subnet = frozenset[str]
"""The names of a subnet's transitions. Its places are all those that they touch."""


def maximal_subnets(rpes: Rpes, limit: int, stop: Callable[[], bool]) -> tuple[list[Subnet], bool]:
    """At most `limit` subnets, none inside another, and whether those are all."""
    found: dict[Subnet, None] = {}
    complete = True
    for subnet in _resolutions(rpes):
        found |= dict.fromkeys(_components(rpes.net, subnet))
        if len(found) > limit or stop():
            complete = False
            break
    by_size: dict[int, list[Subnet]] = {}
    for subnet in found:
        by_size.setdefault(len(subnet), []).append(subnet)
    maximal = [
        subnet
        for subnet in found
        if not any(
            subnet < other for size in by_size if size > len(subnet) for other in by_size[size]
        )
    ]
    return maximal[:limit], complete


def _resolutions(rpes: Rpes) -> Iterator[Subnet]:
    """What is left of the net after each way of settling its conflicts, the last place first."""
    net = rpes.net
    places = dict.fromkeys(place for t in reversed(rpes.order) for place in t.takes)
    conflicts = [place for place in places if len(net.consumers[place]) > 1]
    stack: list[tuple[Subnet, list[str], int]] = [(frozenset(net.transition_index), [], 0)]
    while stack:
        before, dropped, first = stack.pop()
        alive = _without(net, before, dropped)
        for position in range(first, len(conflicts)):
            rivals = [t.name for t in net.consumers[conflicts[position]] if t.name in alive]
            if len(rivals) > 1:
                choices = (
                    [rival for rival in rivals if rival != kept] for kept in reversed(rivals)
                )
                stack += [(alive, losers, position + 1) for losers in choices]
                break
        else:
            yield alive


def _without(net: Net, subnet: Subnet, dropped: Iterable[str]) -> Subnet:
    """Step 1.2.2: a place that loses all its inputs or outputs takes its transitions with it."""
    alive, doomed = set(subnet), list(dropped)
    while doomed:
        name = doomed.pop()
        if name not in alive:
            continue
        alive.remove(name)
        transition = net.transition(name)
        for place in (*transition.takes, *transition.gives):
            sides = net.producers[place], net.consumers[place]
            if not all(any(t.name in alive for t in side) for side in sides):
                doomed += [t.name for side in sides for t in side]
    return frozenset(alive)


def _components(net: Net, subnet: Subnet) -> Iterator[Subnet]:
    unseen = set(subnet)
    for first in sorted(subnet, key=net.transition_index.__getitem__):
        if first not in unseen:
            continue
        unseen.remove(first)
        component = [first]
        for transition in map(net.transition, component):  # the list grows as it is read
            for place in (*transition.takes, *transition.gives):
                reached = unseen & {t.name for t in (*net.producers[place], *net.consumers[place])}
                unseen -= reached
                component += reached
        yield frozenset(component)
