"""The tour's index: a page to play with, on which every state of every figure is worked out."""

import re
from collections.abc import Callable

from reference.formats.pictures.markup import Markup
from reference.progress import Meter, reporting
from reference.tools.demos import sliders, switches
from reference.tools.demos.elements import WEB, page, part, row_html
from reference.tools.demos.papers import PAPERS, clean_text, scanned_text, text_pair
from reference.tools.demos.scan import Scan
from reference.tools.demos.tour import Stop

TITLE = "inkspec: a tour of four algorithms"
_LINKS = {
    "pixels.html": "Point at any pixel, and see why it comes out so",
    "before.png": "The image before",
    "after.png": "After",
    "changes.png": "Every change",
    "boolean.filter": "The filter file",
    "page.jbg": "The JBIG file",
}


def index_files(
    scan: Scan | None, note: str, stops: list[Stop], reports: list[str], meter: Meter
) -> dict[str, bytes]:
    """The page, with its script and its style. Each figure is followed by its stop of the tour."""
    makers: dict[str, Callable[[], Markup]] = {
        "noise": lambda: sliders.noise_figure(*text_pair(scan)),
        "hasse": switches.hasse_figure,
        "type": lambda: sliders.type_figure(clean_text(scan)),
        "threshold": lambda: sliders.threshold_figure(scanned_text(scan)[1]),
        "coder": switches.coder_figure,
    }
    figures = {name: makers[name]() for name in reporting(makers, meter(len(makers)))}
    asides = {f"stop_{number}": _stop_html(stop) for number, stop in enumerate(stops, start=1)}
    html = page("index", title=TITLE, note=note, reports=_links_to(reports), **figures, **asides)
    return {
        **{name: (WEB / name).read_bytes() for name in ("inkspec-demo.css", "inkspec-demo.js")},
        "index.html": html.to_bytes(),
    }


def with_links_to(reports: list[str], index: bytes) -> bytes:
    """An index that was written earlier, with links to these reports in place of its own."""
    links = _links_to(reports).to_bytes()
    return re.sub(rb'<ul class="links" id="reports">.*?</ul>', lambda _: links, index)


def _links_to(reports: list[str]) -> Markup:
    links = (part("link", file=f"{name}.html", label=PAPERS[name].title) for name in reports)
    return part("reports", links=links)


def _stop_html(stop: Stop) -> Markup:
    return part(
        "stop",
        title=stop.title,
        lines="\n".join(stop.lines),
        pictures=row_html(stop.pictures) if stop.pictures else "",
        links=(part("link", file=name, label=_LINKS[name.split("-")[-1]]) for name in stop.files),
    )
