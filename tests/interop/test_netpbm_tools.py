"""Our readers and our PNG writer against Netpbm's own tools, on public test files."""

import re

import numpy as np
from hypothesis import given, settings

from reference.formats.images import read_page
from reference.formats.netpbm import read_netpbm
from reference.formats.page import Page
from reference.formats.png import write_png
from reference.image import as_graymap
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps, graymaps


def levels_of(pam):
    """Luma over white, worked out here from the samples that a Netpbm tool decoded."""
    header, raster = pam.split(b"ENDHDR\n", 1)
    width, height, depth, maxval = (int(n) for n in re.findall(rb" (\d+)\n", header))
    samples = np.frombuffer(raster, ">u2" if maxval > 255 else "u1").reshape(height, width, depth)
    samples = samples / maxval
    luma = samples[..., :3] @ [0.299, 0.587, 0.114] if depth >= 3 else samples[..., 0]
    alpha = samples[..., -1] if depth % 2 == 0 else 1
    return np.floor(255 * (luma * alpha + 1 - alpha) + 0.5 + 1e-9)


def without_sbit(png):
    """Netpbm drops the low bits that sBIT calls insignificant. We keep them, as libpng does."""
    start = png.find(b"sBIT", 0, 200) - 4
    return png if start < 0 else png[:start] + png[start + 12 + int.from_bytes(png[start:][:4]) :]


def test_all_of_pngsuite_and_the_netpbm_files(data, tool):
    paths, wrong = sorted([*data.glob("pngsuite/*.png"), *data.glob("netpbm/*")]), {}
    for path in paths:
        content = path.read_bytes()
        if path.suffix == ".png":
            pam = tool("pngtopam", "-alphapam", stdin=without_sbit(content))
        else:
            pam = tool("pamtopam", stdin=content)
        error = abs(array(as_graymap(read_page(path).image)) - levels_of(pam)).max()
        if error:
            wrong[path.name] = error
    assert len(paths) == 175
    assert not wrong


@settings(max_examples=20)
@given(image=bitmaps(70) | graymaps())
def test_netpbm_reads_our_png(tool, image):
    decoded = read_netpbm(tool("pngtopam", stdin=write_png(Page(image, (300, 300)))))
    assert as_graymap(decoded) == as_graymap(image)
