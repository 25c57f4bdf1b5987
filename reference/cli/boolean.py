"""Commands for Boolean filters."""

import re
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from reference.boolean import design, expression, hasse
from reference.boolean.edges import without_impulses
from reference.boolean.filtering import LEVELS, BooleanFilter
from reference.boolean.function import MAX_LISTED_VARIABLES, BooleanFunction, check_arity
from reference.boolean.stack import optimal_stack_function, weighted_order_statistic
from reference.cli import options as o
from reference.cli.batch import Batch, Result
from reference.cli.terminal import Meter, progress_bar, say
from reference.errors import require
from reference.fast.engine import Engine
from reference.formats.files import about, write_text
from reference.formats.filter_file import read_filter, write_filter
from reference.formats.hasse_svg import hasse_svg
from reference.formats.images import read_page
from reference.formats.tables import write_counts
from reference.image import Image, check_same_size
from reference.window import Counts, Window, patterns_seen


class Unseen(StrEnum):
    OFF = "off"
    KEEP = "keep"


def train(
    context: typer.Context,
    paths: Annotated[
        list[Path], Argument(metavar="OBSERVED DESIRED [OBSERVED DESIRED ...] FILTER")
    ],
    shape: o.WindowShape = "3x3",
    stack: Annotated[bool, Option("--stack", help="Find the best stack filter.")] = False,
    unseen: Annotated[
        Unseen, Option(help="For a pattern never seen: give 0, or keep the pixel.")
    ] = Unseen.OFF,
    reduced: Annotated[
        bool, Option("--reduced", help="Drop the impulsive patterns, for an edge filter.")
    ] = False,
    page: o.PageNumber = None,
) -> None:
    """Design the filter that best turns observed images into desired ones.

    Example: inkspec train noisy.pbm clean.pbm despeckle.filter
    """
    window = Window.parse(shape)
    require(
        not (stack and (reduced or unseen == Unseen.KEEP)),
        "--unseen keep and --reduced would make it no stack filter; drop them or --stack",
    )
    if stack or reduced:
        check_arity(len(window), MAX_LISTED_VARIABLES)
    counts, grey, pixels = _count(o.engine_of(context), paths, window, page)
    function = (optimal_stack_function if stack else design.optimal_function)(counts, window)
    if unseen == Unseen.KEEP:
        function = design.keep_unseen(function, counts, window)
    if reduced:
        function = without_impulses(function)
    write_text(paths[-1], write_filter(BooleanFilter(window, function, grey)))
    error = float(design.predicted_error(function, counts, pixels))
    bound = "at most " if grey and not hasse.is_positive(function) else ""
    say(
        f"{paths[-1]}: {len(function)} of {2 ** len(window)} patterns on, "
        f"{len(patterns_seen(counts))} seen; mean absolute error {bound}{error:.6g} in training",
        beside=paths[-1],
    )


def costs(
    context: typer.Context,
    paths: Annotated[list[Path], Argument(metavar="OBSERVED DESIRED [OBSERVED DESIRED ...] OUT")],
    shape: o.WindowShape = "3x3",
    page: o.PageNumber = None,
) -> None:
    """Write the table that `train` decides from: pattern, C(0, b) and C(1, b).

    Example: inkspec costs noisy.pbm clean.pbm costs.txt
    """
    window = Window.parse(shape)
    counts, _, _ = _count(o.engine_of(context), paths, window, page)
    write_text(paths[-1], write_counts(counts, len(window)))


def _count(
    engine: Engine, paths: list[Path], window: Window, page: int | None
) -> tuple[Counts, bool, int]:
    """The counts, whether the images are grey, and their pixels."""
    in_pairs = len(paths) >= 3 and len(paths) % 2 == 1
    require(in_pairs, "a file is missing; give pairs of observed and desired, then the output")
    o.refuse_image_name(paths[-1])
    pairs = []
    for observed, desired in zip(paths[:-1:2], paths[1::2]):
        pairs.append((read_page(observed, page).image, read_page(desired, page).image))
        with about(observed, desired):
            check_same_size(*pairs[-1])
    grey = design.is_grey(pairs)
    with progress_bar("counting") as meter, about(*paths[:2]):
        steps = sum(len(LEVELS) if grey else image.height for image, _ in pairs)
        counts = engine.count_pairs(pairs, window, meter(steps))
    return counts, grey, sum(image.width * image.height for image, _ in pairs)


