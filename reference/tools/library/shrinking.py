"""`shrink`."""

import os
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal

from reference.errors import InkspecWarning, InputError, require
from reference.formats.arrays import is_array, scan_of_array
from reference.formats.page import Page
from reference.formats.samples import Samples, Scan
from reference.image import Image, as_graymap, is_bilevel
from reference.tools.library.files import load, path_of
from reference.tools.library.functions import FileName, ImageLike
from reference.tools.operations.grey import Binarize
from reference.tools.operations.options import plain
from reference.tools.shrink.documents import InMemory, Shrinker
from reference.tools.shrink.pages import Listener, PageReport, PageShrinker
from reference.tools.shrink.remarks import merged_remarks


def shrink(
    scans: ImageLike | Sequence[ImageLike],
    output: FileName | None = None,
    *,
    lossless: bool = False,
    dpi: float | tuple[float, float] | None = None,
    into: FileName | None = None,
    jobs: int = 1,
    force: bool = False,
    binarize: bool = False,
    binarize_text: bool = False,
    method: Literal["fixed", "entropy", "niblack", "otsu", "sauvola"] | None = Binarize.method,
    threshold: int | None = Binarize.threshold,
    window: str | None = Binarize.window,
    k: float | None = Binarize.k,
) -> list[PageReport]:
    """Make one small PDF of images, image files and PDFs, with a bound on what changes.

    No mark or hole appears, vanishes, splits or merges, and no outline moves by more than a pixel.
    In a PDF only the black and white images are recoded. A grey or colour image is binarized first
    if it is plain dark text, and is otherwise kept as it is.

    It returns a report for each page, whose `notes` say what was binarized or kept. Damaged data,
    a backup, a doubtful order of files, what joining PDFs drops, lost colour, and a result that is
    over a tenth larger than its files each give an InkspecWarning.

    lossless  change no pixel, unless told to binarize
    dpi       the true resolution of images: one number, or across and down
    into      in place of `output`: a folder, which gets one PDF for each file
    jobs      how many pages or files to work on at once
    force     keep no backup of a file that is replaced
    binarize  binarize every grey or colour scan, whatever that loses
    binarize_text  binarize a PDF's scans too, if they are plain dark text
    method, threshold, window, k  as for `inkspec.binarize`; without `binarize_text`, any of them
              implies `binarize`
    """
    is_list = isinstance(scans, list | tuple) and not isinstance(scans, Page)
    given: list[Any] = list(scans) if is_list else [scans]  # type: ignore[arg-type]
    require(bool(given), "there are no scans; pass at least one")
    require((output is None) != (into is None), "pass either the output or into=FOLDER")
    jobs = plain(jobs)
    require(type(jobs) is int and jobs >= 1, f"jobs cannot be {jobs!r}; give a whole number from 1")
    flags = {"lossless": lossless, "binarize": binarize, "binarize_text": binarize_text}
    for name, flag in (flags | {"force": force}).items():
        require(type(plain(flag)) is bool, f"{name} cannot be {flag!r}; give True or False")
    options = Binarize(method=method, threshold=threshold, window=window, k=k)
    sides = dpi if isinstance(dpi, tuple | list) else [dpi]
    dots = None if dpi is None else [plain(side) for side in sides]
    shrinker = Shrinker(PageShrinker(options, binarize, binarize_text, lossless, dots), jobs, force)
    reports, remarks, errors = list[PageReport](), list[str](), list[str]()
    if into is None:
        sources = [_source(number, scan) for number, scan in enumerate(given, start=1)]
        shrinker.write(sources, path_of(output), Listener(reports.append, remarks.append))
    else:
        for outcome in shrinker.write_each([path_of(scan) for scan in given], path_of(into)):
            if isinstance(outcome, InputError):
                errors.append(str(outcome))
            else:
                reports += outcome.reports
                remarks += outcome.warnings
    notes = merged_remarks(reports)
    remarks += (f"{name}: {note}" for name, note in notes if note.startswith("warning: "))
    for remark in remarks:
        warnings.warn(remark.replace("warning: ", "", 1), InkspecWarning, stacklevel=2)
    if errors:
        raise InputError(". ".join(errors))
    return reports


def _source(number: int, scan: Any) -> Path | InMemory:
    if isinstance(scan, str | os.PathLike):
        return Path(scan)
    return InMemory(f"image {number}", partial(_scan, scan))


def _scan(value: Any) -> Scan:
    """A caller's image with its own samples, so that it can be kept as it is."""
    if is_array(value) and not isinstance(value, Image | bytes):
        return scan_of_array(value)
    image = load(value)
    samples = None if is_bilevel(image) else Samples(image.width, 1, 8, as_graymap(image).rows)
    return Scan(Page(image, image.dpi), samples)
