"""The command ``compare``, which runs every combination of a study's ``[vary]`` table.

`grid` lists the combinations, and `runs` checks each and makes it an order that needs no file.
`dispatch` hands the orders to `local` processes or to a `cluster`, where `solve` carries them out.
`store` keeps what is finished, and `comparison` puts it side by side.
"""

from __future__ import annotations

from collections.abc import Iterator

from petriplan.plugin import Command, hookimpl


@hookimpl
def petriplan_commands() -> Iterator[Command]:
    yield Command(
        name="compare",
        summary="Run every combination of a study's vary table, and compare the answers.",
        run="petriplan_studies.command:compare",
    )
