"""Ways to turn an array of grey levels into black and white dots. True is ink."""

from functools import partial

import numpy as np
from PIL import Image
from scipy import ndimage


def error_diffusion(grey):
    return ~np.array(Image.fromarray(grey.astype(np.uint8)).convert("1"))


def ordered_dither(grey):
    """With Bayer's 8x8 matrix."""
    ranks = np.zeros((1, 1))
    for _ in range(3):
        ranks = 4 * np.block([[ranks, ranks + 0.5], [ranks + 0.75, ranks + 0.25]])
    y, x = np.indices(grey.shape) % 8
    return grey < 255 * (ranks[y, x] + 0.5) / 64


def screened(grey, pitch, degrees=45, lines=False, scanned=False):
    """Dots or lines that are `pitch` pixels apart. `scanned` blurs them and makes them ragged."""
    y, x = 2 * np.pi / pitch * np.indices(grey.shape)
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    wave = np.cos(x * cos + y * sin + 0.3) + (0 if lines else np.cos(y * cos - x * sin + 0.2))
    ink = grey < 255 * wave.argsort(None, kind="stable").argsort().reshape(grey.shape) / grey.size
    if not scanned:
        return ink
    grain = ndimage.gaussian_filter(np.random.default_rng(1).normal(0, 0.3, grey.shape), 0.6)
    return ndimage.gaussian_filter(ink.astype(float), 0.8) + grain > 0.5


HALFTONES = {
    "error diffusion": error_diffusion,
    "ordered dither": ordered_dither,
    "dots 6 pixels apart, scanned": partial(screened, pitch=6, scanned=True),
    "dots 11 pixels apart": partial(screened, pitch=11.3),
    "dots 16 pixels apart, scanned": partial(screened, pitch=16, degrees=15, scanned=True),
    "dots 23 pixels apart": partial(screened, pitch=22.6),
    "lines 8 pixels apart, scanned": partial(screened, pitch=8, lines=True, scanned=True),
}

TONES = {
    "as it is": lambda grey: grey,
    "light": lambda grey: 255 - 0.3 * (255 - grey),
    "dark": lambda grey: 0.3 * grey,
}
