"""The operations that have twins, bundled twice: as they are defined, and at page speed.

>>> from reference.image import Bitmap
>>> page = Bitmap.from_picture(".##. #..#")
>>> FAST.encode(page) == DEFINITIONS.encode(page)
True
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from reference import coplanar
from reference.boolean import design, filtering
from reference.coding import jbig
from reference.context import gain_loss
from reference.fast import bit_planes, coplanar_rows, event_table, qm_rows, ranks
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

FAST = Engine(
    partial(design.count_pairs, count_grey=ranks.count_grey),
    partial(
        filtering.apply, filter_bilevel=bit_planes.filter_bilevel, filter_grey=ranks.filter_grey
    ),
    partial(coplanar.coplanar_filter, filter_once=coplanar_rows.filter_once),
    partial(gain_loss.gain_loss_filter, filter_once=event_table.filter_once),
    partial(jbig.encode, encode_row=qm_rows.encode_row),
    partial(jbig.decode, decode_row=qm_rows.decode_row),
)
