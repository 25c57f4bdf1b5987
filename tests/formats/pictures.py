"""One small picture of each kind, as an array and as the image that it should read as."""

import io

import numpy as np
from PIL import Image as Pillow

from reference.formats.images import parse_page
from reference.image import Bitmap, Graymap, as_graymap
from tests.helpers.arrays import array


def luma_over_white(colour, alpha=1):
    """Levels from shares of white and of opacity, each with its channels last."""
    colour = colour * alpha + 1 - alpha
    luma = colour @ [0.299, 0.587, 0.114] if colour.shape[-1] == 3 else colour[..., 0]
    return np.floor(255 * luma + 0.5 + 1e-9).astype(np.uint8)


COLOUR = np.random.default_rng(0).integers(0, 256, (40, 61, 3), np.uint8)
PIXELS = COLOUR[..., 0].copy()
PAPER = PIXELS >= 60
LUMA, GREY = Graymap(luma_over_white(COLOUR / 255)), Graymap(PIXELS)
BITS = Bitmap.from_pixels((~PAPER).tolist())


def saved(pixels, kind, **options):
    """The file that Pillow writes."""
    file = io.BytesIO()
    Pillow.fromarray(pixels).save(file, kind, **options)
    return file.getvalue()


def levels(data, page=None):
    """What we read in a file, as an array of grey levels."""
    return array(as_graymap(parse_page(data, page).image))
