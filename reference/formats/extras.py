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


def version_of(module: str) -> list[int]:
    """The numbers of a library's version, such as [11, 3, 0]."""
    library = import_module(module)
    return _numbers(getattr(library, "__version__", None) or getattr(library, "PYPDFIUM_INFO", 0))


def _require_library(name: str, module: str, kind: str, missing: str) -> None:
    try:
        found = version_of(module)
    except ImportError as error:
        raise InputError(missing) from error
    require(
        found >= _numbers(OLDEST[name]),
        f"{kind} needs {name} {OLDEST[name]} or later, but {'.'.join(map(str, found[:3]))} is "
        f"installed; run `pip install --upgrade {name}`",
    )


def _numbers(version: object) -> list[int]:
    return [int(number) for number in re.findall("[0-9]+", str(version))]
