"""Numbers and names, written for people."""

from __future__ import annotations

import html
import math
import re
from collections.abc import Sequence
from fractions import Fraction

from petriplan import Exact
from petriplan.plugin import number_text

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")


def number(value: Exact | float) -> str:
    """A decimal, with its thousands set apart.

    >>> number(1234567), number(Fraction(-9, 2)), number(0.25)
    ('1,234,567', '-4.5', '0.25')
    """
    whole, point, decimals = number_text(value).partition(".")
    digits = whole.removeprefix("-")
    return (f"{int(whole):,}" if len(digits) > 3 and digits.isdigit() else whole) + point + decimals


def estimate(value: Exact | float) -> str:
    """A number whose last digits mean little, such as a solver's bound.

    >>> estimate(1234.56789), estimate(0.0123456)
    ('1,234.57', '0.0123')
    """
    real = float(value)
    return number(float(f"{real:.3g}") if abs(real) < 1 else round(real, 2))


def percent(share: Exact | float) -> str:
    """A share, which reads 0% or 100% only if it is so.

    >>> percent(0.876), percent(0.034), percent(0.9999), percent(1), percent(0.00001)
    ('88%', '3.4%', '99.9%', '100%', '0.1%')
    """
    points = 100 * float(share)
    if 0 < points < 10 or 99 < points < 100:
        return f"{min(max(points, 0.1), 99.9):.1f}%".replace(".0%", "%")
    return f"{points:,.0f}%"


def counted(count: Exact, noun: str) -> str:
    """A count and its noun, such as ``1 unit`` or ``2 units``."""
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[object], most: int = 4) -> str:
    """Names in a sentence.

    >>> listed(["a", "b", "c"]), listed("abcdef", most=2)
    ('a, b and c', 'a, b and 4 more')
    """
    words = [str(name) for name in names[: most + 1]]
    if len(names) > most + 1:
        words[most] = f"{len(names) - most:,} more"
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def cell(value: object) -> str:
    """Any plain value, as a table shows it."""
    if value is None:
        return "unknown"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | Fraction) or (isinstance(value, float) and math.isfinite(value)):
        return number(value)
    return str(value)


def printable(text: str) -> str:
    """The text with a space for each character that a page cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def chart_text(text: str, most: int | None = None) -> str:
    """Text for Plotly, which would otherwise obey the tags in it, cut to `most` characters.

    Give it as a label or a ``hovertext``, never as part of a template.

    >>> chart_text("<b>R&D</b>"), chart_text("Gearbox housing", most=8)
    ('&lt;b&gt;R&amp;D&lt;/b&gt;', 'Gear…ing')
    """
    if most is not None and len(text) > most:
        # Names that begin alike often differ at the end.
        text = f"{text[: most // 2]}…{text[len(text) - (most - 1) // 2 :]}"
    return html.escape(printable(text), quote=False).replace("%{", "&#37;{")
