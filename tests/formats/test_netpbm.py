import mmap
import os
import random

import pytest
from hypothesis import given

from reference.errors import InputError
from reference.formats.images import read_page
from reference.formats.netpbm import read_netpbm, write_pbm, write_pgm, write_ppm
from reference.image import Bitmap, Graymap, as_graymap
from tests.helpers.strategies import bitmaps, graymaps

BITS = Bitmap.from_picture("#.# .##")
GREY = Graymap([[10, 32], [13, 35]])  # A line feed, a space, a carriage return and a #.
RASTER = b"\n \r#"


def pam(depth, maxval, kind, raster, size=b"WIDTH 2\nHEIGHT 2\n"):
    tuple_type = b"TUPLTYPE %s\n" % kind if kind else b""
    return b"P7\n# note\n%sDEPTH %d\nMAXVAL %d\n%sENDHDR\n%s" % (
        size,
        depth,
        maxval,
        tuple_type,
        raster,
    )


@pytest.mark.parametrize(
    ("data", "image"),
    [
        (b"P1 3 2 1 0 1 0 1 1", BITS),
        (b"P1\n3 2\n101011\n", BITS),
        (b"P1#a\n3#b\r\n2#c\n10 # d\n1011", BITS),
        (b"P4\n3 2\n\xa0\x60", BITS),
        (b"P4\n3 2\n\xbf\x7f", BITS),
        (b"P4\r\n3 2\r\n\xa0\x60", BITS),
        (b"P4 3 2#last\n\xa0\x60\n", BITS),
        (b"P2 3 2 1 0 1 0 1 0 0", BITS),
        (b"P5 3 2 65535 \0\0\xff\xff\0\0\xff\xff\0\0\0\0", BITS),
        (pam(1, 1, b"BLACKANDWHITE", b"\0\1\0\1\0\0", b"HEIGHT 2\nWIDTH 3\n"), BITS),
        (b"P2\r\n2 2\r\n255\r\n10 32\r\n013 35\r\n", GREY),
        (b"P5\n2 2\n255\n" + RASTER, GREY),
        (b"P5\n2 2\n255\n" + RASTER + b"\n", GREY),
        (b"P5\r2 2\r255\r" + RASTER, GREY),
        (b"P5\r\n2 2\r\n255\r\n" + RASTER, GREY),
        (b"P5\r\n2 2\r\n255\r\n" + RASTER + b"\r\n", GREY),
        (b"P5 2 2 255# note\r\n" + RASTER, GREY),
        (b"P5 #1\n#2\n2#3\n\t2 #4\n255#5\n" + RASTER, GREY),
        (pam(1, 255, b"", RASTER), GREY),
        (pam(1, 255, b"GRAYSCALE", b"").replace(b"\n", b"\r\n") + RASTER, GREY),
        (pam(1, 255, b"", RASTER).replace(b"ENDHDR", b"ENDHDR \t"), GREY),
        (pam(1, 255, b"", b"").replace(b"\n", b" \r\n") + RASTER, GREY),
        (b"P2 3 1 2 0 1 2", Graymap([[0, 128, 255]])),
        (b"P5 2 1 256 \0\x80\1\0", Graymap([[128, 255]])),
        (b"P3 3 1 9 9 0 0 0 9 0 0 0 9", Graymap([[76, 150, 29]])),
        (b"P6 1 1 1000 \3\xe8\0\0\0\0", Graymap([[76]])),
        (pam(2, 4, b"GRAYSCALE_ALPHA", b"\0\0\0\2\0\4\2\2"), Graymap([[255, 128], [0, 191]])),
    ],
)
def test_files_as_people_have_them(data, image):
    assert read_netpbm(data) == image


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"P4 3 2 \xa0", "cut short"),
        (b"P5\r\n2 2\r\n255\r\nabc", "cut short"),
        (b"P1 3 2 10101", "cut short"),
        (b"P1 3 2 101021", "a 0 or a 1"),
        (b"P2 1 1 255 -3", "whole number"),
        (b"P2 1 1 255 1.5", "whole number"),
        (b"P2 1 1 15 16", "above the maxval"),
        (b"P5 1 1 15 \x10", "above the maxval"),
        (b"P5 1 1 0 \0", "maxval"),
        (b"P5 1 1 65536 \0\0", "maxval"),
        (b"P4 0 5 ", "at least one pixel"),
        (b"P4 99999 99999 ", "limit"),
        (b"P4 " + b"9" * 5000 + b" 1 ", "whole number"),
        (b"P4 3 1 \xa0\x60", "more data"),
        (b"P2 1 1 9 1 2", "more data"),
        (pam(4, 255, b"CMYK", bytes(16)), "not grey or RGB"),
        (pam(2, 255, b"GRAYSCALE", bytes(8)), "not grey or RGB"),
        (b"P7\nWIDTH 1\nENDHDR\n", "PAM header"),
    ],
)
def test_bad_files_are_refused_by_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read_netpbm(data)


def test_no_page_is_dropped_silently():
    data = write_pbm(BITS) + write_pgm(GREY)
    assert [read_netpbm(data, page) for page in (1, 2)] == [BITS, GREY]
    for page, cause in [(None, "2 pages.*--page"), (3, "no page 3"), (0, "no page 0")]:
        with pytest.raises(InputError, match=cause):
            read_netpbm(data, page)


@given(bitmaps(70), graymaps())
def test_what_is_written_reads_back(page, image):
    assert read_netpbm(write_pbm(page)) == page
    assert as_graymap(read_netpbm(write_pgm(image))) == image
    assert as_graymap(read_netpbm(write_ppm(image))) == image


def test_a_long_file_is_read_rightly_where_mmap_rewinds_it_as_on_windows(tmp_path, monkeypatch):
    class Rewinding(mmap.mmap):
        def __new__(cls, descriptor, *more, **options):
            os.lseek(descriptor, 0, os.SEEK_SET)
            return super().__new__(cls, descriptor, *more, **options)

    monkeypatch.setattr(mmap, "mmap", Rewinding)
    image = Graymap(random.Random(y).randbytes(300) for y in range(300))
    (tmp_path / "long.pgm").write_bytes(write_pgm(image))
    assert read_page(tmp_path / "long.pgm").image == image
