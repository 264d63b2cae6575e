"""Shops and nets in TOML."""

from __future__ import annotations

import tomli_w

from petriplan import InputError, Model, Net
from petriplan.documents import net_document, parse_toml, read_net, read_shop, shop_document
from petriplan.plugin import NoOptions, Source


def read(source: Source, options: NoOptions) -> Model:
    """A net if the file has places or transitions and no products, and otherwise a shop."""
    document = parse_toml(source.text)
    if "model" in document and "products" not in document:
        raise InputError("this is a study, where a model is expected")
    if document.keys() & {"places", "transitions"} and "products" not in document:
        return read_net(document)
    return read_shop(document)


def write(model: Model, options: NoOptions) -> str:
    """The TOML text of a model."""
    return tomli_w.dumps(net_document(model) if isinstance(model, Net) else shop_document(model))
