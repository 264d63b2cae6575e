"""What a cyclic shop repeats (Savi 1994, III.2)."""

from __future__ import annotations

from collections.abc import Mapping

from attrs import field, frozen

from petriplan._model.values import Exact, exact_table, table


@frozen
class CycleSpec:
    """The ``[cycle]`` table of a shop.

    Attributes:
        mix: The units of each product in one cycle, or their ratios.
        sequences: Each machine's order of products, where it is given.
    """

    mix: Mapping[str, Exact] = field(converter=exact_table)
    sequences: Mapping[str, tuple[str, ...]] = field(factory=dict, converter=table)
