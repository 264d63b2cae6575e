"""What several test folders share."""

import json
import random
import sys
from pathlib import Path
from typing import NamedTuple

from petriplan.documents import read_shop

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
THESIS = EXAMPLES / "thesis"
PETRIPLAN = (sys.executable, "-m", "petriplan")
"""The command line, for tests that need a process of their own."""


class Outcome(NamedTuple):
    """What a command did."""

    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def random_job_shop(jobs=12, machines=10, seed=0):
    """A job shop in the manner of Taillard, whose optimum is well above its simple bounds."""
    draw = random.Random(seed)
    routings = {
        f"J{job}": [
            {"name": f"O{machine}", "on": {f"M{machine}": draw.randint(1, 99)}}
            for machine in draw.sample(range(machines), machines)
        ]
        for job in range(jobs)
    }
    return read_shop({"products": {name: {"operations": ops} for name, ops in routings.items()}})
