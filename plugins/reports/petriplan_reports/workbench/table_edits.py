"""Writing edited tables into a shop's text. What they do not show, or did not change, stays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT

from petriplan import InputError
from petriplan.documents import parse_toml
from petriplan_reports.workbench.tables import Row, check_names, document_of, tables_of
from petriplan_reports.workbench.toml_edits import Key, change, inline, merge, renamed, without

_UNFIT = "the tables cannot make this change in a file laid out like this one; use the Text tab"


def with_tables(text: str, tables: Row) -> str:
    """The text from which `tables` were made, with the changes that they have had since."""
    check_names(tables)
    after = document_of(tables)
    try:
        text = _with_names(_without_removed(text, tables), tables)
        document = tomlkit.parse(text)
        _merge_shop(document, _shown(text), after, tables)
        text = tomlkit.dumps(document)
        # TOML can be laid out in many ways, so the outcome is read back before it is trusted.
        written = _shown(text)
    except (TOMLKitError, InputError, ValueError):
        raise InputError(_UNFIT) from None
    if not after["machines"]:
        written["machines"] = {}
    if written != after:
        raise InputError(_UNFIT)
    return text


def _shown(text: str) -> Row:
    tables = tables_of(parse_toml(text))
    if tables is None:
        raise InputError(_UNFIT)
    return document_of(tables)


def _without_removed(text: str, tables: Row) -> str:
    document = parse_toml(text)
    for section in ("machines", "products"):
        kept = {row["was"] for row in tables[section]}
        for name in document.get(section, {}).keys() - kept:
            text = without(text, section, name)
    return text


def _with_names(text: str, tables: Row) -> str:
    """Rename machines and products wherever they are mentioned, in nets and in [cycle] too."""
    machines, products = (
        {
            row["was"]: row["name"]
            for row in tables[section]
            if row["was"] not in (None, row["name"])
        }
        for section in ("machines", "products")
    )
    if not machines and not products:
        return text

    def rename(key: Key, word: str) -> str:
        match key:
            case ("products",) | ("cycle", "mix"):
                return str(products.get(word, word))
            case ("cycle", "sequences", _, _):
                product, slash, rest = word.partition("/")
                return str(products.get(word) or products.get(product, product) + slash + rest)
            case (
                ("machines",)
                | ("cycle", "sequences")
                | ("cycle", "stations", _, _)
                | ("products", _, "operations", _, "on")
                | ("products", _, "operations", "on")
                | ("products", _, "net", "transitions", _, "machine")
            ):
                return str(machines.get(word, word))
        return word

    sequences = parse_toml(text).get("cycle", {}).get("sequences", {}).values()
    mentions = {str(entry) for sequence in sequences for entry in sequence}
    return renamed(text, {*machines, *products, *mentions}, rename)


def _merge_shop(document: Any, before: Row, after: Row, tables: Row) -> None:
    merge(document, _only(before, "name"), _only(after, "name"))
    if not document.get("machines") and before["machines"] != after["machines"]:
        before["machines"] = {}  # they were only implied, and now all must be listed
    for section in ("horizon", "machines", "cycle"):
        if before[section] != after[section]:
            document.setdefault(section, tomlkit.table())
            change(document, section, before[section], after[section])
    for row in tables["products"]:
        name = row["name"]
        old, new = dict(before["products"].get(name, {})), dict(after["products"][name])
        if name not in before["products"]:
            document.setdefault("products", tomlkit.table(is_super_table=True))
            document["products"][name] = tomlkit.table()
        product = document["products"][name]
        operations = old.pop("operations", []), new.pop("operations", [])
        merge(product, old, new)
        if operations[0] != operations[1]:
            _merge_operations(product, *operations, [step["was"] for step in row["operations"]])


def _merge_operations(
    product: Any, before: Sequence[Row], after: Sequence[Row], origins: Sequence[int | None]
) -> None:
    if not product.get("operations"):
        lines = "".join(f"  {inline(operation)},\n" for operation in after)
        product["operations"] = tomlkit.value(f"[\n{lines}]")
        return
    listed = product["operations"]
    for index in sorted(set(range(len(before))) - set(origins), reverse=True):
        del listed[index]
    for index, (origin, operation) in enumerate(zip(origins, after, strict=True)):
        if origin is None and isinstance(listed, AoT):
            listed.insert(index, tomlkit.table())
            merge(listed[index], {}, operation)
        elif origin is None:
            listed.insert(index, tomlkit.value(inline(operation)))
        elif before[origin] != operation:
            change(listed, index, before[origin], operation)


def _only(document: Mapping[str, Any], key: str) -> Row:
    return {key: document[key]} if key in document else {}
