"""Okabe and Ito's colours, which colour-blind readers can tell apart."""

from __future__ import annotations

BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
PINK = "#cc79a7"
SKY = "#56b4e9"
VERMILION = "#d55e00"
YELLOW = "#f0e442"
GREY = "#aab2bb"
INK = "#1f2933"
RULE = "#e4e7eb"

HUES = (SKY, ORANGE, GREEN, PINK, YELLOW, BLUE, VERMILION)
_SHADES = ((0, 0.0), (255, 0.6), (0, 0.45))
"""The grey that each lap of the hues is mixed with, and how much of it."""

COLOURS = len(HUES) * len(_SHADES)
"""How many colours there are before they repeat."""


def colour(index: int) -> str:
    """The colour of the product or series at `index`: the hues, then paler, then darker."""
    lap, hue = divmod(index % COLOURS, len(HUES))
    grey, share = _SHADES[lap]
    mixed = (round(value + share * (grey - value)) for value in bytes.fromhex(HUES[hue][1:]))
    return f"#{bytes(mixed).hex()}"


def ink_on(background: str) -> str:
    """Black or white, whichever reads better on a colour."""
    red, green, blue = ((value / 255) ** 2.2 for value in bytes.fromhex(background[1:]))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 else "#ffffff"
