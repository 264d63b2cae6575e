import pytest

from petriplan import Registry
from petriplan.plugin import Scheduler
from petriplan.testing import SCHEDULER_CHECKS

SCHEDULERS = [
    ("critical-path", {}),
    ("annealing", {"cooling": 0.5}),
    ("annealing", {"cooling": 0.5, "machine_sequences": "redrawn"}),
    ("branch-and-bound", {}),
    ("branch-and-bound", {"non_delay": True}),
    ("cp-sat", {}),
]


@pytest.mark.parametrize("check", SCHEDULER_CHECKS, ids=str)
@pytest.mark.parametrize(("name", "options"), SCHEDULERS, ids=str)
def test_conformance(name, options, check):
    registry = Registry.installed()
    if hint := registry.missing(registry.get(Scheduler, name)):
        pytest.skip(hint)
    check(name, options, time_limit=0.2)
