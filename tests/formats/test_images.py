import io
import os
import tracemalloc

import numpy as np
import pytest
from PIL import Image as Pillow
from PIL import ImageOps

from reference.errors import InputError
from reference.formats import files
from reference.formats.images import (
    WRITERS,
    count_pages,
    parse_page,
    read_page,
    read_pages,
    write_page,
)
from reference.formats.netpbm import write_pbm, write_pgm
from reference.formats.page import AspectRatio, Page
from reference.image import Graymap
from tests.formats.pictures import BITS, GREY, PAPER, PIXELS, saved
from tests.formats.tiff_files import BLACK_IS_ZERO, Kind, tiff


@pytest.mark.parametrize("suffix", WRITERS)
def test_every_format_reads_back_whatever_its_name(tmp_path, suffix):
    path = tmp_path / f"página nº 1{suffix.upper()}"
    for image in [BITS] if suffix == ".pbm" or suffix.startswith(".jb") else [BITS, GREY]:
        write_page(path, Page(image, (204, 196)))
        dpi = (204, 196) if suffix in (".png", ".tif", ".tiff", ".jb2", ".jbig2") else None
        assert read_page(path.replace(tmp_path / "wrong.jpg")) == Page(image, dpi)


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "JPEG"])
def test_no_resolution_is_made_up(kind):
    assert parse_page(saved(PIXELS, kind)).dpi is None


def test_bmp_and_deep_tiff():
    assert parse_page(saved(PIXELS, "BMP")).image == GREY
    assert parse_page(saved(PIXELS.astype(np.uint16) * 257, "TIFF")).image == GREY


@pytest.mark.parametrize("kind", ["JPEG", "TIFF", "PNG"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_rotation_turns_the_page_and_its_resolution(kind, orientation):
    exif = Pillow.Exif()
    exif[274] = orientation
    data = saved(PIXELS, kind, exif=exif, dpi=(100, 200))
    image, dpi = parse_page(data)
    assert image == Graymap(np.asarray(ImageOps.exif_transpose(Pillow.open(io.BytesIO(data)))))
    assert dpi == ((200, 100) if orientation > 4 else (100, 200))


@pytest.mark.parametrize("suffix", [".png", ".tif", ".jb2"])
def test_a_ratio_is_kept_and_never_passed_off_as_dpi(tmp_path, suffix):
    write_page(path := tmp_path / f"fax{suffix}", Page(BITS, AspectRatio(204, 98)))
    dpi = read_page(path).dpi
    if suffix == ".jb2":
        assert dpi is None
    else:
        assert isinstance(dpi, AspectRatio) and dpi == (204, 98)
        assert "dpi" not in Pillow.open(io.BytesIO(path.read_bytes())).info


BOOKS = {
    "TIFF": lambda: saved(PIXELS, "TIFF", save_all=True, append_images=[Pillow.fromarray(PAPER)]),
    "raw Netpbm": lambda: write_pgm(GREY) + write_pbm(BITS),
    "plain Netpbm": lambda: plain(b"P2 61 40 255", PIXELS) + plain(b"P1 61 40", 1 - PAPER),
}


def plain(header, samples):
    return header + b" # P1\n" + " ".join(map(str, samples.ravel())).encode() + b"\n"


@pytest.mark.parametrize("kind", BOOKS)
def test_every_page_is_found_and_none_is_dropped_silently(tmp_path, kind):
    (path := tmp_path / "book").write_bytes(BOOKS[kind]())
    assert count_pages(str(path)) == 2
    assert [page.image for page in read_pages(str(path))] == [GREY, BITS]
    assert [read_page(str(path), number).image for number in (1, 2)] == [GREY, BITS]
    with pytest.raises(InputError, match=r"book: the file has 2 pages.*--page"):
        read_page(path)


def test_a_page_is_decoded_only_when_it_is_asked_for(tmp_path):
    (path := tmp_path / "book").write_bytes(write_pbm(BITS) + b"P5 1 1 9 x" + write_pgm(GREY))
    assert count_pages(path) == 3
    assert read_page(path, 3).image == GREY
    pages = read_pages(path)
    assert next(pages).image == BITS
    with pytest.raises(InputError, match="book: page 2: a sample is above"):
        next(pages)


@pytest.mark.parametrize("suffix", [".pgm", ".tif"])
def test_a_book_is_never_in_memory_whole(tmp_path, suffix):
    page = Kind(BLACK_IS_ZERO, 8).page()[1] | {256: [1000], 257: [100], 278: [100]}
    book = tiff([([b"x" * 100_000], page)] * 50) if suffix == ".tif" else None
    (path := tmp_path / "book").write_bytes(book or (b"P5 1000 100 255 " + b"x" * 100_000) * 50)
    read_page(path, 1)  # What is imported on the way does not count.
    tracemalloc.start()
    assert sum(1 for _ in read_pages(path)) == 50
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 3


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "JPEG", "BMP"])
def test_a_truncated_file_is_refused_quietly(kind, capfd):
    data = saved(PIXELS, kind)
    for length in (9, 30, len(data) // 2, len(data) - 30):
        with pytest.raises(InputError, match="cut short"):
            parse_page(data[:length])
    assert capfd.readouterr() == ("", "")


def test_damage_inside_a_file_is_refused_quietly(capfd):
    for data in saved(PIXELS, "PNG"), saved(PIXELS >= 60, "TIFF", compression="group4"):
        with pytest.raises(InputError, match="corrupt"):
            parse_page(data[:200] + b"\1\2\1\2" * 5 + data[220:])
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, fault):
    def fail(_):
        raise fault

    (tmp_path / "a").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((KeyboardInterrupt, InputError)):
        files.write_bytes(tmp_path / "a", b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old"}


@pytest.mark.posix
def test_replacing_a_file_keeps_its_mode_and_its_links(tmp_path):
    (tmp_path / "a").touch(0o600)
    (tmp_path / "link").symlink_to("a")
    files.write_bytes(tmp_path / "link", b"new")
    assert (tmp_path / "a").read_bytes() == b"new"
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o600
