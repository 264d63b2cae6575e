import pytest

import petriplan


@pytest.fixture
def load(tmp_path):
    """Load a text from a file with no suffix, so that its content decides the format."""

    def run(text, encoding="utf-8", name="model", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return petriplan.load(tmp_path / name, options=options)

    return run
