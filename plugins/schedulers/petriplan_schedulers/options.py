"""The options of the schedulers."""

from __future__ import annotations

from typing import Literal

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


@frozen
class AnnealingOptions:
    """The five parameters of Algorithm IV.4, and the choice of its neighbours."""

    initial_temperature: float | None = option(
        None,
        "T0, in units of time. By default, 0.4 times the mean duration.",
        least=1e-12,
        most=1e15,
    )
    final_temperature: float | None = option(
        None,
        "Tf, in units of time. By default, 0.02 times the mean duration.",
        least=1e-12,
        most=1e15,
    )
    cooling: float = option(
        0.95, "The ratio of each temperature to the one before.", least=0.001, most=0.999999
    )
    acceptances: int = option(1000, "Na: the acceptances that end a plateau.", least=1, most=10**12)
    rejections: int = option(1000, "Nr: the rejections that end a plateau.", least=1, most=10**12)
    machine_sequences: Literal["kept", "redrawn"] = option(
        "kept",
        "kept: each trial changes one sequence of either kind. redrawn: as in the thesis, it "
        "changes 30% of the routing sequences, and draws the machine sequences at random.",
    )

    def __attrs_post_init__(self) -> None:
        hot, cold = self.initial_temperature, self.final_temperature
        if hot is not None and cold is not None and cold >= hot:
            raise ValueError("final_temperature must be below initial_temperature")


@frozen
class BranchAndBoundOptions:
    """The options of ``branch-and-bound``."""

    non_delay: bool = option(
        False,
        "The thesis's own search, which never leaves a machine idle and may miss the optimum.",
    )
