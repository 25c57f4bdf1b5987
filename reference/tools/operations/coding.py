"""JBIG, JBIG2, and the coders alone."""

from dataclasses import dataclass
from typing import Literal, cast

from reference.coding import counting, jbig, jbig2, mq, qm
from reference.coding.decisions import Decoder, Encoder, decode_decisions, encode_decisions
from reference.coding.jbig2_region import template_numbered
from reference.coding.jbig2_segments import read_pages
from reference.coding.jbig_stream import read_stream
from reference.errors import require
from reference.formats.extracted_jbig2 import is_extracted
from reference.formats.page import AspectRatio, page_index
from reference.image import Bitmap, Graymap, check_same_size
from reference.progress import reporting
from reference.tools.explain.coding import (
    explain_decision,
    explain_decode,
    explain_decode_jbig2,
    explain_encode,
)
from reference.tools.operations import kinds
from reference.tools.operations.images import A_PAGE
from reference.tools.operations.job import Job
from reference.tools.operations.operation import Input, Operation, Places, Stories
from reference.tools.operations.options import option
from reference.window import Window

_CONTEXTS = Input("CONTEXTS", kinds.CONTEXTS, "An image whose grey levels are the contexts.")
_TYPICAL = "Skip each row that equals the one above."
_EXTRACTED = (
    "this JBIG2 lacks the file's header or the end of its page, as when it is taken out of a PDF, "
    "so the specification has decode-jbig2 refuse it; use `inkspec convert`"
)

_CODER = "JBIG's coder, the one that counts, or JBIG2's."
_CODERS = {"qm": qm, "counting": counting, "mq": mq}


def _reported(job: Job, page: Bitmap, data: bytes) -> bytes:
    bits_per_pixel = 8 * len(data) / (page.width * page.height)
    job.report(f"{len(data)} bytes, {bits_per_pixel:.4f} bits per pixel")
    return data


@dataclass(frozen=True, kw_only=True)
class Encode(Operation[bytes]):
    """Compress bilevel pages to JBIG.

    Example: inkspec encode page.pbm page.jbg
    """

    name, inputs, output = "encode", (A_PAGE,), kinds.JBIG

    two_line: bool = option(False, "Use the two-line template.")
    typical_prediction: bool = option(False, _TYPICAL)
    stripe: int | None = option(None, "Rows per stripe [default: all].", "ROWS")

    def check_options(self) -> None:
        if self.stripe is not None:
            jbig.check_stripe_rows(self.stripe)

    def run(self, job: Job, page: Bitmap) -> bytes:
        how = self.two_line, self.typical_prediction, self.stripe
        data = job.version_of(jbig.encode)(page, *how, job.meter(page.height))
        return _reported(job, page, data)

    def explain(self, job: Job, places: Places, page: Bitmap) -> Stories:
        """The pixel's context, its state, and the encoder's registers.

        Example: inkspec explain encode page.pbm --at 12,7
        """
        how = self.two_line, self.typical_prediction, self.stripe
        return explain_encode(jbig.encode, how, page, places, job.version_of)

    def seen_from_a_pixel(self, page: Bitmap) -> Window:
        return jbig.template(self.two_line)


@dataclass(frozen=True, kw_only=True)
class Decode(Operation[Bitmap]):
    """Unpack a JBIG file, sequential or progressive.

    Example: inkspec decode page.jbg page.png
    """

    name, inputs, output = "decode", (Input("IN", kinds.JBIG, "A JBIG file."),), kinds.BILEVEL

    def run(self, job: Job, data: bytes) -> Bitmap:
        return job.version_of(jbig.decode)(data, job.meter(read_stream(data).height))

    def explain(self, job: Job, places: Places, data: bytes) -> Stories:
        """The pixel's context, its state, and the decoder's registers.

        Example: inkspec explain decode page.jbg --at 12,7
        """
        return (explain_decode(data, x, y, job.version_of) for x, y in places)


