"""The arguments that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from reference.errors import require
from reference.fast.engine import Engine
from reference.formats.files import about
from reference.formats.images import WRITERS


class Coder(StrEnum):
    QM = "qm"
    COUNTING = "counting"


Input = Annotated[Path, Argument(metavar="IN", help="An image, or - for standard input.")]
Output = Annotated[Path, Argument(metavar="OUT", help="The result, or - for standard output.")]
FilterFile = Annotated[Path, Argument(metavar="FILTER", help="A filter file.")]
Files = Annotated[
    list[str],
    Argument(
        metavar="IN... OUT",
        help="An image and its result, or several images and a folder. - is a standard stream.",
    ),
]
PageNumber = Annotated[
    int | None, Option("--page", metavar="N", help="The page to read, if a file has several.")
]
Jobs = Annotated[int, Option(min=1, metavar="N", help="How many to work on at once.")]
Format = Annotated[
    str | None,
    Option("--format", metavar="EXT", help="The results' extension in a folder [default: png]."),
]
WindowShape = Annotated[
    str,
    Option("--window", metavar="WxH", help="Width x height, or a picture such as .x./xxx/.x."),
]
Rectangle = Annotated[str, Option("--window", metavar="WxH", help="Width x height, up to 7x7.")]
Iterations = Annotated[int, Option(min=1, metavar="N", help="Uses of equation (3) per pixel.")]
Passes = Annotated[int, Option(min=1, metavar="N", help="Repeat the filter on its own output.")]
ShareThreshold = Annotated[
    float, Option(metavar="T", help="Flip a colour whose share is at most this, 0 to 0.5.")
]
LossThreshold = Annotated[
    float, Option(metavar="T", help="Flip where the loss is below this times the gain.")
]
Decomposed = Annotated[
    bool, Option("--decomposed", help="Filter through the signed sum of stack filters.")
]
TwoLine = Annotated[bool, Option("--two-line", help="Use the two-line template.")]
TypicalPrediction = Annotated[
    bool, Option("--typical-prediction", help="Skip each row that equals the one above.")
]
Stripe = Annotated[int | None, Option(metavar="ROWS", help="Rows per stripe [default: all].")]
CoderChoice = Annotated[Coder, Option(help="The coder of T.82, or the one that counts.")]
Contexts = Annotated[
    Path, Argument(metavar="CONTEXTS", help="An image whose grey levels are the contexts.")
]


def command_group(description: str) -> typer.Typer:
    return typer.Typer(
        help=description,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def engine_of(context: typer.Context) -> Engine:
    """The fast twins, or the definitions if `--definitions` was given."""
    engine: Engine = context.obj
    return engine


def refuse_image_name(path: Path, allowed: tuple[str, ...] = ()) -> None:
    """Guard an output that is no image, since a forgotten argument would overwrite an input."""
    suffix = path.suffix.lower()
    with about(path):
        require(
            suffix in allowed or suffix not in (*WRITERS, ".jpg", ".jpeg", ".bmp", ".pam"),
            f"this output would not be a {suffix} image; give the output's own name last",
        )
