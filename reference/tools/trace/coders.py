"""Traces of the coders. A step is a decision."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from types import ModuleType, SimpleNamespace
from typing import Any

from reference.coding import counting, jbig, jbig2, jbig2_region, mq, progressive, qm
from reference.coding.decisions import Decoder, Encoder, decode_decisions, encode_decisions
from reference.coding.jbig_stream import read_stream, split_at_resets
from reference.formats.page import page_index
from reference.image import Bitmap, Graymap, check_same_size
from reference.tools.operations.coding import Code, Decode, DecodeJbig2, Encode, EncodeJbig2, Uncode
from reference.tools.trace.stand_ins import with_steps
from reference.tools.trace.tracer import Tracer
from reference.window import Window, pattern_at

_Coder = Encoder | Decoder
_NO_PIXEL = "-"
"""The x of a decision of typical prediction."""


def registers(coder: _Coder, context: int) -> dict[str, object]:
    """What a coder knows of a context, and its registers, each under its name in the spec.

    >>> registers(qm.Encoder(), context=0)
    {'state': 0, 'MPS': 0, 'A': '10000', 'C': '0000'}
    """
    if isinstance(coder, qm.Encoder | qm.Decoder):
        learnt, digits = {"state": coder.model.state[context], "MPS": coder.model.mps[context]}, 4
    else:
        learnt, digits = {"n0": coder.counts[0][context], "n1": coder.counts[1][context]}, 8
    shown: dict[str, object] = {**learnt, "A": f"{coder.size:0{digits}X}"}
    if isinstance(coder, qm.Decoder | counting.Decoder):
        return shown | {"D": f"{coder.offset:0{digits}X}"}
    if isinstance(coder, mq.Encoder):
        return shown | {"C": f"{coder.low:08X}", "CT": coder.countdown}
    return shown | {"C": f"{coder.low % 16**digits:0{digits}X}"}


class _Watcher:
    """Follows where a coder is, and writes a line for each of its decisions in the wanted rows.

    `column` names the trace's first column, if it has one for the layer or the region.
    """

    def __init__(self, tracer: Tracer, like: _Coder, height: int, column: str = "") -> None:
        tracer.start(f"{column} x y context bit {' '.join(registers(like, 0))}", height)
        self.tracer, self.column, self.part = tracer, column, 0
        self.x: int | str = _NO_PIXEL
        self.y = 0
        self.places: Iterator[tuple[int, int]] = iter(())

    def watched(self, coder: Any) -> Any:
        """Make a coder report each of its decisions, and return it."""
        name = "encode" if isinstance(coder, Encoder) else "decode"
        step = getattr(coder, name)

        def decide(context: int, *bit: int) -> int:
            self.y, self.x = next(self.places, (self.y, self.x))
            decoded = step(context, *bit)
            if self.y in self.tracer.rows:
                place = (self.part, self.x, self.y) if self.column else (self.x, self.y)
                after = registers(coder, context).values()
                self.tracer.line(*place, context, bit[0] if bit else decoded, *after)
            return int(decoded or 0)

        setattr(coder, name, decide)
        return coder

    def inside(self, definition: Callable[..., Any], **steps: Any) -> Callable[..., Any]:
        """Copy a definition, so that each coder that it makes is watched, and each row is noted."""
        modules = {"qm": self._with_watched_coders(qm), "mq": self._with_watched_coders(mq)}
        return with_steps(definition, reporting=self._each_row, **modules, **steps)

    def _with_watched_coders(self, module: ModuleType) -> Any:
        return SimpleNamespace(
            Model=module.Model,
            Encoder=lambda *given: self.watched(module.Encoder(*given)),
            Decoder=lambda *given: self.watched(module.Decoder(*given)),
        )

    def _each_row(self, rows: Iterable[int], progress: object) -> Iterator[int]:
        for y in rows:
            self.x, self.y = _NO_PIXEL, y
            yield y

    def row(self, defined: Callable[..., None], inside: Callable[..., Any]) -> Callable[..., None]:
        """A row function that runs as defined on the wanted rows, and elsewhere as its twin."""
        here = with_steps(defined, pattern_at=self._pattern_at, context_at=self._context_at)
        elsewhere = self.tracer.job.version_of(defined, inside=inside)
        return lambda *given: (here if self.y in self.tracer.rows else elsewhere)(*given)

    def _pattern_at(self, page: Bitmap, window: Window, x: int, y: int) -> int:
        self.x = x
        return pattern_at(page, window, x, y)

    def _context_at(self, row: progressive.Row, x: int) -> int:
        self.x = x
        return progressive.context_at(row, x)


def _top(page: Bitmap, tracer: Tracer) -> Bitmap:
    """The page down to the last wanted row. The rows below change nothing above them."""
    return Bitmap(page.width, page.rows[: tracer.rows.stop])


def _alone(coder: _Coder, contexts: Graymap, tracer: Tracer) -> Any:
    """Watch a coder that takes one decision for each pixel of `contexts`."""
    watcher = _Watcher(tracer, coder, contexts.height)
    watcher.places = product(range(contexts.height), range(contexts.width))
    return watcher.watched(coder)


def code(operation: Code, tracer: Tracer, contexts: Graymap, bits: Bitmap) -> None:
    """Each decision of an encoder alone.

    Example: inkspec trace code scan.pgm page.pbm --coder counting --rows 7
    """
    check_same_size(contexts, bits)
    encoder = _alone(operation.encoder(), contexts, tracer)
    encode_decisions(encoder, contexts.rows[: tracer.rows.stop], _top(bits, tracer))


def uncode(operation: Uncode, tracer: Tracer, contexts: Graymap, data: bytes) -> None:
    """Each decision of a decoder alone.

    Example: inkspec trace uncode scan.pgm code.bin --coder counting --rows 7
    """
    decoder = _alone(operation.decoder(data), contexts, tracer)
    decode_decisions(decoder, contexts.rows[: tracer.rows.stop])


def encode(operation: Encode, tracer: Tracer, page: Bitmap) -> None:
    """Each decision of JBIG's encoder.

    Example: inkspec trace encode page.pbm --rows 7-8
    """
    watcher = _Watcher(tracer, qm.Encoder(), page.height)
    how = operation.two_line, operation.typical_prediction, operation.stripe
    encode_row = watcher.row(jbig.encode_row, jbig.encode)
    watcher.inside(jbig.encode)(_top(page, tracer), *how, encode_row=encode_row)


def decode(operation: Decode, tracer: Tracer, data: bytes) -> None:
    """Each decision of JBIG's decoder, layer by layer.

    Example: inkspec trace decode page.jbg --rows 7-8
    """
    watcher = _Watcher(tracer, qm.Decoder(b""), read_stream(data).height, "layer")

    def each_layer(stripes: Any) -> Any:
        watcher.part += 1
        return split_at_resets(stripes)

    stripes = watcher.inside(progressive.decode_stripes)
    layers = with_steps(progressive.add_layers, split_at_resets=each_layer, decode_stripes=stripes)
    watcher.inside(jbig.decode, add_layers=layers)(
        data,
        decode_row=watcher.row(jbig.decode_row, jbig.decode),
        decode_layer_row=watcher.row(progressive.decode_layer_row, jbig.decode),
    )


def encode_jbig2(operation: EncodeJbig2, tracer: Tracer, page: Bitmap) -> None:
    """Each decision of JBIG2's encoder.

    Example: inkspec trace encode-jbig2 page.pbm --rows 7-8
    """
    watcher = _Watcher(tracer, mq.Encoder(), page.height)
    how = jbig2_region.template_numbered(operation.template), operation.typical_prediction
    encode_row = watcher.row(jbig.encode_row, jbig2.encode)
    watcher.inside(jbig2_region.encode_region)(_top(page, tracer), *how, encode_row=encode_row)


def decode_jbig2(operation: DecodeJbig2, tracer: Tracer, data: bytes) -> None:
    """Each decision of JBIG2's decoder, region by region.

    Example: inkspec trace decode-jbig2 page.jb2 --rows 7-8
    """
    layout = jbig2.read_layout(data, page_index(operation.page, jbig2.count_pages(data)))
    height = max([layout.height, *(region.height for region, *_ in layout.patches)])
    watcher = _Watcher(tracer, mq.Decoder(b""), height, "region")
    decode_row = watcher.row(jbig.decode_row, jbig2.decode_layout)
    for region, *_ in layout.patches:
        watcher.part += 1
        watcher.inside(jbig2_region.decode_region)(region, decode_row=decode_row)
