"""Small event graphs and shops, and answers for them by brute force."""

from fractions import Fraction
from itertools import permutations, product

from hypothesis import strategies as st

import petriplan
from petriplan import Net, Place, Transition
from petriplan.documents import read_shop
from tests.support import EXAMPLES, THESIS

CYCLIC = EXAMPLES / "cyclic"
FOUR = THESIS / "cyclic-four-machines.toml"
THREE = THESIS / "cyclic-three-machines.toml"


def graph_net(durations, arcs):
    """Transitions t0, t1, ... and a place p0, p1, ... for each (tail, head, delay, tokens)."""
    takes, gives = [{} for _ in durations], [{} for _ in durations]
    for index, (tail, head, _, _) in enumerate(arcs):
        gives[tail][f"p{index}"] = takes[head][f"p{index}"] = 1
    places = (Place(f"p{index}", arc[3], arc[2]) for index, arc in enumerate(arcs))
    transitions = (
        Transition(
            f"t{t}",
            takes[t],
            gives[t],
            duration=getattr(time, "mean", time),
            law=time if isinstance(time, petriplan.Law) else None,
        )
        for t, time in enumerate(durations)
    )
    return Net(tuple(places), tuple(transitions))


def ring(durations, tokens):
    size = len(durations)
    return graph_net(durations, [(t, (t + 1) % size, 0, 0 if t else tokens) for t in range(size)])


def line_shop(routes, machines=None, **cycle):
    """A shop from {product: [(machine, duration), ...]}, with operations a, b, ..."""
    products = {
        name: {
            "operations": [{"name": "abcdefgh"[k], "on": dict([s])} for k, s in enumerate(route)]
        }
        for name, route in routes.items()
    }
    cycle.setdefault("mix", dict.fromkeys(routes, 1))
    return read_shop({"products": products, "machines": machines, "cycle": cycle})


def findings(model, use="cycle-time", **settings):
    result = petriplan.analyze(model, use, settings=settings)
    assert not result.failures
    return result.analyses[use]


def solved(model, use=None, target=None, **settings):
    result = petriplan.cycle(model, use, target=target, settings=settings, workers=1)
    assert not result.failures
    return result


@st.composite
def graphs(draw, times=(0, 0, 1, 2, 3, Fraction(5, 2)), size=4, places=7, tokens=(0, 1, 1, 2, 3)):
    """Any small graph: loops, parallel places and parts that no circuit joins included."""
    durations = draw(st.lists(st.sampled_from(times), min_size=1, max_size=size))
    node = st.integers(0, len(durations) - 1)
    arc = st.tuples(node, node, st.sampled_from((0, 0, 0, 1, 4, 7)), st.sampled_from(tokens))
    return durations, draw(st.lists(arc, min_size=min(len(durations), places), max_size=places))


def circuits_of(size, arcs):
    """Every elementary circuit, as a tuple of places."""
    for length in range(1, size + 1):
        for nodes in permutations(range(size), length):
            if nodes[0] == min(nodes):
                steps = zip(nodes, nodes[1:] + nodes[:1], strict=True)
                yield from product(*([p for p, a in enumerate(arcs) if a[:2] == s] for s in steps))


def lag_of(durations, arcs, circuit):
    return sum(durations[arcs[p][0]] + arcs[p][2] for p in circuit)


def least_weight(durations, arcs, weights, target):
    """The best marking's weight, among all in which no place has more than its circuits need."""
    circuits = circuits_of(len(durations), arcs)
    needs = {c: max(1, -(-lag_of(durations, arcs, c) // target)) for c in circuits}
    most = [max((n for c, n in needs.items() if p in c), default=0) for p in range(len(arcs))]
    return min(
        sum(weight * count for weight, count in zip(weights, tokens, strict=True))
        for tokens in product(*(range(n + 1) for n in most))
        if all(sum(tokens[p] for p in circuit) >= n for circuit, n in needs.items())
    )
