"""What the labels of PNML nodes and arcs mean, in each tool's dialect."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from petriplan_formats.nets.xml_tree import Element

TOOL = "petriplan"
UNSUPPORTED = "which a place/transition net cannot have"

_WHOLE = r"\+?([0-9]{1,30})(?:\.0*)?"
_BY_COLOUR = re.compile(rf"\s*([^,]+?)\s*,\s*{_WHOLE}\s*(?:,|$)")
_INTERVAL = re.compile(r"[][(]\s*\w+\s*,\s*\w+\s*[])[](:\d+)?")
_ALWAYS = re.compile(r"(\[0,inf\)(:\d+)?|<inf)?")
_COLOUR_TAGS = ("hlinitialmarking", "hlinscription", "condition", "multiset", "structure")
_TIME_TAGS = ("delay", "interval", "timing", "processingtime")
_PROPERTIES = {
    *_TIME_TAGS, "capacity", "priority", "timed", "time", "distributiontype", "invariant",
    "inscription",
}  # fmt: skip
_NO_CAPACITY = ("", "0", "-1", "inf", "infinity")
_ARC_FLAGS = ("inhibit", "reset")
_ARC_KINDS = {
    **dict.fromkeys(("", "normal", "regular", "ordinary", "timed", "transport"), "normal"),
    **dict.fromkeys(("read", "test"), "read"),
    **dict.fromkeys(("biflow", "double"), "loop"),
}


class Counts:
    """Reads tokens and weights. PIPE writes them by colour, and one colour is no colour."""

    def __init__(self) -> None:
        self._colour: str | None = None

    def tokens(self, place: Element) -> int:
        """A place's initial marking."""
        return self._count(place, ("initialmarking", "marking"), "initial marking", 0)

    def weight(self, arc: Element) -> int:
        """An arc's weight."""
        return self._count(arc, ("weight", "inscription"), "weight", 1)

    def _count(self, owner: Element, tags: Sequence[str], what: str, default: int) -> int:
        for part in (part for label in owner.children(*tags) for part in label):
            is_text = part.tag in ("text", "value") and not len(part)
            if not is_text and part.tag not in ("graphics", "toolspecific"):
                owner.fail(f"has <{part.tag}> as its {what}, as in a coloured net")
        text = next(filter(None, map(owner.label, tags)), "")
        if not text or (owner.get("source") and _INTERVAL.fullmatch(text)):
            return default
        if whole := re.fullmatch(_WHOLE, text):
            return int(whole[1])
        if _BY_COLOUR.sub("", text) or text.partition(",")[0].isdigit():
            owner.fail(f"has the {what} {text[:60]!r}; expected a whole number, 0 or more")
        used = [(colour, int(count)) for colour, count in _BY_COLOUR.findall(text) if int(count)]
        for colour, _ in used:
            self._colour = self._colour or colour
            if colour != self._colour:
                owner.fail(
                    f"makes this a coloured net, with {self._colour!r} and {colour!r} tokens"
                )
        return sum(count for _, count in used)


def refuse_extensions(element: Element) -> None:
    """Refuse what would change the firing rule at a place, a transition or an arc."""
    for part in _meaningful(element):
        if part.tag in _COLOUR_TAGS or part.get("domain"):
            element.fail(f"has <{part.tag}>: this is a coloured net, not a place/transition net")
    has_expression = any(guard.children("expression") for guard in element.children("guard"))
    if has_expression or element.label("guard").lower() not in ("", "true"):
        element.fail(f"has a guard, {UNSUPPORTED}")
    if element.tag == "place" and _amount(_properties(element).get("capacity")) not in _NO_CAPACITY:
        element.fail(f"has a capacity, {UNSUPPORTED}; add a place that holds the free room")
    if element.tag in ("place", "transition"):
        for tag in ("type", "splittype", "jointype"):
            if (kind := element.label(tag)).lower() in ("xor", "or", "store"):
                element.fail(f"is of type {kind!r}, {UNSUPPORTED}")


