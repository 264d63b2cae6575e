"""Third parties' plugins, sound and broken."""

import runpy
import textwrap
import tomllib
from types import SimpleNamespace
from typing import Literal

import pytest
from attrs import evolve, frozen

import petriplan
from petriplan import Registry
from petriplan.plugin import Analyzer, Planner, Report, Scheduler, hookimpl, option
from petriplan.testing import PLANNER_CHECKS, SCHEDULER_CHECKS
from tests.support import EXAMPLES, ROOT, THESIS, random_job_shop

PLUGIN = EXAMPLES / "plugin"
SHOP = THESIS / "six-machines-wip.toml"
shortest_first = runpy.run_path(str(PLUGIN / "shortest_first.py"))["schedule"]


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Make a module look like an installed package with an entry point."""

    def add(name, source):
        (tmp_path / f"{name}.py").write_text(textwrap.dedent(source))
        (info := tmp_path / f"{name}-1.0.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[petriplan]\n{name} = {name}\n")
        monkeypatch.syspath_prepend(tmp_path)
        Registry.installed.cache_clear()

    yield add
    Registry.installed.cache_clear()


def registry_with(*records):
    hooks = {
        f"petriplan_{record.kind}s": hookimpl(lambda record=record: [record]) for record in records
    }
    registry = Registry()
    registry.register(type("Hooks", (), {k: staticmethod(v) for k, v in hooks.items()})(), "mine")
    return registry


def scheduler(run, **fields):
    return registry_with(Scheduler(name="mine", summary="Mine.", run=run, **fields))


def test_the_example_is_found_by_its_entry_point(cli, install):
    project = tomllib.loads((PLUGIN / "pyproject.toml").read_text())["project"]
    (module,) = project["entry-points"]["petriplan"].values()
    install(module, (PLUGIN / f"{module}.py").read_text())
    outcome = cli("run", SHOP, "--set", "scheduler.use=shortest-first", "--json")
    assert (outcome.status, outcome.json["versions"][module]) == (0, "1.0")


def test_the_tutorial_shows_the_example_as_it_is():
    tutorial = (ROOT / "docs" / "plugins.md").read_text()
    files = [PLUGIN / "pyproject.toml", PLUGIN / "shortest_first.py"]
    lines = [line for file in files for line in file.read_text().splitlines()]
    assert len(lines) < 60
    assert [line for line in lines if line not in tutorial] == []


@pytest.mark.parametrize("check", SCHEDULER_CHECKS, ids=str)
def test_the_example_conforms(check):
    check("mine", registry=scheduler(shortest_first, supports=("timed-places",)))


def overconfident(workload, options, context):
    schedule = shortest_first(workload, options, context)
    return evolve(schedule, status="optimal", bound=schedule.makespan)


def all_at_once(workload, options, context):
    return workload.schedule((g.transitions[0], 0) for g in workload.groups for _ in range(g.count))


@pytest.mark.parametrize("run", [overconfident, all_at_once])
def test_the_suite_fails_a_wrong_scheduler(run):
    with pytest.raises(AssertionError):
        for check in SCHEDULER_CHECKS:
            check("mine", registry=scheduler(run))


def test_the_suite_fails_a_planner_with_a_false_bound():
    def idle(problem, options, context):
        nothing = [()] * problem.shop.periods
        return problem.plan(nothing, bound=problem.plan(nothing).objective)

    registry = registry_with(Planner(name="mine", summary="Mine.", run=idle))
    with pytest.raises(AssertionError, match="a cost of 0 is possible"):
        PLANNER_CHECKS[0]("mine", registry=registry)


HOOK = """
    from petriplan.plugin import Command, Scheduler, hookimpl
    @hookimpl
    def {hook}():
        {body}
