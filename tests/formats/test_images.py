import io
import os

import numpy as np
import pytest
from PIL import Image as Pillow

from reference.errors import InputError
from reference.formats import files, pillow
from reference.formats.images import WRITERS, parse_page, read_page, write_page
from reference.formats.netpbm import write_pbm
from reference.formats.page import Page
from reference.image import Bitmap, Graymap
from tests.arrays import array

PIXELS = np.random.default_rng(0).integers(0, 256, (40, 61), np.uint8)
GREY, BITS = Graymap(PIXELS), Bitmap.from_pixels((PIXELS < 60).tolist())


def saved(pixels, kind, **options):
    file = io.BytesIO()
    Pillow.fromarray(pixels).save(file, kind, **options)
    return file.getvalue()


@pytest.mark.parametrize("suffix", WRITERS)
def test_every_format_reads_back_whatever_its_name(tmp_path, suffix):
    path = tmp_path / f"página nº 1{suffix.upper()}"
    for image in [BITS] if suffix in (".pbm", ".jbg", ".jbig") else [BITS, GREY]:
        write_page(path, Page(image, (204, 196)))
        dpi = (204, 196) if suffix in (".png", ".tif", ".tiff") else None
        assert read_page(path.rename(tmp_path / "wrong.jpg")) == Page(image, dpi)


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "JPEG"])
def test_no_resolution_is_made_up(kind):
    assert parse_page(saved(PIXELS, kind)).dpi is None


def test_bmp_and_deep_tiff():
    assert parse_page(saved(PIXELS, "BMP")).image == GREY
    assert parse_page(saved(PIXELS.astype(np.uint16) * 257, "TIFF")).image == GREY


@pytest.mark.parametrize("sense", ["-minisblack", "-miniswhite"])
def test_tiff_in_both_photometric_senses(tool, tmp_path, sense):
    deep = b"P5 61 40 65535 " + (PIXELS.astype(">u2") * 257).astype(">u2").tobytes()
    for source, option, image in [(write_pbm(BITS), "-g4", BITS), (deep, "-none", GREY)]:
        tool("pamtotiff", option, sense, "-output", tmp_path / option, stdin=source)
        assert read_page(tmp_path / option).image == image


@pytest.mark.parametrize("kind", ["JPEG", "TIFF", "PNG"])
def test_exif_rotation_turns_the_page_and_its_resolution(kind):
    exif = Pillow.Exif()
    exif[274] = 6
    upright = array(parse_page(saved(PIXELS, kind)).image)
    image, dpi = parse_page(saved(PIXELS, kind, exif=exif, dpi=(100, 200)))
    assert np.array_equal(array(image), np.rot90(upright, -1))
    assert dpi == (200, 100)


def test_no_page_of_a_tiff_is_dropped_silently():
    data = saved(PIXELS, "TIFF", save_all=True, append_images=[Pillow.fromarray(PIXELS >= 60)])
    assert [parse_page(data, page).image for page in (1, 2)] == [GREY, BITS]
    with pytest.raises(InputError, match=r"2 pages.*--page"):
        parse_page(data)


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


def test_a_stretch_of_zeros_in_group_4_data_is_refused():
    data = saved(PIXELS >= 60, "TIFF", compression="group4")
    with pytest.raises(InputError, match="corrupt"):
        parse_page(data[:200] + bytes(20) + data[220:])


def test_a_thumbnail_is_no_page(tool, tmp_path):
    (tmp_path / "small").write_bytes(saved(PIXELS[:4, :6], "TIFF", tiffinfo={254: 1}))
    (tmp_path / "page").write_bytes(saved(PIXELS, "TIFF"))
    for order in ("small", "page"), ("page", "small"):
        tool("tiffcp", *(tmp_path / name for name in (*order, "both")))
        assert read_page(tmp_path / "both").image == GREY


def test_deep_colour_in_separate_planes_is_refused_with_a_remedy_that_works(tool, tmp_path):
    deep = b"P6 61 40 65535 " + PIXELS.repeat(6).tobytes()
    tool("pamtotiff", "-truecolor", "-color", "-output", tmp_path / "a", stdin=deep)
    tool("tiffcrop", "-p", "separate", tmp_path / "a", tmp_path / "b")
    with pytest.raises(InputError, match="tiffcp -c lzw"):
        read_page(tmp_path / "b")
    tool("tiffcp", "-c", "lzw", tmp_path / "b", tmp_path / "c")
    assert read_page(tmp_path / "c").image == GREY


def test_floating_point_samples_are_refused():
    with pytest.raises(InputError, match="floating-point"):
        parse_page(saved(PIXELS.astype(np.float32), "TIFF"))


def test_a_missing_extra_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(pillow, "find_spec", lambda name: None)
    write_page(tmp_path / "a.png", Page(GREY))
    with pytest.raises(InputError, match=r"a\.png: PNG needs the extra `images`"):
        read_page(tmp_path / "a.png")


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, fault):
    def fail(_):
        raise fault

    (tmp_path / "a").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((KeyboardInterrupt, InputError)):
        files.write_bytes(tmp_path / "a", b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old"}


def test_replacing_a_file_keeps_its_mode_and_its_links(tmp_path):
    (tmp_path / "a").touch(0o600)
    (tmp_path / "link").symlink_to("a")
    files.write_bytes(tmp_path / "link", b"new")
    assert (tmp_path / "a").read_bytes() == b"new"
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o600
