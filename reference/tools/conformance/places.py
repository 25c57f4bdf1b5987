"""Where to look into a failure: a pixel for a wrong code or filter, and the rows to trace."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from reference.boolean.filtering import apply
from reference.errors import InputError
from reference.fast.repeats import reach_of
from reference.fast.twins import at_page_speed
from reference.formats.files import decode_text
from reference.formats.filter_file import parse_filter
from reference.formats.images import parse_page, read_page
from reference.image import Bitmap, Image, as_graymap
from reference.tools.conformance.comparison import first_ink, wrong_pixels
from reference.tools.conformance.implementations import Ending
from reference.tools.conformance.suite import Case
from reference.tools.operations.coding import Code, DecodeJbig2, Uncode
from reference.tools.operations.context import Context, Glf, GuardedGlf
from reference.tools.operations.grey import Coplanar
from reference.tools.operations.job import Job
from reference.tools.operations.noise import Denoise


def rows_to_trace(case: Case, y: int) -> str | None:
    """The `--rows` that hold the first wrong step, if the first wrong pixel is in row y.

    None stands for all rows.
    """
    operation = case.declared()
    if isinstance(operation, Context | Denoise):  # No pixel feeds another.
        return str(y)
    if isinstance(operation, Coplanar):  # A pass reaches twice as far as its window.
        reach = reach_of(operation.shape, 2 * (operation.passes - 1))[1]
        return f"{max(0, y - reach)}-{y + reach}" if reach else str(y)
    if isinstance(operation, Glf | GuardedGlf) and operation.passes > 1:
        return None  # A later pass counts the whole page anew.
    if isinstance(operation, DecodeJbig2):
        return None  # Its trace counts rows within each region.
    return f"0-{y}"  # Counts and states carry over, so a wrong step may show many rows later.


def wrong_place(case: Case, ending: Ending, folder: Path) -> tuple[Case, tuple[int, int] | None]:
    """The first pixel of the input that the output gets wrong. The case's files are in `folder`.

    `explain train` looks at the first pair, so the case comes back with that pixel's pair first.
    """
    for start in range(0, len(case.inputs) if case.operation == "train" else 1, 2):
        turned = replace(case, inputs=case.inputs[start:] + case.inputs[:start])
        if pixel := _wrong_pixel(turned, ending, folder):
            return turned, pixel
    return case, None


def _wrong_pixel(case: Case, ending: Ending, folder: Path) -> tuple[int, int] | None:
    if not (case.expected and case.operation in ("train", "code", "encode", "encode-jbig2")):
        return None
    with suppress(InputError, OSError):
        expected, output = (folder / case.expected).read_bytes(), ending.output or b""
        images = [read_page(path).image for path in case.paths(folder)]
        if case.operation == "train":
            return first_ink(_with_wrong_patterns(images[0], expected, ending))
        if isinstance(operation := case.declared(), Code):
            decoded: Image = Uncode(coder=operation.coder)(Job(), as_graymap(images[0]), output)
        elif output[:12] == expected[:12]:  # A wrong header might ask for a huge page.
            decoded = parse_page(output).image
        else:
            return None
        if (decoded.width, decoded.height) == (images[-1].width, images[-1].height):
            return first_ink(wrong_pixels(images[-1], decoded))
    return None


def _with_wrong_patterns(image: Image, expected: bytes, ending: Ending) -> Bitmap:
    """Ink on the pixels at whose patterns the trained filter differs from the expected one."""
    want = parse_filter(decode_text(expected))
    got = ending.filter or parse_filter(decode_text(ending.output or b""))
    wrong = at_page_speed(apply)(replace(want, function=want.function ^ got.function), image)
    return Bitmap.from_pixels(map(bool, row) for row in wrong.pixel_rows())
