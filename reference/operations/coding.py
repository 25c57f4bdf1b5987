"""JBIG, and the coders alone."""

from dataclasses import dataclass
from typing import Literal

from reference.coding import counting, jbig, qm
from reference.coding.decisions import Decoder, Encoder, decode_decisions, encode_decisions
from reference.coding.jbig_stream import read_stream
from reference.errors import require
from reference.explain.coding import explain_decision, explain_decode, explain_encode
from reference.fast import qm_rows
from reference.image import Bitmap, Graymap, check_same_size
from reference.operations import kinds
from reference.operations.images import A_PAGE
from reference.operations.job import Job
from reference.operations.operation import Input, Operation, Places, Stories
from reference.operations.options import option
from reference.progress import reporting
from reference.window import Window

_CONTEXTS = Input("CONTEXTS", kinds.GREY, "An image whose grey levels are the contexts.")


@dataclass(frozen=True, kw_only=True)
class Encode(Operation[bytes]):
    """Compress bilevel pages to JBIG.

    Example: inkspec encode page.pbm page.jbg
    """

    name, inputs, output = "encode", (A_PAGE,), kinds.JBIG

    two_line: bool = option(False, "Use the two-line template.")
    typical_prediction: bool = option(False, "Skip each row that equals the one above.")
    stripe: int | None = option(None, "Rows per stripe [default: all].", "ROWS")

    def check_options(self) -> None:
        in_range = self.stripe is None or 1 <= self.stripe < 2**32
        require(in_range, f"a stripe of {self.stripe} rows is out of range; use 1 to 2^32 - 1")

    def run(self, job: Job, page: Bitmap) -> bytes:
        how = self.two_line, self.typical_prediction, self.stripe
        encode_row = job.pick(jbig.encode_row, qm_rows.encode_row)
        data = jbig.encode(page, *how, job.meter(page.height), encode_row)
        bits_per_pixel = 8 * len(data) / (page.width * page.height)
        job.report(f"{len(data)} bytes, {bits_per_pixel:.4f} bits per pixel")
        return data

    def explain(self, places: Places, page: Bitmap) -> Stories:
        """The pixel's context, its state, and the encoder's registers.

        Example: inkspec explain encode page.pbm --at 12,7
        """
        how = self.two_line, self.typical_prediction, self.stripe
        return (explain_encode(*how, page, x, y) for x, y in places)

    def seen_from_a_pixel(self, page: Bitmap) -> Window:
        return jbig.template(self.two_line)


@dataclass(frozen=True, kw_only=True)
class Decode(Operation[Bitmap]):
    """Unpack a JBIG file.

    Example: inkspec decode page.jbg page.png
    """

    name, inputs, output = "decode", (Input("IN", kinds.JBIG, "A JBIG file."),), kinds.BILEVEL

    def run(self, job: Job, data: bytes) -> Bitmap:
        decode_row = job.pick(jbig.decode_row, qm_rows.decode_row)
        return jbig.decode(data, job.meter(read_stream(data).height), decode_row)

    def explain(self, places: Places, data: bytes) -> Stories:
        """The pixel's context, its state, and the decoder's registers.

        Example: inkspec explain decode page.jbg --at 12,7
        """
        return (explain_decode(data, x, y) for x, y in places)


@dataclass(frozen=True, kw_only=True)
class Code(Operation[bytes]):
    """Run an arithmetic coder alone: each pixel of BITS, in the context that CONTEXTS gives it.

    Example: inkspec code scan.pgm page.pbm code.bin --coder counting
    """

    name, output = "code", kinds.CODE
    inputs = _CONTEXTS, Input("BITS", kinds.BILEVEL, "A bilevel image: the decisions.")

    coder: Literal["qm", "counting"] = option("qm", "The coder of T.82, or the one that counts.")

    def encoder(self) -> Encoder:
        return qm.Encoder() if self.coder == "qm" else counting.Encoder()

    def run(self, job: Job, contexts: Graymap, bits: Bitmap) -> bytes:
        check_same_size(contexts, bits)
        rows = reporting(contexts.rows, job.meter(contexts.height))
        return encode_decisions(self.encoder(), rows, bits)

    def explain(self, places: Places, contexts: Graymap, bits: Bitmap) -> Stories:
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

    coder: Literal["qm", "counting"] = option("qm", "The coder of T.82, or the one that counts.")

    def decoder(self, code: bytes) -> Decoder:
        return qm.Decoder(code) if self.coder == "qm" else counting.Decoder(code)

    def run(self, job: Job, contexts: Graymap, code: bytes) -> Bitmap:
        rows = reporting(contexts.rows, job.meter(contexts.height))
        return decode_decisions(self.decoder(code), rows)

    def explain(self, places: Places, contexts: Graymap, code: bytes) -> Stories:
        """One decision of a decoder alone.

        Example: inkspec explain uncode scan.pgm code.bin --at 12,7 --coder counting
        """
        return (explain_decision(self.decoder(code), contexts, None, x, y) for x, y in places)


OPERATIONS = Encode, Decode, Code, Uncode
