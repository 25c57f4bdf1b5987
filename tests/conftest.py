"""Fixtures for every test: the public data, outside programs, and Hypothesis's settings."""

import compileall
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.helpers.programs import Tool

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), max_examples=2000, derandomize=False
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# A script that needs a package of its own, which the search for doctests would import.
collect_ignore = ["scripts/fuzz.py"]

# A test's subprocesses run this checkout too, whatever is installed.
ROOT = Path(__file__).parents[1]
os.environ["PYTHONPATH"] = os.pathsep.join(map(str, [ROOT, ROOT / "reference/tools/library/alias"]))

# Hundreds of them start. Where Python is told to keep no bytecode, each would compile it all.
compileall.compile_dir(ROOT / "reference", quiet=2)

JBIGKIT_DATA = Path("/usr/share/jbigkit-testdata")


def pytest_configure(config):
    config.addinivalue_line("markers", "outside: uses an outside program, through `tool`")
    config.addinivalue_line("markers", "posix: needs what Windows lacks, such as signals or links")


def pytest_itemcollected(item):
    if "tool" in getattr(item, "fixturenames", ()):
        item.add_marker("outside")
    if item.get_closest_marker("posix") and sys.platform == "win32":
        item.add_marker(pytest.mark.skip("it needs a POSIX system"))


@pytest.fixture(scope="session")
def data():
    """The folder of public scans and test files; docs/testing.md lists what it holds."""
    folder = os.environ.get("INKSPEC_DATA")
    if not folder:
        pytest.skip("INKSPEC_DATA does not name the folder of public test data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def tool():
    """Runs an outside program, or skips the test if that is missing or is another program."""
    return Tool()


@pytest.fixture(scope="session")
def browser(tool):
    """Headless Chromium, under selenium."""
    from tests.helpers.browser import start

    with start(tool.path("chromium"), tool.path("chromedriver")) as driver:
        yield driver


@pytest.fixture(scope="session")
def jbigkit_data():
    if not JBIGKIT_DATA.is_dir():
        pytest.skip("Debian's jbigkit-testdata is not installed")
    return JBIGKIT_DATA


@pytest.fixture(scope="session")
def ccitt(tool, jbigkit_data):
    """CCITT page 1 to 8, as the bytes of a PBM file."""
    return lambda number: tool("jbgtopbm", jbigkit_data / f"ccitt{number}.jbg")
