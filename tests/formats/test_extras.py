"""A library that is missing or too old is named."""

import re
import sys
import tomllib
from pathlib import Path

import pytest

from reference.errors import InputError
from reference.formats import extras, pillow
from reference.formats.images import parse_page
from reference.formats.tiff.directory import CORRUPT
from tests.formats.pdf_files import image, pdf
from tests.formats.pictures import GREY, PIXELS, saved
from tests.formats.tiff_files import BLACK_IS_ZERO, Kind

FILES = {kind: saved(PIXELS, kind) for kind in ("PNG", "JPEG", "BMP", "TIFF")}
FILES["PDF"] = pdf(image(PIXELS), "61 0 0 40 0 0 cm /Im Do", "/MediaBox [0 0 61 40]")


def test_the_oldest_versions_are_those_that_pip_is_told():
    text = (Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8")
    stated = tomllib.loads(text)["project"]["optional-dependencies"]
    floors = re.findall(r"(\w+)>=([0-9.]+)", " ".join(stated["images"] + stated["pdf"]))
    assert dict(floors) == extras.OLDEST


@pytest.mark.parametrize(
    ("kind", "module", "extra"),
    [("PNG", "PIL", "images"), ("PDF", "pikepdf", "pdf"), ("PDF", "pypdfium2", "pdf")],
)
def test_a_missing_extra_is_named(monkeypatch, kind, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"{kind} needs the extra `{extra}`"):
        parse_page(FILES[kind])


@pytest.mark.parametrize(
    ("kind", "name", "attribute", "version"),
    [
        *((kind, "pillow", "PIL.__version__", "10.2.0") for kind in FILES),
        ("PDF", "pikepdf", "pikepdf.__version__", "10.3.0"),
        ("PDF", "pypdfium2", "pypdfium2.PYPDFIUM_INFO", "4.30.0"),
    ],
)
def test_an_old_library_is_named(inkspec, monkeypatch, kind, name, attribute, version):
    Path("in").write_bytes(FILES[kind])
    monkeypatch.setattr(attribute, version)
    wanted = f"in: {kind} needs {name} {extras.OLDEST[name]} or later, but {version} is installed"
    for command in "convert in out.pgm", "shrink in out.pdf":
        assert wanted in inkspec(command, status=2)


@pytest.mark.parametrize("version", ["11.3.0", "11.10.0", "14.0.0.dev0"])
def test_versions_are_compared_as_numbers(monkeypatch, version):
    monkeypatch.setattr("PIL.__version__", version)
    assert parse_page(FILES["PNG"]).image == GREY


def test_zstandard_is_named_if_pillow_was_built_without_it(monkeypatch):
    def fail(*_):
        raise InputError(CORRUPT)

    data = Kind(BLACK_IS_ZERO, 8).file({259: [50000]})
    if extras.version_of("PIL") >= [13] and sys.platform != "win32":  # That wheel has no Zstandard.
        with pytest.raises(InputError, match="corrupt"):
            parse_page(data)
    monkeypatch.setattr(pillow, "tiff_rows", fail)
    with pytest.raises(InputError, match=r"Zstandard.*Pillow lacks.*tiffcp -c lzw"):
        parse_page(data)
