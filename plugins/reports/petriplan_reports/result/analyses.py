"""Any analyzer's findings as tables, from their shape alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from petriplan_reports.blocks import Answer, Block, Fold, Section, Table, Text, Tone
from petriplan_reports.text import cell, number

_ROWS = 100
_ITEMS = 24
_NESTED = (Mapping, list, tuple)
_QUESTIONS = (
    ("decomposable", "Is it decomposable?", True),
    ("deadlock", "Can it deadlock?", False),
    ("live", "Is it live?", True),
    ("bounded", "Is it bounded?", True),
    ("reversible", "Is it reversible?", True),
    ("cycle_time", "What is its cycle time?", None),
)
"""A key of the findings, its question, and the answer that is good news."""

_MEANINGS = {
    "decomposable": ("Routes cover every operation.", "Routes do not cover every operation."),
    "deadlock": ("Some transition can always fire.", "It can reach a state where nothing fires."),
    "live": ("Every transition can always fire again.", "Some transition can stop for good."),
    "bounded": ("No place fills without limit.", "Some place can fill without limit."),
    "reversible": ("It can always return to its start.", "It cannot always return to its start."),
}
"""What the good news means, and what the bad."""


def analysis_answers(analyses: Mapping[str, Mapping[str, Any]]) -> Iterator[Answer]:
    """The usual questions about a net, each answered by the first analyzer that settles it."""
    for key, question, wanted in _QUESTIONS:
        found = {name: findings[key] for name, findings in analyses.items() if key in findings}
        settled = next((name for name in found if found[name] is not None), None)
        if settled is not None:
            value = found[settled]
            tone: Tone = "plain" if wanted is None else "good" if value == wanted else "warning"
            meaning = f"{_MEANINGS[key][value != wanted]} " if key in _MEANINGS else ""
            yield Answer(question, _label(inline(value)), f"{meaning}Found by {settled}.", tone)
        elif found:
            yield Answer(question, "Unknown", "No analysis settled it.")


def analysis_section(name: str, findings: Mapping[str, Any], summary: str = "") -> Section:
    """The plain findings in one table, and each list of records in a table of its own."""
    # Here null means that no limit was met, and not that something is unknown.
    findings = {key: value for key, value in findings.items() if (key, value) != ("limit", None)}
    lists = {key: value for key, value in findings.items() if _is_records(value)}
    plain = [(_label(key), inline(value)) for key, value in findings.items() if key not in lists]
    folds = [
        Fold(f"{_label(key)} ({number(len(records))})", list(_records(records)))
        for key, records in lists.items()
    ]
    opening = [Text(summary)] if summary else []
    return Section(_label(name), [*opening, Table((), plain, text_columns=2), *folds])


def inline(value: Any) -> str:
    """A value of any depth on one line, with long lists cut.

    >>> inline({"safe": True, "bounds": {"p": 1, "q": None}, "dead": []})
    'safe: yes, bounds: (p: 1, q: unknown), dead: none'
    """
    if isinstance(value, Mapping):
        items = [f"{key}: {_inner(item)}" for key, item in islice(value.items(), _ITEMS)]
    elif isinstance(value, list | tuple):
        items = [_inner(item) for item in value[:_ITEMS]]
    else:
        return cell(value)
    more = [f"… ({number(len(value))} in all)"] if len(value) > _ITEMS else []
    return ", ".join(items + more) or "none"


def _inner(value: Any) -> str:
    return f"({inline(value)})" if isinstance(value, _NESTED) and value else inline(value)


def _is_records(value: Any) -> bool:
    is_list = isinstance(value, list | tuple) and bool(value)
    return is_list and all(isinstance(item, _NESTED) for item in value)


def _records(records: Sequence[Any]) -> Iterator[Block]:
    shown = records[:_ROWS]
    keys = list(shown[0]) if isinstance(shown[0], Mapping) else []
    alike = all(isinstance(record, Mapping) and list(record) == keys for record in shown)
    # The keys of a table of counts, such as a semiflow, are names from the model and not fields.
    if alike and not all(isinstance(value, int) for value in shown[0].values()):
        rows = [[inline(record[key]) for key in keys] for record in shown]
        yield Table([_label(key) for key in keys], rows, text_columns=len(keys))
    else:
        yield Table((), [(n, inline(record)) for n, record in enumerate(shown, 1)], text_columns=2)
    if records[_ROWS:]:
        yield Text(f"These are the first {_ROWS}; result.json has them all.")


def _label(key: object) -> str:
    words = str(key).replace("_", " ")
    return words[:1].upper() + words[1:]
