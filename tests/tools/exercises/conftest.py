from pathlib import Path

import pytest

from reference.tools.cli.main import main


@pytest.fixture
def grader(tmp_path, monkeypatch, capsys):
    """Grade this text as a file, check the exit status and the file, and return the report.

    What went to standard error is left in the attribute `remarks`.
    """
    monkeypatch.chdir(tmp_path)

    def run(source, *options, status=1, name="mine.py"):
        data = source.encode() if isinstance(source, str) else source
        Path(name).write_bytes(data)
        assert main(["exercises", name, *options]) == status
        assert Path(name).read_bytes() == data
        report, run.remarks = capsys.readouterr()
        return report

    return run
