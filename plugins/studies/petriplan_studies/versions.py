"""Whether an answer was found by the software that is installed here."""

from __future__ import annotations

import platform
from collections.abc import Mapping
from functools import cache
from importlib import metadata


def comparable(versions: Mapping[str, str]) -> dict[str, str]:
    """The versions, without Python's patch level, which changes no answer.

    >>> comparable({"python": "3.11.9", "numpy": "2.4.1"})
    {'python': '3.11', 'numpy': '2.4.1'}
    """
    return {
        name: ".".join(version.split(".")[:2]) if name == "python" else version
        for name, version in versions.items()
    }


def foreign(versions: Mapping[str, str]) -> list[str]:
    """The packages, each with its version, that are installed here in another or not at all."""
    here = comparable({name: _installed(name) for name in versions})
    return [f"{name} {v}" for name, v in comparable(versions).items() if here[name] != v]


@cache
def _installed(name: str) -> str:
    try:
        return platform.python_version() if name == "python" else metadata.version(name)
    except metadata.PackageNotFoundError:
        return ""
