"""The classes of nets of sections II.3 and II.8."""

from __future__ import annotations

from petriplan import Net


def classes(net: Net) -> list[str]:
    """The classes that a net belongs to. All but pure and conflict-free are of ordinary nets."""
    ordinary = is_ordinary(net)
    consumers, producers = net.consumers.values(), net.producers.values()
    conflicts = [takers for takers in consumers if len(takers) > 1]
    tests = {
        "ordinary": ordinary,
        "pure": all(t.takes.keys().isdisjoint(t.gives) for t in net.transitions),
        "state-machine": ordinary
        and all(len(t.takes) == len(t.gives) == 1 for t in net.transitions),
        "event-graph": ordinary and all(len(side) == 1 for side in (*consumers, *producers)),
        "conflict-free": not conflicts,
        "free-choice": ordinary and all(len(t.takes) == 1 for takers in conflicts for t in takers),
        "extended-free-choice": ordinary
        and all(t.takes == takers[0].takes for takers in conflicts for t in takers),
        "rpes": ordinary and has_sources_and_sinks(net),
    }
    return [name for name, holds in tests.items() if holds]


def is_ordinary(net: Net) -> bool:
    """Whether every arc has weight 1."""
    return all({*t.takes.values(), *t.gives.values()} <= {1} for t in net.transitions)


def has_sources_and_sinks(net: Net) -> bool:
    """Definition II.2, weights aside: tokens enter and leave by transitions, never by places."""
    return (
        any(t.gives and not t.takes for t in net.transitions)
        and any(t.takes and not t.gives for t in net.transitions)
        and all(net.producers.values())
        and all(net.consumers.values())
    )
