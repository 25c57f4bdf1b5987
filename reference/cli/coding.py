"""Commands for JBIG, and for the two coders alone."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

from reference.cli import options as o
from reference.cli.batch import Batch, Result
from reference.cli.terminal import Meter, progress_bar
from reference.coding import counting, qm
from reference.coding.decisions import decode_decisions, encode_decisions
from reference.coding.jbig_stream import read_stream
from reference.fast.engine import Engine
from reference.formats.files import about, read_bytes, write_bytes
from reference.formats.images import read_page, write_page, writer_for
from reference.formats.page import Page
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap, check_same_size
from reference.progress import reporting

JbigFile = Annotated[Path, Argument(metavar="IN", help="A JBIG file, or - for standard input.")]
Bits = Annotated[Path, Argument(metavar="BITS", help="A bilevel image: the decisions.")]
Code = Annotated[Path, Argument(metavar="CODE", help="The bytes that `code` wrote.")]


def encode(
    context: typer.Context,
    paths: o.Files,
    two_line: o.TwoLine = False,
    typical_prediction: o.TypicalPrediction = False,
    stripe: o.Stripe = None,
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
) -> None:
    """Compress bilevel pages to JBIG.

    Example: inkspec encode page.pbm page.jbg
    """
    work = partial(_encode, o.engine_of(context), two_line, typical_prediction, stripe)
    Batch(paths, page, jobs, suffix=None, makes="jbig").run(work)


def _encode(
    engine: Engine, two_line: bool, typical: bool, stripe: int | None, image: Image, meter: Meter
) -> Result:
    data = engine.encode(as_bitmap(image), two_line, typical, stripe, meter(image.height))
    bits_per_pixel = 8 * len(data) / (image.width * image.height)
    return Result(data, f"{len(data)} bytes, {bits_per_pixel:.4f} bits per pixel")


def decode(context: typer.Context, source: JbigFile, output: o.Output) -> None:
    """Unpack a sequential JBIG file.

    Example: inkspec decode page.jbg page.png
    """
    writer_for(output)
    with about(source), progress_bar(source.name) as meter:
        data = read_bytes(source)
        page = o.engine_of(context).decode(data, meter(read_stream(data).height))
    write_page(output, Page(page))


def code(
    contexts: o.Contexts, bits: Bits, output: o.Output, coder: o.CoderChoice = o.Coder.QM
) -> None:
    """Run an arithmetic coder alone: each pixel of BITS, in the context that CONTEXTS gives it.

    Example: inkspec code scan.pgm page.pbm code.bin --coder counting
    """
    o.refuse_image_name(output)
    table, decisions = read_decisions(contexts, bits)
    with progress_bar(bits.name) as meter:
        rows = reporting(table.rows, meter(table.height))
        data = encode_decisions(new_encoder(coder), rows, decisions)
    write_bytes(output, data)


def uncode(
    contexts: o.Contexts, source: Code, output: o.Output, coder: o.CoderChoice = o.Coder.QM
) -> None:
    """The reverse of `code`.

    Example: inkspec uncode scan.pgm code.bin bits.pbm --coder counting
    """
    writer_for(output)
    table, decoder = as_graymap(read_page(contexts).image), new_decoder(coder, read_bytes(source))
    with progress_bar(source.name) as meter:
        decisions = decode_decisions(decoder, reporting(table.rows, meter(table.height)))
    write_page(output, Page(decisions))


def read_decisions(contexts: Path, bits: Path) -> tuple[Graymap, Bitmap]:
    table = as_graymap(read_page(contexts).image)
    with about(bits):
        decisions = as_bitmap(read_page(bits).image)
    with about(contexts, bits):
        check_same_size(table, decisions)
    return table, decisions


def new_encoder(coder: o.Coder) -> qm.Encoder | counting.Encoder:
    return qm.Encoder() if coder == o.Coder.QM else counting.Encoder()


def new_decoder(coder: o.Coder, data: bytes) -> qm.Decoder | counting.Decoder:
    return qm.Decoder(data) if coder == o.Coder.QM else counting.Decoder(data)
