"""What several test folders share."""

import json
import sys
from pathlib import Path
from typing import NamedTuple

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
