"""Write docs/options.md from the built-in plugins' options classes. Run it with ``make docs``."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from petriplan import Registry, plugin
from petriplan.documents import json_text

PAGE = Path(__file__).with_name("options.md")

_INTRODUCTION = """\
# Plugins and their options

`make docs` writes this page from the options classes; `petriplan plugins NAME` shows the same.
An option goes in the plugin's table of a [study](studies.md), or after `--set`. Every stage also
takes `time_limit`, and `[marking]` takes the keys in [cyclic production](cyclic.md).
"""
_KINDS: dict[str, type[plugin.Plugin]] = {
    "Analyzers": plugin.Analyzer,
    "Planners": plugin.Planner,
    "Schedulers": plugin.Scheduler,
    "Marking optimisers": plugin.MarkingOptimiser,
    "Solvers": plugin.Solver,
    "Formats": plugin.Format,
    "Reports": plugin.Report,
}


def page() -> str:
    """The text of the page."""
    registry = Registry.installed()
    blocks = [_INTRODUCTION.rstrip()]
    for title, kind in _KINDS.items():
        blocks.append(f"## {title}")
        for record in registry.all(kind):
            if registry.package(record) == "petriplan":
                blocks += _blocks(record)
    return "\n\n".join(blocks) + "\n"


def _blocks(record: plugin.Plugin) -> Iterator[str]:
    extra = f" Needs the extra `{record.extra}`." if record.extra else ""
    limit = f" Default time limit: {record.time_limit:g} s." if record.time_limit else ""
    yield f"**`{record.name}`**: {record.summary}{extra}{limit}"
    rows = [_row(info) for info in plugin.describe_options(record.options)]
    if rows:
        header = ["| Option | Values | Default | Meaning |", "| --- | --- | --- | --- |"]
        yield "\n".join(header + rows)


def _row(info: plugin.OptionInfo) -> str:
    values = ", ".join(f"`{choice}`" for choice in info.choices) or info.type
    default = "" if info.default is None else f"`{json_text(info.default)}`"
    return f"| `{info.name}` | {values} | {default} | {info.help} |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