def apply(
    context: typer.Context,
    filter_file: o.FilterFile,
    paths: o.Files,
    decomposed: o.Decomposed = False,
    page: o.PageNumber = None,
    jobs: o.Jobs = 1,
    suffix: o.Format = None,
) -> None:
    """Filter images with a Boolean filter.

    Example: inkspec apply despeckle.filter noisy.pbm cleaned.png
    """
    work = partial(_apply, o.engine_of(context), read_filter(filter_file), decomposed)
    Batch(paths, page, jobs, suffix).run(work)


def _apply(
    engine: Engine, chosen: BooleanFilter, decomposed: bool, image: Image, meter: Meter
) -> Result:
    steps = len(LEVELS) if chosen.grey else image.height
    if not decomposed:
        return Result(engine.apply(chosen, image, meter(steps)))
    progress = meter(steps * (1 + len(hasse.decompose(chosen.function))))
    return Result(hasse.apply_decomposed(chosen, image, partial(engine.apply, progress=progress)))


def decompose(filter_file: o.FilterFile, output: o.Output) -> None:
    """Write a filter as a signed sum of stack filters; or, to a .svg, draw its Hasse diagram.

    Example: inkspec decompose despeckle.filter sum.txt
    """
    o.refuse_image_name(output)
    function = read_filter(filter_file).function
    with about(filter_file):
        if output.suffix.lower() == ".svg":
            write_text(output, hasse_svg(function))
        else:
            write_text(output, "".join(f"{line}\n" for line in expression.signed_sum(function)))


def define(
    output: Annotated[Path, Argument(metavar="FILTER", help="The filter file to write.")],
    function: Annotated[
        str | None, Option(metavar="SUM", help='A sum of products, such as "x1 ~x2 + x3".')
    ] = None,
    rank: Annotated[
        int | None, Option(metavar="R", help="On when the ones weigh at least R [default: median].")
    ] = None,
    weights: Annotated[
        str | None, Option(metavar="W,W,...", help="A weight for each pixel [default: all 1].")
    ] = None,
    shape: o.WindowShape = "3x3",
    grey: Annotated[bool, Option("--grey", help="Make it a filter for grey images.")] = False,
) -> None:
    """Write a filter from a formula, or a median, rank or weighted order statistic filter.

    Example: inkspec define paper.filter --window 3x1 --function "x1 ~x2 + ~x2 x3 + x1 x3"
    """
    o.refuse_image_name(output)
    window = Window.parse(shape)
    if function is None:
        defined = _order_statistic(len(window), weights, rank)
    else:
        require(rank is None and weights is None, "give --function, or --rank and --weights")
        defined = expression.parse(function, len(window))
    write_text(output, write_filter(BooleanFilter(window, defined, grey)))


def _order_statistic(arity: int, text: str | None, rank: int | None) -> BooleanFunction:
    weights = [1] * arity
    if text is not None:
        is_list = re.fullmatch(r"[0-9]{1,9}(, ?[0-9]{1,9})*", text) is not None
        require(is_list, f"cannot read the weights {text!r}; write them like 1,3,1")
        weights = [int(weight) for weight in text.split(",")]
        require(len(weights) == arity, f"the window has {arity} pixels; give a weight for each")
        require(any(weights), "the weights are all 0; make one positive")
    return weighted_order_statistic(weights, sum(weights) // 2 + 1 if rank is None else rank)


def show(filter_file: o.FilterFile) -> None:
    """Describe a filter: its window, whether it is a stack filter, and its sum of products.

    Example: inkspec show despeckle.filter
    """
    chosen = read_filter(filter_file)
    function = chosen.function
    places = (f"x{i}=({dx},{dy})" for i, (dx, dy) in enumerate(chosen.window, start=1))
    say(f"images:   {'grey' if chosen.grey else 'bilevel'}")
    say(f"window:   {' '.join(places)}")
    say(f"on-set:   {len(function)} of {2**function.arity} patterns")
    say(f"positive: {'yes, so a stack filter' if hasse.is_positive(function) else 'no'}")
    if function.arity <= MAX_LISTED_VARIABLES:
        say(f"f = {expression.sum_of_products(function)}")
