"""`inkspec conformance` as a function."""

import pytest

from reference.tools.cli.main import main


@pytest.fixture
def conformance(tmp_path, capsys, request):
    """Run `inkspec conformance`, with a shell script as the implementation if one is given."""

    def run(*arguments, script=None):
        options = [] if arguments[0] in ("export", "list") else ["--out", tmp_path / "failures"]
        if script is not None:
            request.getfixturevalue("tool").require("sh")
            (tmp_path / "impl.sh").write_text(script)
            options += ["--impl", f"sh {tmp_path / 'impl.sh'}"]
        status = main(["conformance", *map(str, [*arguments, *options])])
        printed = capsys.readouterr()
        return status, printed.err + printed.out

    return run
