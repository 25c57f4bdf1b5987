"""Reading a page with its own samples, beside its grey levels."""

import io

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps

from reference.formats.arrays import scan_of_array
from reference.formats.images import read_page
from reference.formats.reading import read_scans
from reference.formats.samples import Samples

COLOURS = np.random.default_rng(1).integers(0, 256, (5, 7, 3), np.uint8)
COLOURS[1] = COLOURS[1, :, :1]  # One row has no colour.
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def rows_of(array):
    return [row.tobytes() for row in np.asarray(array)]


@pytest.mark.parametrize("suffix", ["ppm", "png", "tif", "bmp", "jpg"])
@pytest.mark.parametrize("mode", ["L", "RGB"])
def test_samples_are_those_that_pillow_shows(tmp_path, suffix, mode):
    path = tmp_path / f"in.{suffix}"
    Image.fromarray(COLOURS).convert(mode).save(path)
    [scan] = read_scans(path)
    with Image.open(path) as picture:
        assert scan.samples == Samples(7, len(mode), 8, rows_of(picture))
        assert scan_of_array(picture).samples == scan.samples
    assert scan.page == read_page(path)
    assert (scan.jpeg is not None) == (suffix == "jpg")


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_jpeg_is_turned_and_comes_with_its_untouched_bytes(tmp_path, orientation):
    path, exif = tmp_path / "in.jpg", Image.Exif()
    exif[274] = orientation
    Image.fromarray(COLOURS).save(path, exif=exif, icc_profile=PROFILE)
    [scan] = read_scans(path)
    with Image.open(path) as picture:
        assert scan.samples.rows == rows_of(ImageOps.exif_transpose(picture))
    assert scan.jpeg == (path.read_bytes(), 7, 5, 3, False, orientation, PROFILE, False)


def test_adobes_cmyk_is_marked_as_inverted(tmp_path):
    Image.fromarray(COLOURS).convert("CMYK").save(tmp_path / "in.jpg")
    [scan] = read_scans(tmp_path / "in.jpg")
    assert scan.jpeg[3:5] == (4, True)


@pytest.mark.parametrize("suffix", ["png", "tif"])
def test_a_colour_profile_comes_along(tmp_path, suffix):
    Image.fromarray(COLOURS).save(tmp_path / f"in.{suffix}", icc_profile=PROFILE)
    [scan] = read_scans(tmp_path / f"in.{suffix}")
    assert scan.samples.profile == PROFILE


def test_deep_samples_stay_deep_on_every_page(tmp_path):
    deep = np.random.default_rng(2).integers(0, 65536, (2, 5, 7, 3), np.uint16)
    deep[0, 1] = deep[0, 1, :, :1]
    tifffile.imwrite(tmp_path / "in.tif", deep, photometric="rgb")
    expected = [Samples(7, 3, 16, rows_of(page.astype(">u2"))) for page in deep]
    assert [scan.samples for scan in read_scans(tmp_path / "in.tif")] == expected


def test_alpha_lies_over_white_and_few_levels_are_stretched(monkeypatch):
    header = b"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 4\nMAXVAL 3\nTUPLTYPE RGB_ALPHA\nENDHDR\n"
    data = header + bytes([0, 1, 3, 3, 0, 1, 3, 1])
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
    [scan] = read_scans("-")
    assert scan.samples.rows == [bytes([0, 85, 255, 170, 198, 255])]


def test_only_pure_black_and_white_needs_no_samples():
    assert scan_of_array(np.array([[[0, 0, 0], [255, 255, 255]]], np.uint8)).samples is None
    assert scan_of_array(np.array([[0, 65535]], np.uint16)).samples is None
    # These have the grey levels 0 and 255 too.
    assert scan_of_array(np.array([[[0, 0, 1], [255, 255, 255]]], np.uint8)).samples.channels == 3
    assert scan_of_array(np.array([[1, 65535]], np.uint16)).samples.bits == 16
