"""Commands that print what they find, and write no file."""

import json
from math import isfinite
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from reference.formats.files import about, read_text
from reference.metrics import edit_distance
from reference.tools.cli import options as o
from reference.tools.cli.terminal import progress_bar, say
from reference.tools.operations.inspecting import description, measures
from reference.tools.operations.kinds import FILTER, IMAGE


def show(path: Annotated[Path, Argument(metavar="FILTER", help="A filter file.")]) -> None:
    """Describe a filter: its window, whether it is a stack filter, and its sum of products.

    Example: inkspec show despeckle.filter
    """
    say(description(FILTER.read(path)))


def compare(
    result: Annotated[Path, Argument(metavar="A", help="The result to judge.")],
    truth: Annotated[Path, Argument(metavar="B", help="The truth.")],
    as_json: Annotated[bool, Option("--json", help="Print JSON; infinity is null.")] = False,
    text: Annotated[bool, Option("--text", help="A and B are text, as from OCR.")] = False,
    page: o.PageNumber = None,
) -> None:
    """Measure how far A is from B. Exits with 0 whether or not they differ.

    Example: inkspec compare noisy.pbm clean.pbm --json
    """
    found: dict[str, float]
    if text:
        texts = read_text(result, exact=True), read_text(truth, exact=True)
        found = {"edit_distance": edit_distance(*texts)}
    else:
        with about(result, truth), progress_bar("measuring") as meter:
            found = measures(IMAGE.read(result, page), IMAGE.read(truth, page), meter)
    if as_json:
        say(json.dumps({name: x if isfinite(x) else None for name, x in found.items()}))
        return
    for name, value in found.items():
        say(f"{name:<14} {value if isinstance(value, int) else format(value, '.6g')}")
