"""Checking that the libraries of an extra are installed, and new enough."""

import re
from importlib import import_module

from reference.errors import InputError, require

OLDEST = {"pillow": "11.3", "pikepdf": "10.18", "pypdfium2": "5"}
"""The oldest version of each library that inkspec works with, as in pyproject.toml."""


def require_pillow(kind: str) -> None:
    """Refuse a file of this format unless Pillow can be used."""
    missing = f"{kind} needs the extra `images`; run `pip install pillow`, or use Netpbm"
    _require_library("pillow", "PIL", kind, missing)


def require_pdf_libraries() -> None:
    """Refuse to go on unless the libraries that read a PDF can be used."""
    missing = "PDF needs the extra `pdf`; run `pip install pypdfium2 pikepdf pillow`"
    for name, module in ("pillow", "PIL"), ("pikepdf", "pikepdf"), ("pypdfium2", "pypdfium2"):
        _require_library(name, module, "PDF", missing)


def _require_library(name: str, module: str, kind: str, missing: str) -> None:
    try:
        library = import_module(module)
    except ImportError as error:
        raise InputError(missing) from error
    found = str(getattr(library, "__version__", getattr(library, "PYPDFIUM_INFO", "unknown")))
    require(
        _numbers(found) >= _numbers(OLDEST[name]),
        f"{kind} needs {name} {OLDEST[name]} or later, and the installed version is {found}; "
        f"run `pip install --upgrade {name}`",
    )


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall("[0-9]+", version)]
