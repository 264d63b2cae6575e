"""The combinations of a study's ``[vary]`` table, and their names."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from attrs import evolve

from petriplan import InputError, Study, with_settings
from petriplan.documents import json_text

MOST_RUNS = 10_000

_BARE = re.compile(r"[A-Za-z0-9_-]+")
_OBVIOUS = re.compile(r"^shop(\.(machines|products|horizon))?(\.|$)|\.use$")


def with_fixed(study: Study, settings: Mapping[str, Any], time_limit: float | None) -> Study:
    """The study under the command's own settings. A key that they set keeps that one value."""
    changed = with_settings(study, settings)
    limits = [key for key in changed.vary if time_limit and key.endswith(".time_limit")]
    fixed: dict[str, Any] = dict.fromkeys(limits, time_limit)
    fixed |= {key: settings[key] for key in changed.vary if key in settings}
    if "model" in fixed:  # it was typed relative to the current folder, not to the study
        fixed["model"] = changed.model and changed.model.absolute().as_posix()
    return evolve(changed, vary={**changed.vary, **{key: (v,) for key, v in fixed.items()}})


def combinations(study: Study) -> list[dict[str, Any]]:
    """One value of each key, in every way. The last key changes fastest."""
    if not study.vary:
        cause = "there is nothing to compare; add a table [vary], with a line such as seed = [1, 2]"
        raise InputError(cause, file=study.file or study.model)
    sizes = [len(values) for values in study.vary.values()]
    if math.prod(sizes) > MOST_RUNS:
        count = f"{' × '.join(map(str, sizes))} = {math.prod(sizes):,}"
        cause = f"it makes {count} runs, and the limit is {MOST_RUNS:,}"
        raise InputError(cause, key=("vary",), file=study.file)
    for key, values in study.vary.items():
        try:
            json_text(values)
        except TypeError:
            raise InputError("no key takes a date", key=("vary", key), file=study.file) from None
    return [dict(zip(study.vary, values, strict=True)) for values in product(*study.vary.values())]


def variant(study: Study, settings: Mapping[str, Any]) -> Study:
    """The study of one combination. A value that is a table sets its keys and leaves the others."""
    flat: dict[str, Any] = {}
    for key, value in (leaf for pair in settings.items() for leaf in _leaves(*pair)):
        if key in flat or key.split(".")[0] == "vary":
            raise InputError(f"{key} is set twice" if key in flat else "[vary] cannot vary itself")
        flat[key] = value
    changed = with_settings(evolve(study, vary={}), flat)
    if "model" in flat and changed.model and study.file:
        return evolve(changed, model=study.file.parent / changed.model)
    return changed


def name_of(settings: Mapping[str, Any]) -> str:
    """A combination in a few words.

    >>> name_of({"shop.machines.M4.count": 2, "scheduler.use": "annealing"})
    'M4.count=2, annealing'
    >>> name_of({"shop.machines": {}}), name_of({"shop.machines": {"saw": {"speed": 2}}})
    ('unchanged', 'saw.speed=2')
    """
    leaves = [leaf for pair in settings.items() for leaf in _leaves(*pair)]
    return ", ".join(_phrase(key, value) for key, value in leaves) or "unchanged"


def short_key(key: str) -> str:
    """A key without the parts that go without saying.

    >>> [short_key(key) for key in ("shop.horizon.usable_length", "planner.use", "shop.machines")]
    ['usable_length', 'planner', 'machines']
    """
    return _OBVIOUS.sub("", key).replace('"', "") or key.rpartition(".")[2]


def value_text(key: str, value: Any) -> str:
    """One of a key's values, as a table shows it."""
    if isinstance(value, Mapping):
        return name_of({key: value})
    if isinstance(value, Sequence) and not isinstance(value, str):
        return f"[{','.join(value_text('', item) for item in value)}]"
    return value if isinstance(value, str) else json_text(value)


def _phrase(key: str, value: Any) -> str:
    speaks_for_itself = isinstance(value, str) and (key.endswith(".use") or "." not in key)
    return value if speaks_for_itself else f"{short_key(key)}={value_text(key, value)}"


def _leaves(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if not isinstance(value, Mapping):
        yield key, value
        return
    for name, inner in value.items():
        part = name if _BARE.fullmatch(name) else json.dumps(name, ensure_ascii=False)
        yield from _leaves(f"{key}.{part}" if key else part, inner)
