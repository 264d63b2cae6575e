from collections import Counter
from itertools import combinations

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import petriplan
from petriplan.documents import read_shop
from tests.support import THESIS

# Constraints (11.1) to (11.6) of the thesis: the load of each of the 12 routes on M1 to M6.
MATRIX_12 = [
    [6, 3, 9, 3, 0, 6, 4, 0, 4, 4, 0, 0],
    [4, 0, 0, 4, 0, 0, 3, 0, 4, 4, 4, 4],
    [0, 5, 2, 0, 5, 2, 0, 0, 7, 5, 7, 5],
    [0, 0, 0, 2, 2, 2, 7, 7, 0, 5, 0, 5],
    [0, 4, 0, 0, 4, 0, 7, 13, 0, 0, 0, 0],
    [2, 2, 2, 2, 2, 2, 0, 3, 4, 4, 7, 7],
]


def decompose(model, **options):
    result = petriplan.analyze(model, "decomposition", settings=options)
    return result.analyses["decomposition"], result.notes


def one_product(*operations):
    listed = [{"on": {"M": 1}, **operation} for operation in operations]
    return read_shop({"products": {"p": {"operations": listed}}})


def test_the_routes_of_the_thesis():
    found, _ = decompose(THESIS / "six-machines.toml")
    assert (found["decomposable"], found["routes_cut"]) == (True, False)
    assert found["route_counts"] == {"P1": 6, "P2": 2, "P3": 4}
    loads = [
        tuple(route["loads"].get(f"M{m}", 0) for m in range(1, 7)) for route in found["routes"]
    ]
    assert Counter(loads) == Counter(zip(*MATRIX_12, strict=True))


def test_the_maximal_subnets_of_figure_iv_5():
    """Two coupled conflicts leave two subnets: with t3 and t5, or with t4."""
    arcs = {"t1": ("", "1"), "t2": ("1", "23"), "t3": ("2", "4"), "t4": ("23", "5")}
    arcs |= {"t5": ("3", "6"), "t6": ("4", ""), "t7": ("5", ""), "t8": ("6", "")}
    transitions = {name: {"takes": list(a), "gives": list(b)} for name, (a, b) in arcs.items()}
    net = {"places": dict.fromkeys("123456", 0), "transitions": transitions}
    found, _ = decompose(petriplan.documents.read_net(net))
    assert sorted(subnet["transitions"] for subnet in found["subnets"]) == [
        ["t1", "t2", "t3", "t5", "t6", "t8"],
        ["t1", "t2", "t4", "t7"],
    ]


def test_a_net_that_is_not_decomposable_names_what_is_uncovered():
    found, notes = decompose(
        one_product(
            {"name": "blank"},
            {"name": "left"},
            {"name": "right", "takes": ["blank"]},
            {"name": "join", "takes": ["left", "right"]},
            {"name": "spare", "takes": ["blank"]},
        )
    )
    assert (found["decomposable"], found["route_counts"]) == (False, {"p": 1})
    assert {item["operation"] for item in found["uncovered"]} == {"left", "right", "join"}
    assert "p/join" in notes[0]


def test_too_many_routes_are_counted_and_the_list_is_cut():
    steps = [{"name": f"op{k}", "on": dict.fromkeys("ABCD", 1)} for k in range(20)]
    found, notes = decompose(one_product(*steps), max_routes=5)
    assert (found["route_counts"], found["routes_cut"]) == ({"p": 4**20}, True)
    assert len(found["routes"]) == 5
    assert "5 of 1,099,511,627,776 (see max_routes)" in notes[0]


def test_a_list_that_the_clock_cuts_does_not_blame_max_routes():
    shop = one_product({"name": "cut", "on": {"A": 1, "B": 1}})
    result = petriplan.analyze(shop, "decomposition", time_limit=1e-9)
    assert result.analyses["decomposition"]["route_counts"] == {"p": 2}
    assert result.notes == ("The list of routes is cut: it has 0 of 2 (the search was stopped).",)


def test_the_terminal_shortens_a_huge_count(cli, tmp_path):
    steps = [{"name": f"op{k}", "on": dict.fromkeys("AB", 1)} for k in range(100)]
    petriplan.dump(one_product(*steps), path := tmp_path / "long.toml")
    outcome = cli("analyze", path, "--use", "decomposition", "--set", "max_routes=1")
    assert "p: 1.268e+30" in outcome.out


@st.composite
def routings(draw):
    operations, given_so_far = [], []
    quantities = st.sampled_from([1, 1, 2])
    for k in range(draw(st.integers(2, 5))):
        takes = draw(st.sets(st.sampled_from(given_so_far), max_size=2)) if k else set()
        taken = takes.union(*(operation["takes"] for operation in operations))
        free = [f"a{k}", f"b{k}", *(buffer for buffer in given_so_far if buffer not in taken)]
        gives = draw(st.sets(st.sampled_from(free), min_size=1, max_size=2))
        given_so_far += sorted(gives - set(given_so_far))
        sides = {"takes": takes, "gives": gives}
        arcs = {side: {b: draw(quantities) for b in sorted(own)} for side, own in sides.items()}
        operations.append({"name": f"op{k}", **arcs})
    return one_product(*operations)


def conflict_free_minimal_supports(net):
    """Result IV.3, tried on every set of transitions."""
    pre, incidence = net.pre(), net.incidence()
    for size in range(2, len(net.transitions) + 1):
        for columns in map(list, combinations(range(len(net.transitions)), size)):
            takers = (pre[:, columns] > 0).sum(axis=1)
            touched = incidence[:, columns].any(axis=1)
            if (takers == touched).all() and np.linalg.matrix_rank(
                incidence[:, columns]
            ) == size - 1:
                kernel = np.linalg.svd(incidence[:, columns])[2][-1]
                if (kernel > 1e-9).all() or (kernel < -1e-9).all():
                    yield sorted(filter(None, (net.transitions[c].operation for c in columns)))


@settings(max_examples=80)
@given(routings())
def test_routes_against_brute_force(shop):
    rpes = shop.products[0].rpes
    assume(len(rpes.net.transitions) <= 11)
    expected = sorted(conflict_free_minimal_supports(rpes.net))
    found, _ = decompose(shop)
    assert sorted(sorted(f["operation"] for f in r["firings"]) for r in found["routes"]) == expected
    assert found["route_counts"] == {"p": len(expected)}
    assert found["decomposable"] == (set().union(*expected) == set(rpes.operations))
    for route in found["routes"]:
        counts = rpes.with_boundary({f["operation"]: f["count"] for f in route["firings"]})
        assert rpes.net.state_equation(counts) == rpes.net.marking
