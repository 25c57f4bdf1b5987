"""The context paper's Table 3 on real scans and book pages."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from reference.demos import context
from reference.formats.images import read_page, write_page
from reference.formats.page import Page

# Its clean-up filters stay on. What moves the page is off, since that would void the pixel counts.
UNPAPER = "unpaper --layout none --no-deskew --no-mask-scan --no-mask-center --no-border-scan"


def unpapered(page):
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "in.pbm"), Path(folder, "out.pbm")
        write_page(source, Page(page))
        command = [*UNPAPER.split(), "--no-border-align", source, target]
        subprocess.run(command, check=True, capture_output=True)
        return read_page(target).image


def scores(path):
    page, truth = read_page(path).image, path.with_suffix(".txt")
    text = truth.read_text(encoding="utf-8") if truth.exists() else None
    pages = [*context.filtered_pages(page), ("unpaper", unpapered(page))]
    return {name: context.score(page, filtered, text) for name, filtered in pages}


def totals(pages):
    def total(values):
        known = [value for value in values if value is not None]
        return sum(known) if known else None

    return {name: context.Score(*map(total, zip(*(p[name] for p in pages)))) for name in pages[0]}


def findings(data, parallel_map):
    results = []
    for folder, title in [("books", "book pages"), ("scans", "scans")]:
        paths = sorted(path for path in (data / folder).iterdir() if path.suffix != ".txt")
        with_text = [path.stem for path in paths if path.with_suffix(".txt").exists()]
        finding = context.table_3(
            totals(list(parallel_map(scores, paths))),
            f"Table 3 on the {title}",
            f"Totals over {', '.join(path.stem for path in paths)}. Sizes are JBIG files of one "
            "stripe. OCR errors are the edit distance from Tesseract's reading to the text of "
            f"{', '.join(with_text)}. unpaper runs its default clean-up filters, without moving "
            "the page. The rank operator is 3x3, with the threshold named.",
        )
        finding.claims = [c._replace(measured=f"{title}: {c.measured}") for c in finding.claims]
        results.append(finding)
    return results
