import io
from contextlib import redirect_stdout

import pytest

from reference.tools.cli.main import main


@pytest.fixture(scope="session")
def toured(tmp_path_factory):
    """The folder that the tour wrote, and what it printed."""
    folder = tmp_path_factory.mktemp("tour")
    with redirect_stdout(io.StringIO()) as printed:
        assert main(["demo", "--out", str(folder)]) == 0
    return folder, printed.getvalue()
