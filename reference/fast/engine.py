"""Six operations that have twins, bundled twice: as they are defined, and at page speed.

>>> from reference.image import Bitmap
>>> page = Bitmap.from_picture(".##. #..#")
>>> FAST.encode(page) == DEFINITIONS.encode(page)
True
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, Protocol

from reference import coplanar
from reference.boolean import design, filtering
from reference.coding import jbig
from reference.context import gain_loss
from reference.fast import (
    bit_planes,
    coplanar_square,
    event_table,
    layer_rows,
    pair_rows,
    qm_rows,
    ranks,
)
from reference.image import Bitmap, Graymap, Image
from reference.progress import Progress
from reference.window import Counts, Window


class _CountPairs(Protocol):
    def __call__(
        self, pairs: Sequence[design.Pair], window: Window, progress: Progress = ...
    ) -> Counts: ...


class _Apply(Protocol):
    def __call__(
        self, boolean_filter: filtering.BooleanFilter, image: Image, progress: Progress = ...
    ) -> Image: ...


class _CoplanarFilter(Protocol):
    def __call__(
        self,
        image: Graymap,
        window: Window = ...,
        iterations: int = ...,
        passes: int = ...,
        progress: Progress = ...,
    ) -> Graymap: ...


class _GainLossFilter(Protocol):
    def __call__(
        self, page: Bitmap, threshold: float = ..., passes: int = ..., progress: Progress = ...
    ) -> Bitmap: ...


class _Encode(Protocol):
    def __call__(
        self,
        page: Bitmap,
        two_line: bool = ...,
        typical_prediction: bool = ...,
        stripe_rows: int | None = ...,
        progress: Progress = ...,
    ) -> bytes: ...


class _Decode(Protocol):
    def __call__(self, data: bytes, progress: Progress = ...) -> Bitmap: ...


class Engine(NamedTuple):
    """Each field is called like the definition that `DEFINITIONS` holds in it."""

    count_pairs: _CountPairs
    apply: _Apply
    coplanar_filter: _CoplanarFilter
    gain_loss_filter: _GainLossFilter
    encode: _Encode
    decode: _Decode


DEFINITIONS = Engine(
    design.count_pairs,
    filtering.apply,
    coplanar.coplanar_filter,
    gain_loss.gain_loss_filter,
    jbig.encode,
    jbig.decode,
)

FAST = Engine(
    partial(design.count_pairs, count_grey=ranks.count_grey, count_bilevel=pair_rows.count_bilevel),
    partial(
        filtering.apply, filter_bilevel=bit_planes.filter_bilevel, filter_grey=ranks.filter_grey
    ),
    partial(coplanar.coplanar_filter, filter_once=coplanar_square.filter_once),
    partial(gain_loss.gain_loss_filter, filter_once=event_table.filter_once),
    partial(jbig.encode, encode_row=qm_rows.encode_row),
    partial(
        jbig.decode, decode_row=qm_rows.decode_row, decode_layer_row=layer_rows.decode_layer_row
    ),
)
