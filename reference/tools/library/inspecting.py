"""`explain`, `show` and `compare`."""

import os
from collections.abc import Callable
from numbers import Integral
from typing import Any

from reference.errors import require
from reference.formats.files import write_text
from reference.formats.pictures.pixel_page import pixel_page
from reference.tools.explain.view import as_text
from reference.tools.library.files import path_of
from reference.tools.library.functions import (
    FileName,
    FilterLike,
    ImageLike,
    Source,
    accepted_inputs,
    make_operation,
)
from reference.tools.operations import OPERATIONS
from reference.tools.operations.inspecting import description, measures
from reference.tools.operations.kinds import FILTER, IMAGE
from reference.tools.operations.operation import Operation


def explain(
    operation: str | Callable[..., object],
    /,
    *inputs: Source,
    at: tuple[int, int],
    html: FileName | None = None,
    **options: Any,
) -> str:
    """Say why the pixel `at` (x, y) comes out as it does: `explain("glf", page, at=(12, 7))`.

    With `html`, it also writes a page on which to point at the pixels near that one.
    """
    name = str(getattr(operation, "__name__", operation)).replace("_", "-")
    explained = [name for name, declared in OPERATIONS.items() if declared.is_explained()]
    require(name in explained, f"{name:.40} has no explanation; name one of {', '.join(explained)}")
    is_pair = isinstance(at, tuple | list) and len(at) == 2
    require(is_pair and all(isinstance(n, Integral) for n in at), "give `at` as a pair: (x, y)")
    chosen: Operation[Any] = make_operation(OPERATIONS[name], options)
    values, (x, y) = accepted_inputs(chosen, inputs), map(int, at)
    if html is None:
        return chosen.story(x, y, *values)
    view = chosen.view(x, y, *values)
    files = [
        os.fspath(given) if isinstance(given, str | os.PathLike) else source.name
        for given, source in zip(inputs, chosen.inputs)
    ]
    write_text(path_of(html), pixel_page(view, files))
    return as_text(view.stories[x, y])


def show(boolean_filter: FilterLike) -> str:
    """Describe a filter: its window, whether it is a stack filter, and its sum of products."""
    return description(FILTER.accept(boolean_filter))


def compare(result: ImageLike, truth: ImageLike) -> dict[str, float]:
    """Measure how far an image is from the truth, by each measure that suits the two."""
    return measures(IMAGE.accept(result), IMAGE.accept(truth))