"""


@pytest.mark.parametrize(
    ("name", "source", "phrases"),
    [
        ("no_import", "import not_installed", ["failed to import", "not_installed"]),
        ("exits", "raise SystemExit(3)", ["failed to import"]),
        ("misspelt", HOOK.format(hook="petriplan_shedulers", body="pass"), ["shedulers"]),
        ("raises", HOOK.format(hook="petriplan_schedulers", body="yield 1 / 0"), ["ZeroDivision"]),
        ("no_record", HOOK.format(hook="petriplan_schedulers", body="yield 1"), ["Scheduler rec"]),
        (
            "clashes",
            HOOK.format(
                hook="petriplan_schedulers",
                body="yield Scheduler(name='critical-path', summary='', run=print)",
            ),
            ["'critical-path' is offered by both", "of petriplan"],
        ),
        (
            "lost",
            HOOK.format(
                hook="petriplan_commands", body="yield Command(name='lost', summary='', run='no:f')"
            ),
            ["No module named 'no'"],
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isidentifier() else "",
)
def test_a_broken_plugin_is_named_and_breaks_nothing(cli, install, name, source, phrases):
    install(name, source)
    outcome = cli("schedule", SHOP, "--plan", THESIS / "table-iv-10.json", "--json")
    assert [schedule["makespan"] for schedule in outcome.json["schedules"]] == [43, 43, 39]
    assert all(phrase in outcome.err for phrase in (f"'{name}'", *phrases))


@pytest.mark.parametrize(
    ("run", "cause"),
    [
        (lambda *_: 1 / 0, "failed: ZeroDivisionError"),
        ("not_installed:schedule", "failed: ModuleNotFoundError"),
        (lambda *_: None, "returned NoneType"),
        (all_at_once, "wrong answer: schedule of period 1"),
    ],
)
def test_a_failing_scheduler_is_named_and_the_plan_is_kept(run, cause):
    result = petriplan.run(SHOP, settings={"scheduler.use": "mine"}, registry=scheduler(run))
    (failure,) = result.failures
    assert failure.startswith("scheduler 'mine'")
    assert cause in failure
    assert (result.plan.objective, result.schedules, result.answered) == (40, (), False)


def test_a_failing_analyzer_does_not_stop_the_next():
    registry = registry_with(Analyzer(name="mine", summary="", run=lambda *_: {"x": object()}))
    result = petriplan.analyze(SHOP, "mine", "decomposition", registry=registry)
    assert list(result.analyses) == ["decomposition"]
    assert "analyzer 'mine' failed" in result.failures[0]


def test_what_a_plugin_prints_stays_out_of_the_json(cli, install):
    body = "yield Analyzer(name='loud', summary='', run=lambda *_: print('hello') or {'a': 1})"
    install(
        "loud", HOOK.format(hook="petriplan_analyzers", body=body).replace("Command", "Analyzer")
    )
    outcome = cli("analyze", SHOP, "--use", "loud", "--json")
    assert (outcome.json["analyses"], "hello" in outcome.err) == ({"loud": {"a": 1}}, True)


def test_a_model_that_needs_more_than_a_plugin_supports_is_refused_by_name():
    transitions = {"a": {"gives": ["wet"], "duration": 1}, "b": {"takes": ["wet"]}}
    net = {"places": {"wet": {"delay": 2}}, "transitions": transitions}
    shop = petriplan.documents.read_shop({"products": {"p": {"net": net}}})
    with pytest.raises(petriplan.InputError, match="'mine' does not support timed-places"):
        petriplan.schedule(shop, "mine", registry=scheduler(shortest_first))


@pytest.mark.parametrize("module", ["not_installed", "not_installed.part"])
def test_a_plugin_that_lacks_a_module_breaks_no_run_that_does_not_name_it(module):
    fields = {"name": "mine", "summary": "", "run": print, "needs": (module,)}
    registry = registry_with(Analyzer(default_for=("shop",), **fields), Report(**fields))
    assert list(petriplan.analyze(SHOP, registry=registry).analyses) == ["decomposition"]
    with pytest.raises(petriplan.InputError, match=f"'mine' needs {module}"):
        petriplan.analyze(SHOP, "mine", registry=registry)


def test_a_missing_extra_gets_an_install_hint():
    registry = scheduler(shortest_first, needs=("not_installed",), extra="cpsat")
    with pytest.raises(petriplan.InputError, match=r'pip install "\.\[cpsat\]"'):
        petriplan.schedule(random_job_shop(), "mine", registry=registry)


@frozen
class Options:
    depth: int = option(1, "How deep.", least=1)
    rule: Literal["fast", "slow"] = "fast"
    eager: bool = False
    names: tuple[str, ...] = ()


def options_seen(settings):
    seen = SimpleNamespace()

    def run(workload, options, context):
        seen.options = options
        return shortest_first(workload, options, context)

    registry = scheduler(run, options=Options)
    petriplan.schedule(random_job_shop(2, 2), "mine", settings=settings, registry=registry)
    return seen.options


def test_options_arrive_as_their_class():
    assert options_seen({"depth": 3, "names": ["a"]}) == Options(depth=3, names=("a",))


@pytest.mark.parametrize(
    "settings", [{"depth": 0}, {"depth": 1.5}, {"rule": "fat"}, {"eager": "no"}, {"names": "ab"}]
)
def test_a_wrong_option_is_refused_at_its_key(settings):
    with pytest.raises(petriplan.InputError, match=f"scheduler.{next(iter(settings))}: "):
        options_seen(settings)


def test_plugins_lists_each_option(cli):
    listed = {plugin["name"]: plugin for plugin in cli("plugins", "--json").json["plugins"]}
    assert [option["name"] for option in listed["critical-path"]["options"]] == ["iterations"]
    assert "initial_temperature" in cli("plugins", "annealing").out


def test_the_page_of_options_is_up_to_date():
    script = runpy.run_path(str(ROOT / "docs" / "write_options.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run 'make docs'"
