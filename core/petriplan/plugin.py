"""What a plugin is written with. The built-in plugins use nothing that an outsider cannot."""

from petriplan._errors import located, unknown
from petriplan._files.atomic import write_atomically
from petriplan._files.source import Source
from petriplan._model.planning import PlanningProblem
from petriplan._model.simulation import Simulation
from petriplan._model.values import exact, number_text
from petriplan._model.workload import Group, Workload
from petriplan._pipeline.output import write_reports
from petriplan._plugins.context import Context
from petriplan._plugins.hooks import hookimpl
from petriplan._plugins.options import NoOptions, OptionInfo, describe_options, option
from petriplan._plugins.program import Program, Solution
from petriplan._plugins.records import (
    Analyzer,
    Command,
    Format,
    MarkingOptimiser,
    Planner,
    Plugin,
    Report,
    Scheduler,
    Solver,
)

__all__ = [
    "Analyzer",
    "Command",
    "Context",
    "Format",
    "Group",
    "MarkingOptimiser",
    "NoOptions",
    "OptionInfo",
    "Planner",
    "PlanningProblem",
    "Plugin",
    "Program",
    "Report",
    "Scheduler",
    "Simulation",
    "Solution",
    "Solver",
    "Source",
    "Workload",
    "describe_options",
    "exact",
    "hookimpl",
    "located",
    "number_text",
    "option",
    "unknown",
    "write_atomically",
    "write_reports",
]
