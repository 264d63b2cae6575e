import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from petriplan.cli.app import invoke
from tests.support import Outcome

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        capsys.readouterr()
        status = invoke([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def data():
    """The folder of published instances, which are not ours to ship."""
    folder = os.environ.get("PETRIPLAN_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set PETRIPLAN_DATA to the folder of published instances")
    return Path(folder)
