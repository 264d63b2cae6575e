"""The lines of numbers in a job-shop file, and the instances that they make."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NoReturn

from attrs import frozen

from petriplan import InputError

_NUMBER = re.compile(r"[-+]?\d{1,15}(?:[.,]\d{0,15})?", re.ASCII)
_COMMENT = re.compile(r"#.*|//.*")
_BETWEEN_MATRICES = re.compile(r"(times|machines)\W*", re.IGNORECASE)


@frozen
class Row:
    """A line that starts with a number."""

    line: int
    words: list[str]

    def fail(self, cause: str) -> NoReturn:
        """Refuse this line."""
        raise InputError(cause, place=f"line {self.line}")

    def whole(self, index: int, what: str, least: int = 0) -> int:
        """The whole number at one position."""
        value = self._number(index, what)
        if value != int(value) or value < least:
            self.fail(
                f"number {index + 1}, {what}, must be a whole number of {least} or more: {value}"
            )
        return int(value)

    def duration(self, index: int) -> int | Decimal:
        """The duration at one position."""
        value = self._number(index, "a duration")
        if value < 0:
            self.fail(f"number {index + 1}, a duration, must be 0 or more: {value}")
        return value

    def _number(self, index: int, what: str) -> int | Decimal:
        if index >= len(self.words):
            self.fail(f"the line ends after {len(self.words)} numbers, where {what} is expected")
        word = self.words[index]
        if not _NUMBER.fullmatch(word):
            self.fail(f"number {index + 1}, {what}, is not a number: {word[:30]!r}")
        if re.fullmatch(r"\d{1,3},\d{3}", word):
            self.fail(
                f"number {index + 1}, {word}, is ambiguous: write it with a point or no comma"
            )
        return int(word) if word.isdigit() else Decimal(word.replace(",", "."))


@frozen
class Instance:
    """A header, which gives the numbers of jobs and machines, and the rows under it."""

    header: Row
    rows: list[Row]

    @property
    def jobs(self) -> int:
        """The number of jobs that the header states."""
        return self.header.whole(0, "the number of jobs", 1)

    @property
    def machines(self) -> int:
        """The number of machines that the header states."""
        return self.header.whole(1, "the number of machines", 1)

    def expect_rows(self, count: int) -> None:
        """Refuse an instance that was cut short, or that has rows to spare."""
        if len(self.rows) != count:
            found = f"{len(self.rows)} lines of numbers follow, where {count} are expected"
            self.header.fail(f"the header gives {self.jobs} jobs, but {found}")


def instances(text: str) -> Iterator[Instance]:
    """Split a file at its lines of words, such as titles, but not at comments or empty lines."""
    block: list[Row] = []
    for number, line in enumerate([*text.split("\n"), "end"], 1):
        content = _COMMENT.sub("", line).strip()
        words = _words(content)
        if not words or _BETWEEN_MATRICES.fullmatch(content):
            continue
        if _is_numeric(words):
            block.append(Row(number, words))
        else:
            if len(block) > 1:
                yield Instance(block[0], block[1:])
            block = []


def _words(content: str) -> list[str]:
    words = content.replace(";", " ").split()
    # A comma separates numbers, unless it stands inside one among others set apart by spaces.
    if len(words) == 1 or any(word.endswith(",") for word in words):
        return content.replace(";", " ").replace(",", " ").split()
    return words


def _is_numeric(words: list[str]) -> bool:
    """A row with a slip in it is still a row, so that the slip is reported and not passed over."""
    numbers = sum(bool(_NUMBER.fullmatch(word)) for word in words)
    return numbers == len(words) or (numbers >= 3 and 4 * numbers >= 3 * len(words))
