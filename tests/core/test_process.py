"""What only a process of its own can show."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

import petriplan
from petriplan.plugin import Format, hookimpl
from tests.support import PETRIPLAN, THESIS, random_job_shop

HEAVY = {"pyomo", "numba", "numpy", "scipy", "networkx", "plotly", "openpyxl", "flask", "dask"}
posix = pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")


@pytest.mark.parametrize("arguments", [["--help"], ["plugins"], ["plugins", "--json"]])
def test_help_and_listing_import_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "petriplan", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "petriplan" in imported
    assert not imported & HEAVY


def interrupted(arguments, cue, **keywords):
    """Press Ctrl-C once a command's progress shows `cue`, and return its status and result."""
    with subprocess.Popen(
        [*PETRIPLAN, *map(str, arguments), "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        **keywords,
    ) as process:
        try:
            next(line for line in process.stderr if cue in line)
            process.send_signal(signal.SIGINT)
            out, _ = process.communicate(timeout=60)
        finally:
            process.kill()
    return process.returncode, json.loads(out)


@posix
@pytest.mark.parametrize("name", ["critical-path", "branch-and-bound"])
def test_ctrl_c_keeps_the_best_schedule(tmp_path, name):
    petriplan.dump(random_job_shop(20, 20), model := tmp_path / "jobs.toml")
    arguments = ["schedule", model, "--use", name, "--time-limit", 600, "--out", tmp_path]
    status, result = interrupted(arguments, "best")
    assert (status, result["interrupted"], len(result["schedules"][0]["tasks"])) == (130, True, 400)
    assert petriplan.verify(model, tmp_path)


@posix
def test_ctrl_c_breaks_off_a_plugin_that_does_not_listen(tmp_path):
    (tmp_path / "deaf.py").write_text(
        "import time\nfrom petriplan.plugin import Scheduler, hookimpl\n"
        "def run(*_):\n    print('asleep', flush=True)\n    time.sleep(600)\n"
        "@hookimpl\ndef petriplan_schedulers():\n"
        "    yield Scheduler(name='deaf', summary='', run=run)\n"
    )
    (info := tmp_path / "deaf-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: deaf\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[petriplan]\ndeaf = deaf\n")
    arguments = ["schedule", THESIS / "six-machines.toml", "--plan", THESIS / "table-iv-10.json"]
    status, result = interrupted([*arguments, "--use", "deaf"], "asleep", cwd=tmp_path)
    assert (status, result["plan"]["objective"], "schedules" in result) == (130, 40, False)


def test_the_first_compile_is_announced_then_cached_until_a_helper_changes(tmp_path):
    (tmp_path / "inner.py").write_text(
        "from petriplan.jit import helper\n@helper\ndef value():\n    return 1\n"
    )
    (tmp_path / "outer.py").write_text(
        "from inner import value\nfrom petriplan.jit import kernel\n"
        "@kernel\ndef answer():\n    return value()\n"
    )
    script = (
        "from outer import answer\nfrom petriplan import Monitor, jit, plugin\n"
        "jit.warm_up(plugin.Context(monitor=Monitor(on_message=print)), answer)\nprint(answer())"
    )

    def run():
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert (first := run())[0] == "Compiling"
    assert (first[-1], run()) == ("1", ["1"])
    (tmp_path / "inner.py").write_text((tmp_path / "inner.py").read_text().replace("1", "2"))
    assert run()[-1] == "2"


@posix
def test_ctrl_c_breaks_off_the_reading_of_a_model(tmp_path):
    class Hooks:
        @hookimpl
        def petriplan_formats(self):
            yield Format(name="slow", summary="", read=read)

    def read(*_):
        signal.raise_signal(signal.SIGINT)
        time.sleep(20)

    (registry := petriplan.Registry()).register(Hooks(), "mine")
    monitor = petriplan.Monitor()
    with pytest.raises(KeyboardInterrupt), monitor.catching_interrupts():
        petriplan.run(tmp_path, settings={"input.use": "slow"}, monitor=monitor, registry=registry)
