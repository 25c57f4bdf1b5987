"""Images as NumPy arrays, for the comparisons with outside programs."""

import numpy as np


def array(image):
    """A bitmap as 0 and 1, or a graymap as 0 to 255."""
    pixels = np.frombuffer(b"".join(image.pixel_rows()), np.uint8)
    return pixels.reshape(image.height, image.width).astype(np.int64)