@dataclass(frozen=True, kw_only=True)
class EncodeJbig2(Operation[bytes]):
    """Compress bilevel pages to JBIG2, without loss.

    Example: inkspec encode-jbig2 page.pbm page.jb2
    """

    name, inputs, output = "encode-jbig2", (A_PAGE,), kinds.JBIG2

    template: int = option(0, "0 to 3: a context of 16, 13, 10 or 10 pixels.", "N")
    typical_prediction: bool = option(False, _TYPICAL)

    def check_options(self) -> None:
        template_numbered(self.template)

    def run(self, job: Job, page: Bitmap) -> bytes:
        dpi = None if isinstance(page.dpi, AspectRatio) else page.dpi
        how = self.template, self.typical_prediction, dpi
        data = job.version_of(jbig2.encode)(page, *how, job.meter(page.height))
        return _reported(job, page, data)

    def explain(self, job: Job, places: Places, page: Bitmap) -> Stories:
        """The pixel's context, its state, and the MQ encoder's registers.

        Example: inkspec explain encode-jbig2 page.pbm --at 12,7
        """
        how = self.template, self.typical_prediction
        return explain_encode(jbig2.encode, how, page, places, job.version_of)

    def seen_from_a_pixel(self, page: Bitmap) -> Window:
        return template_numbered(self.template).window


@dataclass(frozen=True, kw_only=True)
class DecodeJbig2(Operation[Bitmap]):
    """Unpack a JBIG2 file of generic regions.

    Example: inkspec decode-jbig2 page.jb2 page.png
    """

    name, output = "decode-jbig2", kinds.BILEVEL
    inputs = (Input("IN", kinds.JBIG2, "A JBIG2 file."),)

    page: int | None = option(None, "Which page of a file that has several, from 1.", "N")

    def run(self, job: Job, data: bytes) -> Bitmap:
        require(not is_extracted(data), _EXTRACTED)
        pages = read_pages(data)
        layout = jbig2.page_layout(pages[page_index(self.page, len(pages))])
        page = job.version_of(jbig2.decode_layout)(layout, job.meter(layout.coded_rows))
        page.dpi = layout.dpi
        return page

    def explain(self, job: Job, places: Places, data: bytes) -> Stories:
        """For each region over the pixel: its context, the decoder's registers, and the operator.

        Example: inkspec explain decode-jbig2 page.jb2 --at 12,7
        """
        require(not is_extracted(data), _EXTRACTED)
        index = page_index(self.page, jbig2.count_pages(data))
        return (explain_decode_jbig2(data, index, x, y, job.version_of) for x, y in places)


@dataclass(frozen=True, kw_only=True)
class Code(Operation[bytes]):
    """Run an arithmetic coder alone: each pixel of BITS, in the context that CONTEXTS gives it.

    Example: inkspec code scan.pgm page.pbm code.bin --coder counting
    """

    name, output = "code", kinds.CODE
    inputs = _CONTEXTS, Input("BITS", kinds.BILEVEL, "A bilevel image: the decisions.")

    coder: Literal["qm", "counting", "mq"] = option("qm", _CODER)

    def encoder(self) -> Encoder:
        """A new encoder of the chosen kind."""
        return cast(Encoder, _CODERS[self.coder].Encoder())

    def run(self, job: Job, contexts: Graymap, bits: Bitmap) -> bytes:
        check_same_size(contexts, bits)
        rows = reporting(contexts.rows, job.meter(contexts.height))
        return job.version_of(encode_decisions)(self.encoder(), rows, bits)

    def explain(self, job: Job, places: Places, contexts: Graymap, bits: Bitmap) -> Stories:
        """One decision of an encoder alone.

        Example: inkspec explain code scan.pgm page.pbm --at 12,7 --coder counting
        """
        check_same_size(contexts, bits)
        return (explain_decision(self.encoder(), contexts, bits, x, y) for x, y in places)


@dataclass(frozen=True, kw_only=True)
class Uncode(Operation[Bitmap]):
    """The reverse of `code`.

    Example: inkspec uncode scan.pgm code.bin bits.pbm --coder counting
    """

    name, output = "uncode", kinds.BILEVEL
    inputs = _CONTEXTS, Input("CODE", kinds.CODE, "The bytes that `code` wrote.")

    coder: Literal["qm", "counting", "mq"] = option("qm", _CODER)

    def decoder(self, code: bytes) -> Decoder:
        """A new decoder of the chosen kind."""
        return cast(Decoder, _CODERS[self.coder].Decoder(code))

    def run(self, job: Job, contexts: Graymap, code: bytes) -> Bitmap:
        rows = reporting(contexts.rows, job.meter(contexts.height))
        return job.version_of(decode_decisions)(self.decoder(code), rows)

    def explain(self, job: Job, places: Places, contexts: Graymap, code: bytes) -> Stories:
        """One decision of a decoder alone.

        Example: inkspec explain uncode scan.pgm code.bin --at 12,7 --coder counting
        """
        return (explain_decision(self.decoder(code), contexts, None, x, y) for x, y in places)


OPERATIONS = Encode, Decode, EncodeJbig2, DecodeJbig2, Code, Uncode
