"""Reading PNML: the pages, nodes, references and arcs of a net."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise

from petriplan import InputError, Net
from petriplan.documents import read_net
from petriplan.plugin import Source
from petriplan_formats.nets import PnmlOptions
from petriplan_formats.nets import pnml_labels as labels
from petriplan_formats.nets.exchange import EMPTY, Arcs, some, warn
from petriplan_formats.nets.xml_tree import Element, parse

_NODES = ("place", "transition")
_REFERENCES = ("referenceplace", "referencetransition")
_COLOURED_TYPES = ("symmetricnet", "highlevelnet", "hlpng", "cpnet")


def read(source: Source, options: PnmlOptions) -> Net:
    """The net of a PNML file, with its pages flattened."""
    root = parse(source)
    if root.tag != "pnml":
        raise InputError(f"this is XML, but not PNML: its root element is <{root.tag}>")
    nets = root.children("net")
    if not nets:
        raise InputError("this PNML file has no <net> under its root")
    if len(nets) < (options.net or 1):
        raise InputError(f"this PNML file has no net number {options.net}; it has {len(nets)}")
    net = _net(nets[(options.net or 1) - 1])
    if options.net is None and nets[1:]:
        titles = some([each.label("name") or each.get("id", "") for each in nets])
        hint = f"choose one with --set input.net=N, from 1 to {len(nets)}"
        raise InputError(f"it holds several nets ({titles}); {hint}")
    return net


def _net(root: Element) -> Net:
    objects = list(_objects(root))
    nodes = _nodes(objects)
    arcs = [element for element, _ in objects if element.tag.endswith("arc")]
    places = {key: node for key, node in nodes.items() if node.tag == "place"}
    transitions = {key: node for key, node in nodes.items() if node.tag == "transition"}
    _check(root, [*places.values(), *transitions.values(), *arcs])

    names = _names(places) | _names(transitions)
    counts = labels.Counts()
    tokens = dict.fromkeys(places, 0)
    for place in (element for element, _ in objects if element.tag == "place"):
        tokens[place.attrib["id"]] = max(tokens[place.attrib["id"]], counts.tokens(place))
    joined = _join(arcs, _resolved(nodes), names, counts)
    document = {
        "name": root.label("name"),
        "places": {
            names[key]: labels.own_labels(place) | {"tokens": tokens[key]}
            for key, place in places.items()
        },
        "transitions": {
            names[key]: labels.own_labels(transition) | joined[key].document()
            for key, transition in transitions.items()
        },
    }
    net = read_net(document)
    _warn([*places.values(), *transitions.values(), *arcs], names)
    return net


def _objects(root: Element) -> Iterator[tuple[Element, Element]]:
    """What stands on each page, in order, with its net. WoPeD nests a net for a subprocess."""
    pending = [(child, root) for child in reversed(root.children())]
    while pending:
        element, net = pending.pop()
        if element.tag in ("page", "net"):
            net = element if element.tag == "net" else net
            pending += [(child, net) for child in reversed(element.children())]
        elif element.tag in ("instance", "module"):
            element.fail("belongs to modular PNML; export the net as flat PNML")
        elif element.tag == "object":
            element.fail("is not standard PNML; write it as a <place>, <transition> or <arc>")
        elif element.tag in (*_NODES, *_REFERENCES) or element.tag.endswith("arc"):
            yield element, net
        else:
            for part in element.descendants():
                if part.tag in ("priority", "priorities") and (len(part) or part.attrib):
                    part.fail(f"orders transitions, {labels.UNSUPPORTED}")


def _nodes(objects: list[tuple[Element, Element]]) -> dict[str, Element]:
    """Nodes and references by id. A nested net repeats the places that it shares."""
    nodes: dict[str, Element] = {}
    seen: set[tuple[str, Element]] = set()
    for element, net in objects:
        if element.tag in (*_NODES, *_REFERENCES):
            key = element.get("id") or element.fail("has no id")
            first = nodes.setdefault(key, element)
            if first is not element and (
                (key, net) in seen or {first.tag, element.tag} != {"place"}
            ):
                element.fail(f"has the id of the {first.tag} on line {first.line}")
            seen.add((key, net))
    return nodes


def _check(root: Element, elements: list[Element]) -> None:
    for element in elements:
        if element.tag.endswith("arc"):
            labels.arc_kind(element)
        labels.refuse_extensions(element)
    labels.refuse_priorities([element for element in elements if element.tag == "transition"])
    if any(word in root.get("type", "").lower() for word in _COLOURED_TYPES):
        root.fail(f"is a coloured net, of type {root.get('type')!r}")
    if "yawl" in root.get("type", "").lower():
        root.fail("is a YAWL net, whose splits and joins have another firing rule")


def _resolved(nodes: Mapping[str, Element]) -> dict[str, Element]:
    """The place or transition that each id stands for."""
    resolved = {key: node for key, node in nodes.items() if node.tag in _NODES}
    for key in nodes:
        chain: dict[str, Element] = {}
        while key not in resolved:
            if key in chain:
                nodes[key].fail("is part of a cyclic reference, which leads to no node")
            reference = chain[key] = nodes[key]
            key = reference.get("ref", "")
            if key not in nodes:
                reference.fail(f"refers to {key!r}, which is not in this net")
        for link, reference in chain.items():
            if reference.tag != f"reference{resolved[key].tag}":
                reference.fail(f"refers to a {resolved[key].tag}")
            resolved[link] = resolved[key]
    return resolved


def _names(nodes: Mapping[str, Element]) -> dict[str, str]:
    """A node goes by the name that its editor shows. The id tells two of one name apart."""
    shown = {key: node.label("name") or key for key, node in nodes.items()}
    uses = Counter(shown.values())
    names = {
        key: name if uses[name] == 1 or name == key else f"{name} ({key})"
        for key, name in shown.items()
    }
    return names if len(set(names.values())) == len(names) else {key: key for key in nodes}


def _join(
    arcs: list[Element],
    nodes: Mapping[str, Element],
    names: Mapping[str, str],
    counts: labels.Counts,
) -> dict[str, Arcs]:
    """The arcs of each transition, by its id."""
    joined = {key: Arcs() for key, node in nodes.items() if node.tag == "transition"}
    for arc in arcs:
        # A transport arc of TAPAAL runs from a place through a transition to a place.
        keys = ("source", "transition", "target") if arc.get("transition") else ("source", "target")
        for key in keys:
            if arc.get(key, "") not in nodes:
                arc.fail(f"has a {key} that is not in this net")
        kind, weight = labels.arc_kind(arc), counts.weight(arc)
        for source, target in pairwise(nodes[arc.attrib[key]] for key in keys):
            if source.tag == target.tag:
                arc.fail(f"joins two {source.tag}s")
            is_input = source.tag == "place"
            place, transition = (source, target) if is_input else (target, source)
            own, name = joined[transition.attrib["id"]], names[place.attrib["id"]]
            if kind == "read":
                own.read(name, weight)
            if kind == "loop" or (kind == "normal" and is_input):
                own.takes[name] += weight
            if kind == "loop" or (kind == "normal" and not is_input):
                own.gives[name] += weight
    return joined


def _warn(elements: list[Element], names: Mapping[str, str]) -> None:
    def name(element: Element) -> str:
        key = element.get("target") or element.get("id", "")
        return names.get(key, key)

    if not elements:
        warn(EMPTY)
    if timed := [name(element) for element in elements if labels.is_timed(element)]:
        warn(f"time intervals and rates are ignored, on {some(timed)}")
    coarse = [name(e) for e in elements if e.findtext("toolspecific/subprocess") == "true"]
    if coarse:
        warn(
            f"the subprocess transitions {some(coarse)} are kept, beside the nets that detail them"
        )
