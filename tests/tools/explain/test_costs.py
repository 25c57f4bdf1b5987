"""What a coder's page says that each pixel cost, and the terms that it defines."""

import re

import pytest

from reference.formats.pictures.pixel_page import pixel_page
from reference.image import Bitmap, crop
from reference.tools.demos import samples
from reference.tools.operations.coding import Encode, EncodeJbig2
from reference.tools.operations.job import Job

PAGE = crop(samples.clean_page("small-1"), 4, 4, 25, 25)


def test_the_first_pixel_worked_by_hand():
    """State 0 gives ink 0x5A1D of 0x10000, which is 35.201%, and -log2(0.35201) = 1.50633."""
    (story,) = Encode().explain(Job(), [(0, 0)], Bitmap(1, [1]))
    assert story.cost == pytest.approx(1.50633, abs=1e-5)
    assert "Cost: 1.50633 bits, as ink has 35.201% of the interval." in story.with_cost()
    assert not any("Cost" in line for line in story)


@pytest.mark.parametrize("operation", [Encode(), EncodeJbig2()], ids=["JBIG", "JBIG2"])
def test_the_costs_add_up_to_the_size_of_the_file(operation):
    """A file of one pixel gives the size of the headers. An ending takes a byte or two."""
    headers = len(operation.run(Job(), Bitmap(1, [0])))
    size = len(operation.run(Job(), PAGE)) - headers
    assert size > 25
    assert sum(operation.view(0, 0, PAGE).costs().values()) / 8 == pytest.approx(size, abs=2)


@pytest.mark.parametrize("operation", [Encode(), EncodeJbig2()], ids=["JBIG", "JBIG2"])
def test_a_coders_page_draws_the_costs_and_defines_every_symbol(operation):
    view = operation.view(12, 12, PAGE)
    html, costs = pixel_page(view, ["page.pbm"]), view.costs()
    areas = [4 * float(radius) ** 2 for radius in re.findall(r' r="(.*?)"', html)]
    highest = max(costs.values())
    assert areas == pytest.approx([bits / highest for bits in costs.values()], abs=0.025)
    symbols = set(re.findall(r"\b(?:[A-Z]+|Qe)\b", "\n".join(view.stories[12, 12])))
    assert "CT" in symbols and symbols <= set(re.findall("<dt>(.*?)<dd>", html))
