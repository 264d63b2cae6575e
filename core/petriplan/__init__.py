"""Design, plan and schedule production systems with Petri nets.

This module has the functions that run a model, and the data types. Plugin authors also use
`petriplan.plugin`, `petriplan.documents`, `petriplan.jit` and `petriplan.testing`.
"""

from petriplan._errors import (
    InputError,
    PetriplanError,
    PetriplanWarning,
    PluginError,
    VerificationError,
)
from petriplan._model.law import Law
from petriplan._model.net import Net, Place, Transition
from petriplan._model.plan import Firing, PeriodPlan, Plan
from petriplan._model.product import Product
from petriplan._model.result import Result
from petriplan._model.routing import Operation
from petriplan._model.rpes import Rpes
from petriplan._model.schedule import Schedule, Status, Task
from petriplan._model.shop import Horizon, Machine, Model, Shop
from petriplan._model.study import Stage, Study
from petriplan._model.values import Exact
from petriplan._pipeline.api import analyze, cycle, plan, run, schedule, verify
from petriplan._pipeline.models import dump, dumps, load
from petriplan._pipeline.opening import load_result, load_study, study_model
from petriplan._pipeline.output import save
from petriplan._pipeline.settings import with_settings
from petriplan._plugins.monitor import Monitor, Progress
from petriplan._plugins.registry import Registry

__all__ = [
    "Exact",
    "Firing",
    "Horizon",
    "InputError",
    "Law",
    "Machine",
    "Model",
    "Monitor",
    "Net",
    "Operation",
    "PeriodPlan",
    "PetriplanError",
    "PetriplanWarning",
    "Place",
    "Plan",
    "PluginError",
    "Product",
    "Progress",
    "Registry",
    "Result",
    "Rpes",
    "Schedule",
    "Shop",
    "Stage",
    "Status",
    "Study",
    "Task",
    "Transition",
    "VerificationError",
    "analyze",
    "cycle",
    "dump",
    "dumps",
    "load",
    "load_result",
    "load_study",
    "plan",
    "run",
    "save",
    "schedule",
    "study_model",
    "verify",
    "with_settings",
]
