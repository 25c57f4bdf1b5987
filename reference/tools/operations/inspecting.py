"""What `show` and `compare` find."""

from collections.abc import Callable

from reference import metrics
from reference.boolean import expression, hasse
from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import MAX_LISTED_VARIABLES
from reference.image import Bitmap, Image
from reference.progress import Meter, no_meter, reporting


def description(chosen: BooleanFilter) -> str:
    """The text of `show`: a filter's kind, window, on-set and, if it is small, its formula."""
    function = chosen.function
    places = (f"x{i}=({dx},{dy})" for i, (dx, dy) in enumerate(chosen.window, start=1))
    lines = [
        f"images:   {'grey' if chosen.grey else 'bilevel'}",
        f"window:   {' '.join(places)}",
        f"on-set:   {len(function)} of {2**function.arity} patterns",
        f"positive: {'yes, so a stack filter' if hasse.is_positive(function) else 'no'}",
    ]
    if function.arity <= MAX_LISTED_VARIABLES:
        lines.append(f"f = {expression.sum_of_products(function)}")
    return "\n".join(lines)


def measures(result: Image, truth: Image, meter: Meter = no_meter) -> dict[str, float]:
    """The figures of `compare`, by name. Three of them are for bilevel images only."""
    chosen: dict[str, Callable[..., float]] = {
        "wrong_pixels": metrics.wrong_pixels,
        "mae": metrics.mean_absolute_error,
        "psnr": metrics.psnr,
    }
    if isinstance(result, Bitmap) and isinstance(truth, Bitmap):
        chosen["f_measure"] = metrics.f_measure
        chosen["drd"] = metrics.drd
        chosen["mhd"] = metrics.modified_hausdorff
    return {name: chosen[name](result, truth) for name in reporting(chosen, meter(len(chosen)))}
