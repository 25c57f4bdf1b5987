"""The functions for the coders. Each option's default and checks are in `operations/`."""

from typing import Literal

from reference.image import Bitmap
from reference.tools.library.functions import BytesLike, ImageLike, run
from reference.tools.operations.coding import Code, Decode, DecodeJbig2, Encode, EncodeJbig2, Uncode


def encode(
    page: ImageLike,
    /,
    *,
    two_line: bool = Encode.two_line,
    typical_prediction: bool = Encode.typical_prediction,
    stripe: int | None = Encode.stripe,
) -> bytes:
    """Compress a bilevel page without loss, and return the bytes of a JBIG file.

    two_line            use the two-line template, in place of the three-line one
    typical_prediction  skip each row that equals the one above
    stripe              the rows in each stripe; None makes one stripe of all
    """
    operation = Encode(two_line=two_line, typical_prediction=typical_prediction, stripe=stripe)
    return run(operation, page)


def decode(data: BytesLike, /) -> Bitmap:
    """Unpack a JBIG file, sequential or progressive, from its bytes or its path."""
    return run(Decode(), data)


def encode_jbig2(
    page: ImageLike,
    /,
    *,
    template: int = EncodeJbig2.template,
    typical_prediction: bool = EncodeJbig2.typical_prediction,
) -> bytes:
    """Compress a bilevel page without loss, and return the bytes of a JBIG2 file.

    template            0 to 3, for a context of 16, 13, 10 or 10 pixels
    typical_prediction  skip each row that equals the one above
    """
    return run(EncodeJbig2(template=template, typical_prediction=typical_prediction), page)


def decode_jbig2(data: BytesLike, /, *, page: int | None = DecodeJbig2.page) -> Bitmap:
    """Unpack a JBIG2 file of generic regions, from its bytes or its path.

    page  which page to read, counted from 1; needed only if the file has several
    """
    return run(DecodeJbig2(page=page), data)


def code(
    contexts: ImageLike, bits: ImageLike, /, *, coder: Literal["qm", "counting", "mq"] = Code.coder
) -> bytes:
    """Run an arithmetic coder alone, without a file format around it.

    Each pixel of `bits` is one decision. Its context is the grey level of `contexts` at that place.

    coder  JBIG's "qm", the "counting" one that the papers describe, or JBIG2's "mq"
    """
    return run(Code(coder=coder), contexts, bits)


def uncode(
    contexts: ImageLike,
    code: BytesLike,
    /,
    *,
    coder: Literal["qm", "counting", "mq"] = Uncode.coder,
) -> Bitmap:
    """Recover the bits from what `code` returned, given the same `contexts` and `coder`."""
    return run(Uncode(coder=coder), contexts, code)
