"""The outside programs that tests use, and how each is told from another of the same name.

`python -m tests.helpers.programs [PYTEST OPTIONS]` runs the tests that use any of them twice: with
nothing on the PATH, and with an impostor for every program. Both times they must skip or pass.
"""

import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

# Programs, the arguments that make each introduce itself, and a pattern for what it then prints.
_IDENTITIES = [
    ("sh bash", ["-c", "echo $((6 * 7))"], r"\A42$"),
    ("awk", ["BEGIN { print 6 * 7 }"], r"\A42$"),
    ("original-awk", ["--version"], r"awk version \d"),
    ("busybox", ["--help"], r"BusyBox v\d"),
    ("cc", ["--version"], "Free Software Foundation|clang version"),
    ("patch", ["--version"], r"GNU patch|patch \d"),
    ("xz", ["--version"], "XZ Utils"),
    ("git", ["--version"], r"git version \d"),
    ("chromium", ["--version"], r"Chromium \d"),
    ("chromedriver", ["--version"], r"ChromeDriver \d"),
    ("convert", ["-version"], "ImageMagick"),
    ("cjpeg djpeg jpegtran", ["-version"], "libjpeg-turbo|Independent JPEG Group"),
    ("gs", ["-v"], "Ghostscript"),
    ("jbgtopbm pbmtojbg jbgtopbm85 pbmtojbg85", ["-h"], "(JBIGtoPBM|PBMtoJBIG) converter"),
    ("jbig2dec", ["--version"], r"jbig2dec \d"),
    ("mutool", ["-v"], r"mutool version \d"),
    ("pamtopam pamtotiff pngtopam ppmtobmp tifftopnm", ["-version"], "Netpbm"),
    ("pdfimages pdfinfo pdftoppm pdftotext", ["-v"], "Poppler"),
    ("qpdf", ["--version"], r"qpdf version \d"),
    ("tesseract", ["--version"], r"tesseract v?\d"),
    ("tiff2pdf tiff2rgba tiffcp tiffinfo", ["-h"], "LIBTIFF"),
    ("tiffset", [], "LIBTIFF"),
]
PROGRAMS = {name: identity for names, *identity in _IDENTITIES for name in names.split()}


class Tool:
    """What the `tool` fixture gives. A test skips if a program is missing, or is another one."""

    def __call__(self, program, *arguments, stdin=b""):
        """Run a program, and return what it prints."""
        command = [self.path(program), *map(str, arguments)]
        return subprocess.run(command, input=stdin, capture_output=True, check=True).stdout

    def path(self, program, offering=""):
        """Where the program is. `offering` is a feature that its introduction must name."""
        assert program in PROGRAMS, f"say in tests/helpers/programs.py how to recognize {program}"
        arguments, pattern = PROGRAMS[program]
        path = shutil.which(program)
        if not path:
            pytest.skip(f"{program} is not installed")
        introduction = _introduction(path, *arguments)
        if not re.search(pattern, introduction, re.MULTILINE):
            pytest.skip(f"{path} is not the {program} that this test needs")
        if offering not in introduction:
            pytest.skip(f"{path} was built without {offering}")
        return path

    def require(self, *programs):
        """Make sure of programs that a script will start by their names."""
        for program in programs:
            self.path(program)

    def require_for(self, command):
        """Make sure of the shell, and of each known program that this shell command starts."""
        started = re.findall(r"(?:^|[|;&(])\s*([\w-]+)", command, re.MULTILINE)
        self.require("sh", *(name for name in started if name in PROGRAMS))


@cache
def _introduction(*command):
    try:
        done = subprocess.run(command, input=b"", capture_output=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return (done.stdout + done.stderr).decode(errors="replace")


def write_impostors(folder):
    """Give every program a namesake that does nothing, and says that all went well."""
    for name in PROGRAMS:
        (folder / name).write_text('#!/bin/sh\necho "$0" "$@"\n')
        (folder / name).chmod(0o755)


if __name__ == "__main__":
    command = [sys.executable, "-m", "pytest", "-q", "-rfE", "-m", "outside", *sys.argv[1:]]
    with TemporaryDirectory() as folder:
        environment = os.environ | {"PATH": folder}
        with_none = subprocess.run(command, env=environment).returncode
        write_impostors(Path(folder))
        with_impostors = subprocess.run(command, env=environment).returncode
    sys.exit(with_none or with_impostors)
