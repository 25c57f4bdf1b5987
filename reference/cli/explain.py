"""`inkspec explain`: each operation with its own arguments, and the pixel to explain."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from reference.cli import coding, grey
from reference.cli import options as o
from reference.cli.terminal import say
from reference.context.gain_loss import DEFAULT_RATIO
from reference.context.simple import DEFAULT_SHARE
from reference.coplanar import DEFAULT_ITERATIONS
from reference.errors import require
from reference.explain.boolean import explain_filter
from reference.explain.coding import explain_decision, explain_decode, explain_encode
from reference.explain.context import explain_gain_loss, explain_simple
from reference.explain.grey import explain_coplanar, explain_global, explain_local
from reference.formats.files import about, read_bytes
from reference.formats.filter_file import read_filter
from reference.formats.images import read_page
from reference.image import Bitmap, Graymap, as_bitmap, as_graymap
from reference.window import Window

At = Annotated[str, Option(metavar="X,Y", help="The pixel, counted from 0,0 at the top left.")]
Unused = Annotated[
    Path | None, Argument(metavar="OUT", help="May be left on the command line; is not written.")
]

app = o.command_group("""Show why one pixel came out as it did, with the numbers.

Example: inkspec explain glf page.pbm --at 12,7
""")


def _tell(source: Path, at: str, explain: Callable[[int, int], Iterable[str]]) -> None:
    is_place = re.fullmatch(r"[0-9]{1,9}, ?[0-9]{1,9}", at) is not None
    require(is_place, f"cannot read --at {at!r}; write X,Y, such as 12,7")
    with about(source):
        lines = list(explain(*map(int, at.split(","))))
    say("\n".join(lines))


def _bitmap(source: Path, page: int | None) -> Bitmap:
    return as_bitmap(read_page(source, page).image)


def _graymap(source: Path, page: int | None = None) -> Graymap:
    return as_graymap(read_page(source, page).image)


@app.command()
def apply(
    filter_file: o.FilterFile,
    source: o.Input,
    at: At,
    _: Unused = None,
    decomposed: o.Decomposed = False,
    page: o.PageNumber = None,
) -> None:
    """The window, and the pattern and its verdict at each level.

    Example: inkspec explain apply despeckle.filter noisy.pbm --at 12,7
    """
    chosen, image = read_filter(filter_file), read_page(source, page).image
    _tell(source, at, lambda x, y: explain_filter(chosen, decomposed, image, x, y))


@app.command()
def coplanar(
    source: o.Input,
    at: At,
    _: Unused = None,
    shape: o.Rectangle = "3x3",
    iterations: o.Iterations = DEFAULT_ITERATIONS,
    passes: o.Passes = 1,
    page: o.PageNumber = None,
) -> None:
    """Each neighbour's prediction and weight, at each iteration.

    Example: inkspec explain coplanar scan.pgm --at 12,7 --iterations 2
    """
    window, image = Window.parse(shape), _graymap(source, page)
    _tell(source, at, lambda x, y: explain_coplanar(window, iterations, passes, image, x, y))


@app.command()
def binarize(
    source: o.Input,
    at: At,
    _: Unused = None,
    method: grey.MethodChoice = None,
    threshold: grey.Level = None,
    shape: grey.Sides = None,
    k: grey.Factor = None,
    page: o.PageNumber = None,
) -> None:
    """The pixel's threshold, and where it comes from.

    Example: inkspec explain binarize scan.pgm --at 12,7
    """
    how, image = grey.Binarizer.from_options(method, threshold, shape, k), _graymap(source, page)
    if how.is_local:
        _tell(source, at, lambda x, y: explain_local(how.method, how.sides, how.k, image, x, y))
    else:
        t = how.global_threshold(image)
        _tell(source, at, lambda x, y: explain_global(how.method, t, image, x, y))


@app.command()
def context(
    source: o.Input,
    at: At,
    _: Unused = None,
    threshold: o.ShareThreshold = DEFAULT_SHARE,
    page: o.PageNumber = None,
) -> None:
    """The pixel's context, its counts and the decision.

    Example: inkspec explain context page.pbm --at 12,7
    """
    _tell(source, at, lambda x, y: explain_simple(threshold, _bitmap(source, page), x, y))


@app.command()
def glf(
    source: o.Input,
    at: At,
    _: Unused = None,
    threshold: o.LossThreshold = DEFAULT_RATIO,
    passes: o.Passes = 1,
    page: o.PageNumber = None,
) -> None:
    """The loss, every term of the gain, and the decision.

    Example: inkspec explain glf page.pbm --at 12,7 --threshold 0.5
    """
    _tell(
        source, at, lambda x, y: explain_gain_loss(threshold, passes, _bitmap(source, page), x, y)
    )


@app.command()
def encode(
    source: o.Input,
    at: At,
    _: Unused = None,
    two_line: o.TwoLine = False,
    typical_prediction: o.TypicalPrediction = False,
    stripe: o.Stripe = None,
    page: o.PageNumber = None,
) -> None:
    """The pixel's context, its state, and the encoder's registers.

    Example: inkspec explain encode page.pbm --at 12,7
    """
    how = two_line, typical_prediction, stripe
    _tell(source, at, lambda x, y: explain_encode(*how, _bitmap(source, page), x, y))


@app.command()
def decode(source: coding.JbigFile, at: At, _: Unused = None) -> None:
    """The pixel's context, its state, and the decoder's registers.

    Example: inkspec explain decode page.jbg --at 12,7
    """
    _tell(source, at, lambda x, y: explain_decode(read_bytes(source), x, y))


@app.command()
def code(
    contexts: o.Contexts,
    bits: coding.Bits,
    at: At,
    _: Unused = None,
    coder: o.CoderChoice = o.Coder.QM,
) -> None:
    """One decision of an encoder alone.

    Example: inkspec explain code scan.pgm page.pbm --at 12,7 --coder counting
    """
    encoder, decisions = coding.new_encoder(coder), coding.read_decisions(contexts, bits)
    _tell(bits, at, lambda x, y: explain_decision(encoder, *decisions, x, y))


@app.command()
def uncode(
    contexts: o.Contexts,
    source: coding.Code,
    at: At,
    _: Unused = None,
    coder: o.CoderChoice = o.Coder.QM,
) -> None:
    """One decision of a decoder alone.

    Example: inkspec explain uncode scan.pgm code.bin --at 12,7 --coder counting
    """
    decoder, table = coding.new_decoder(coder, read_bytes(source)), _graymap(contexts)
    _tell(contexts, at, lambda x, y: explain_decision(decoder, table, None, x, y))
