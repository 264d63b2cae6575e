"""Small random workloads, and their least makespan by trying everything at every instant."""

from collections import Counter

from hypothesis import strategies as st

from petriplan import Net, Place, Transition
from petriplan.plugin import Group, Workload

MACHINES = ("A", "B", "C")


@st.composite
def workloads(draw, most_groups=4, most_firings=7, longest=3):
    """Assemblies, splits, rivals, waiting parts, delays, choices, units and zero durations."""
    durations = st.sampled_from([*range(1, longest + 1)] * 3 + [0])
    weights = st.sampled_from([1, 1, 1, 2])
    balance, groups, taken = Counter(), [], set()
    for number in range(draw(st.integers(2, most_groups))):
        room = most_firings - sum(group.count for group in groups)
        if not room:
            break
        firings = draw(st.integers(1, min(room, max(3, most_firings // most_groups))))
        inputs = draw(st.sets(st.sampled_from(sorted(balance)), max_size=2)) if balance else ()
        takes = {place: draw(weights) for place in sorted(inputs)}
        taken |= set(takes)
        free = [f"p{number}", f"q{number}", *sorted(set(balance) - taken)]
        outputs = draw(st.sets(st.sampled_from(free), min_size=1, max_size=2))
        gives = {place: draw(weights) for place in sorted(outputs)}
        balance.update({place: firings * weight for place, weight in gives.items()})
        balance.subtract({place: firings * weight for place, weight in takes.items()})
        choices = st.lists(st.sampled_from(MACHINES), min_size=1, max_size=2, unique=True)
        machines = draw(st.one_of(choices, choices, choices, st.just([None])))
        label = {"product": "P", "operation": f"t{number}"}
        transitions = tuple(
            Transition(f"t{number}{m}", takes, gives, duration=draw(durations), machine=m, **label)
            for m in machines
        )
        groups.append(Group(transitions, firings))
    rarely = st.sampled_from([0, 0, 0, 1, 2])
    places = tuple(Place(p, max(0, -n) + draw(rarely), draw(rarely)) for p, n in balance.items())
    net = Net(places, tuple(t for group in groups for t in group.transitions))
    units = {machine: draw(st.sampled_from([1, 1, 2])) for machine in MACHINES}
    return Workload(net=net, groups=tuple(groups), units=units)


def least_makespan(workload):
    """Breadth first over whole instants. A state is what is owed, at hand and on its way."""
    at_hand = Counter({**workload.net.marking, **workload.units})
    states = {_state([group.count for group in workload.groups], at_hand, [])}
    now = 0
    while True:
        states = _with_any_starts(workload, states)
        for owed, _, coming in states:
            if not any(owed) and all(name != "work" for _, name, _ in coming):
                return now
        states = {
            _state(owed, Counter(dict(hand)), [(wait - 1, name, n) for wait, name, n in coming])
            for owed, hand, coming in states
        }
        now += 1


def _state(owed, hand, coming):
    for wait, name, n in coming:
        hand[name] += n * (wait == 0)
    later = tuple(sorted(item for item in coming if item[0]))
    return tuple(owed), frozenset((+hand).items()), later


def _with_any_starts(workload, states):
    queue = list(states)
    for owed, hand, coming in queue:
        for index, group in enumerate(workload.groups):
            for t in group.transitions if owed[index] else ():
                machine = {t.machine: 1} if t.machine else {}
                left = Counter(dict(hand))
                left.subtract({**t.takes, **machine})
                if min(left.values(), default=0) < 0:
                    continue
                new = [(t.duration, "work", 0), *((t.duration, m, 1) for m in machine)]
                new += [
                    (t.duration + workload.net.place(p).delay, p, n) for p, n in t.gives.items()
                ]
                fewer = [n - (i == index) for i, n in enumerate(owed)]
                if (state := _state(fewer, left, [*coming, *new])) not in states:
                    states.add(state)
                    queue.append(state)
    return states
