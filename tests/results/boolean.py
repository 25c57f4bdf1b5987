"""The Boolean papers' experiments on real pages and photographs."""

from reference.demos import boolean_pages, boolean_photos
from reference.demos.samples import busiest_corner
from reference.formats.images import read_page
from reference.image import Bitmap, crop
from tests.arrays import array


def busiest(page):
    return crop(page, *busiest_corner(page, 512, 512), 512, 512)


def at_100_dpi(page):
    """Each 3x3 block becomes its majority, which gives text about as small as the paper's."""
    height, width = page.height // 3, page.width // 3
    blocks = array(page)[: 3 * height, : 3 * width].reshape(height, 3, width, 3)
    return Bitmap.from_pixels((blocks.sum((1, 3)) > 4).tolist())


def findings(data):
    pages = [read_page(data / name).image for name in ("scans/feyn.tif", "scans/patent.png")]
    photos = {path.stem: read_page(path).image for path in sorted(data.glob("grey/*.pgm"))}
    noise = boolean_pages.document_noise(*(busiest(at_100_dpi(page)) for page in pages))
    noise.method += " The page is 512x512 pixels of feyn at 100 dpi; the other page is patent."
    backgrounds = boolean_pages.backgrounds("feyn at 300 dpi", *map(busiest, pages))
    edges = boolean_photos.edge_detection(photos["peppers"], photos["house"])
    edges.method += " The picture is peppers; the other picture is house."
    return [
        noise,
        backgrounds,
        boolean_photos.impulse_noise(photos),
        edges,
        boolean_photos.decomposition(photos["peppers"]),
    ]
