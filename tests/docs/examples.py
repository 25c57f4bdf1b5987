"""Finding and running the examples of a Markdown page."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / name for name in ("README.md", "walkthrough.md", "reference/README.md")]
PAGES += sorted(ROOT.glob("docs/*.md"))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


def commands(page):
    """Each `$` line of the page, with the output that the page shows for it."""
    text = "".join(blocks(page, "console"))
    return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M)


def shell_in(folder):
    """A shell in a folder that looks like the checkout, with `inkspec` on its path."""
    for name in ("docs", "tests", "conformance_images"):
        if sys.platform != "win32":
            (folder / name).symlink_to(ROOT / name)
        elif name == "docs":  # A link needs a privilege there. Python's examples use only these.
            shutil.copytree(ROOT / name, folder / name)
    (folder / "bin").mkdir()
    (folder / "bin/inkspec").write_text(
        f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m reference "$@"\n'
    )
    (folder / "bin/inkspec").chmod(0o755)
    environment = {**os.environ, "PATH": f"{folder / 'bin'}:{os.environ['PATH']}"}

    def run(command):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.run(command, shell=True, cwd=folder, env=environment, text=True, **pipes)

    return run
