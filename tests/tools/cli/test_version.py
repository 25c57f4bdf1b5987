"""`--version` answers whether or not the package is installed."""

import re
from importlib import metadata

import pytest

from reference.tools.cli import parser
from tests.docs.examples import ROOT


def not_installed(name):
    raise metadata.PackageNotFoundError(name)


def test_a_checkout_needs_no_install(inkspec, monkeypatch):
    monkeypatch.setattr(metadata, "version", not_installed)
    stated = re.search(r'^version = "(.*)"', (ROOT / "pyproject.toml").read_text("utf-8"), re.M)
    assert inkspec("--version") == f"inkspec {stated[1]}\n"


@pytest.mark.parametrize("beside", [None, "[tool.x]", "[", '[project]\nname="x"\nversion="9"'])
def test_outside_a_checkout_only_an_install_tells(inkspec, monkeypatch, tmp_path, beside):
    monkeypatch.setattr(parser, "_PYPROJECT", tmp_path / "pyproject.toml")
    if beside:
        parser._PYPROJECT.write_text(beside, "utf-8")
    monkeypatch.setattr(metadata, "version", {"inkspec": "1.2.3"}.get)
    assert inkspec("--version") == "inkspec 1.2.3\n"
    monkeypatch.setattr(metadata, "version", not_installed)
    assert "not installed" in inkspec("--version")
