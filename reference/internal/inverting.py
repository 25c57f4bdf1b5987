"""Exchanging ink and paper."""

from reference.image import Bitmap


def negative(image: Bitmap) -> Bitmap:
    """The image with ink and paper exchanged."""
    return image ^ Bitmap(image.width, [(1 << image.width) - 1] * image.height)
