"""The options of the schedulers."""

from __future__ import annotations

from attrs import frozen

from petriplan.plugin import option


@frozen
class CriticalPathOptions:
    """The options of ``critical-path``."""

    iterations: int | None = option(
        None,
        "Stop after this many moves in all. The same seed and workers then give the same result.",
        least=0,
    )
