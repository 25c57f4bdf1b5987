from pathlib import Path

import pytest

from reference.formats.images import write_page
from reference.formats.page import Page
from reference.tools.cli.main import main
from tests.tools.cli.samples import PAGE, SCAN


@pytest.fixture
def inkspec(tmp_path, monkeypatch, capsys):
    """Run a command in a folder that holds page.png and scan.pgm; return what it prints.

    That is its standard output, or its standard error if it fails or if `remarks` are asked for.
    """
    monkeypatch.chdir(tmp_path)
    write_page(Path("page.png"), Page(PAGE, (300, 300)))
    write_page(Path("scan.pgm"), Page(SCAN))

    def run(line, *more, status=0, remarks=False):
        assert main([*line.split(), *map(str, more)]) == status
        printed = capsys.readouterr()
        return printed.err if status or remarks else printed.out

    return run
