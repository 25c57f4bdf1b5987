"""Six definitions in one bundle, and the same six at page speed, as `twins` wires them.

>>> from reference.image import Bitmap
>>> page = Bitmap.from_picture(".##. #..#")
>>> FAST.encode(page) == DEFINITIONS.encode(page)
True
"""

from collections.abc import Callable
from typing import NamedTuple

from reference import coplanar
from reference.boolean import design, filtering
from reference.coding import jbig
from reference.context import gain_loss
from reference.fast.twins import at_page_speed
from reference.image import Bitmap, Graymap, Image
from reference.window import Counts


class Engine(NamedTuple):
    """Each field is called like the definition that `DEFINITIONS` holds in it."""

    count_pairs: Callable[..., Counts]
    apply: Callable[..., Image]
    coplanar_filter: Callable[..., Graymap]
    gain_loss_filter: Callable[..., Bitmap]
    encode: Callable[..., bytes]
    decode: Callable[..., Bitmap]


DEFINITIONS = Engine(
    design.count_pairs,
    filtering.apply,
    coplanar.coplanar_filter,
    gain_loss.gain_loss_filter,
    jbig.encode,
    jbig.decode,
)

FAST = Engine._make(at_page_speed(definition) for definition in DEFINITIONS)
