"""Six definitions in one bundle, and the same six at page speed, as `twins` wires them.

>>> from reference.image import Bitmap
>>> page = Bitmap.from_picture(".##. #..#")
>>> FAST.encode(page) == DEFINITIONS.encode(page)
True
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from reference import coplanar
from reference.boolean import design, filtering
from reference.coding import jbig
from reference.context import gain_loss
from reference.fast.twins import at_page_speed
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

FAST = Engine._make(at_page_speed(definition) for definition in DEFINITIONS)
