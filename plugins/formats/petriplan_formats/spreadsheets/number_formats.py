"""What a number's format adds to its meaning, such as the leading zeros of a part number."""

from __future__ import annotations

import re
from decimal import Decimal

_TOKEN = re.compile(r'"[^"]*"|\\.|[0 /-]')


def as_shown(number: Decimal, number_format: str) -> str:
    """A number as a format of zeros and fixed text shows it, or else plainly. No digit is lost.

    >>> [as_shown(Decimal(70), form) for form in ("00000", '"P-"00-00', "0.0", "#,##0 €", "0%")]
    ['00070', 'P-00-70', '70.0', '70', '7000%']
    """
    plain = f"{number.normalize():f}"
    form = number_format.partition(";")[0]
    if re.fullmatch(r"[#0,.]+ ?%", form):
        return f"{(100 * number).normalize():f}%"
    if decimals := re.fullmatch(r"(0+)\.(0+)", form):
        shown = f"{number:0{len(form)}.{len(decimals[2])}f}"
        return shown if Decimal(shown) == number else plain
    tokens = _TOKEN.findall(form)
    if "".join(tokens) != form or "0" not in tokens or not plain.isdigit():
        return plain
    digits = plain.zfill(tokens.count("0"))
    surplus = len(digits) - tokens.count("0")
    places = iter([digits[: surplus + 1], *digits[surplus + 1 :]])
    return "".join(next(places) if t == "0" else t.strip('"').removeprefix("\\") for t in tokens)
