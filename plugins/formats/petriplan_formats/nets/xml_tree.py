"""XML from a user's file: parsed safely, without namespaces, and with line numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NoReturn, cast
from xml.etree import ElementTree
from xml.parsers import expat

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from petriplan import InputError
from petriplan.plugin import Source

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


class Element(ElementTree.Element):
    """An element whose tag and attribute names are in lower case, since tools differ in that."""

    line = 0

    def children(self, *tags: str) -> list[Element]:
        """The children with one of these tags, or all of them."""
        return cast("list[Element]", [c for c in self if c.tag in tags] if tags else self[:])

    def descendants(self) -> Iterator[Element]:
        """This element and all that lies under it."""
        return cast("Iterator[Element]", self.iter())

    def content(self) -> str:
        """The text of a label, in whichever of the usual places it stands."""
        inner = self.children("text", "value")
        holder = inner[0] if inner else self
        text = holder.text or ""
        if holder.get("space") == "preserve":
            return text
        return text.strip() or (self.get("value") or self.get("text") or "").strip()

    def label(self, tag: str) -> str:
        """The text of a label that is a child or an attribute; empty if there is none."""
        found = self.find(tag)
        return found.content() if isinstance(found, Element) else self.get(tag, "").strip()

    def fail(self, cause: str) -> NoReturn:
        """Refuse the file because of this element."""
        name = f" {self.get('id')!r}" if self.get("id") else ""
        if self.get("source") and self.get("target"):
            name += f" from {self.get('source')!r} to {self.get('target')!r}"
        raise InputError(f"{self.tag}{name} {cause}", place=f"line {self.line}")


def parse(source: Source) -> Element:
    """The root element."""
    text = _decoded(source)
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))

    def element(tag: str, attributes: dict[str, str]) -> Element:
        made = Element(_local(tag), {_local(key): value for key, value in attributes.items()})
        made.line = parser.parser.CurrentLineNumber + skipped
        return made

    parser = DefusedXMLParser(target=ElementTree.TreeBuilder(element_factory=element))
    try:
        parser.feed(body)
        root: Element = parser.close()
    except DefusedXmlException:
        cause = "XML entities are refused, since they can fill the memory or read other files"
        raise InputError(cause, place=f"line {parser.parser.CurrentLineNumber + skipped}") from None
    except ElementTree.ParseError as error:
        cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise InputError(cause, place=f"line {error.position[0] + skipped}") from None
    return root


def _decoded(source: Source) -> str:
    """An editor changes a file's encoding and not its declaration, so valid UTF-8 comes first."""
    if declared := _DECLARED_ENCODING.match(source.data):
        for encoding in ("utf-8", declared[1].decode()):
            with suppress(UnicodeError, LookupError):
                if not encoding.lower().startswith(("utf-16", "utf-32")):
                    return source.data.decode(encoding).removesuffix("\x1a")
    return source.text


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()