def arc_kind(arc: Element) -> str:
    """One of normal, read and loop."""
    words = [arc.get("type", ""), arc.get("kind", ""), arc.tag.removesuffix("arc")]
    flags = [(key, text) for key, text in arc.items() if key.startswith(_ARC_FLAGS)]
    for part in _foreign(arc):
        if part.tag in ("type", "arctype", "kind"):
            words.append(part.content())
        elif part.tag.startswith(_ARC_FLAGS):
            flags.append((part.tag, part.content()))
    words += [flag for flag, text in flags if text.lower() != "false"]
    kinds = {word.lower() for word in words} - {"input", "output"}
    for kind in sorted(kinds - _ARC_KINDS.keys()):
        if "inhibit" in kind:
            arc.fail(f"is an inhibitor arc, {UNSUPPORTED}")
        arc.fail(f"is {'an' if kind[0] in 'aeiou' else 'a'} {kind} arc, {UNSUPPORTED}")
    return min({_ARC_KINDS[kind] for kind in kinds} - {"normal"}, default="normal")


def refuse_priorities(transitions: Sequence[Element]) -> None:
    """Editors give every transition a priority. It matters only where two untimed ones differ."""
    levels: dict[str, Element] = {}
    for transition in transitions:
        if not _is_stochastic(properties := _properties(transition)):
            levels.setdefault(_amount(properties.get("priority")), transition)
    stated = sorted(level for level in levels if level)
    if len(stated) > 1 or (stated and "" in levels and stated[0] not in ("0", "1")):
        levels[stated[-1]].fail(f"has priority {stated[-1]}, {UNSUPPORTED}")


def is_timed(element: Element) -> bool:
    """Whether another tool put an interval, a rate or a time on a node or an arc."""
    properties = _properties(element)
    bounds = (properties.get(name, "").replace(" ", "") for name in ("invariant", "inscription"))
    return (
        not properties.keys().isdisjoint(_TIME_TAGS)
        or _is_stochastic(properties)
        or _amount(properties.get("time")) not in ("", "0")
        or any(b.startswith(("<", "[", "(", "]")) and not _ALWAYS.fullmatch(b) for b in bounds)
    )


def own_labels(node: Element) -> dict[str, Any]:
    """The delay, duration and machine that petriplan wrote, as a net file holds them."""
    document: dict[str, Any] = {}
    for tool in node.children("toolspecific"):
        for label in tool.children() if tool.get("tool") == TOOL else ():
            if label.tag == "machine":
                document["machine"] = label.content()
            elif label.get("law"):
                law = {key: _number(node, text) for key, text in label.items() if key != "law"}
                if values := [_number(node, text) for text in label.content().split()]:
                    law["values"] = values
                document[label.tag] = {"law": label.get("law")} | law
            else:
                document[label.tag] = _number(node, label.content())
    return document


def _number(node: Element, text: str) -> Any:
    try:
        return Decimal(text)
    except InvalidOperation:
        node.fail(f"has the time {text[:60]!r}; expected a number")


def _meaningful(element: Element) -> Iterator[Element]:
    """All that lies under an element, but its name and what is private to a tool."""
    for child in element.children():
        if child.tag not in ("name", "graphics", "toolspecific"):
            yield from child.descendants()


def _foreign(element: Element) -> Iterator[Element]:
    """All that lies under an element, but what petriplan wrote."""
    for child in element.children():
        if child.tag != "graphics" and child.get("tool") != TOOL:
            yield from child.descendants()


def _properties(element: Element) -> dict[str, str]:
    """In lower case, the values that may each be an attribute, a label or a tool's property."""
    found: dict[str, str] = {}
    for part in _foreign(element):
        if (name := part.get("key", part.tag).lower()) in _PROPERTIES:
            found.setdefault(name, part.content().lower())
    return {key: text.lower() for key, text in element.items() if key in _PROPERTIES} | found


def _is_stochastic(properties: Mapping[str, str]) -> bool:
    law = properties.get("distributiontype", "")
    return properties.get("timed") == "true" or law not in ("", "immediate")


def _amount(text: str | None) -> str:
    """A value, with a whole number in one spelling: tools write 1 as 1.0 too."""
    whole = re.fullmatch(_WHOLE, text or "")
    return str(int(whole[1])) if whole else text or ""
