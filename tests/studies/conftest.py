import os
import shutil
from pathlib import Path

import pytest

import petriplan
from petriplan import Registry
from tests.browser import browser, visit  # noqa: F401
from tests.studies.support import Stage
from tests.support import random_job_shop

_STUDY = """
model = "jobs.toml"
analyzers = []
[scheduler]
use = "scripted"
[vary]
seed = [1, 2, 3, 4, 5, 6]
"""


@pytest.fixture(scope="package")
def site(tmp_path_factory):
    """A folder in which scripted.py is installed, for this process and those that it starts."""
    site = tmp_path_factory.mktemp("site")
    shutil.copy(Path(__file__).with_name("scripted.py"), site)
    (info := site / "scripted-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: scripted\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[petriplan]\nscripted = scripted\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(site)
        patch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
        patch.setenv("SCRIPT_FOLDER", str(site / "script"))
        Registry.installed.cache_clear()
        yield site
    Registry.installed.cache_clear()


@pytest.fixture
def stage(site, tmp_path):
    (script := site / "script").mkdir()
    stage = Stage(tmp_path, script)
    petriplan.dump(random_job_shop(5, 4), tmp_path / "jobs.toml")
    stage.study.write_text(_STUDY)
    yield stage
    for process in stage.processes:
        process.kill()
        process.communicate()
    shutil.rmtree(script)


@pytest.fixture
def compare(cli, stage):
    """Run the stage's study in this process."""
    return lambda *arguments: cli("compare", stage.study, "--out", stage.out, "--json", *arguments)


@pytest.fixture
def expected(stage):
    """The makespan for each seed, found without `compare`."""
    runs = [petriplan.run(stage.study, seed=seed) for seed in range(1, 7)]
    for log in stage.script.iterdir():
        log.unlink()
    makespans = [run.schedules[0].makespan for run in runs]
    assert len(set(makespans)) > 2
    return makespans
