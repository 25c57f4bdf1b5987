"""The demos' HTML pages: the tour's index, and the reports. All text is escaped here."""

import re
from base64 import b64encode
from html import escape

from reference.demos.chart import chart_svg
from reference.demos.findings import SIDE, Finding, Picture, Table
from reference.demos.results import Result
from reference.demos.tour import Stop
from reference.formats.page import Page
from reference.formats.pictures.difference import difference_png
from reference.formats.png import write_png

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 1080px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em } h3 { margin: .8em 0 0; font-size: 1em }
table { border-collapse: collapse; margin: .5em 0; font-size: 15px }
th, td { border-bottom: 1px solid #ddd; padding: .3em .7em; text-align: left; vertical-align: top }
@media (min-width: 1000px) { td + td { white-space: nowrap } }
.holds { background: #d7f0d7 } .does-not-hold { background: #f7d4d4 }
.too-few-to-tell, .too-close-to-call { background: #e4e4e4 }
.real { border-left: 4px solid #1f5fbf; background: #f6f8fc; padding: 1px 1em; margin: 1em 0 }
.row { display: flex; align-items: end; gap: 12px; margin: 12px 0; overflow-x: auto }
figure { flex: none; margin: 0 } figcaption { font-size: 14px; color: #444 }
img { display: block; border: 1px solid #ccc; image-rendering: pixelated }
svg { max-width: 100% } pre { background: #f3f3f3; padding: .6em; overflow-x: auto }
"""
_VERDICTS = "holds", "does not hold", "too few to tell", "too close to call"
_READING = (
    "Each experiment is first illustrated, with one seed, which decides nothing. The blue box "
    "below it quotes the figures and verdicts on real data from docs/results.md. A claim holds if "
    "the whole 95% confidence interval of its ratio, in brackets, is where it must be, and does "
    "not hold if none of it is. Otherwise it is too close to call if the interval stays within 5% "
    "of the limit, and else the pages are too few to tell."
)

INDEX_TITLE = "inkspec: a tour of four algorithms"
_LINKS = {
    "pixels.html": "Point at any pixel, and see why it comes out so",
    "before.png": "the whole image before",
    "after.png": "after",
    "changes.png": "every change",
    "page.jbg": "the JBIG file",
}
_NEXT = [
    "`inkspec demo --scan FILE` takes this tour on a scan of your own.",
    "`inkspec demo boolean`, `inkspec demo coplanar` and `inkspec demo context` repeat the "
    "papers' experiments, and say which of their claims hold on real pages.",
    "`walkthrough.md`, in the repository, teaches the algorithms from the start.",
]


def index_html(note: str, stops: list[Stop]) -> str:
    """The tour as one page, with each stop's figures and pictures, and links to its files."""
    parts = [_paragraph(note)]
    for number, stop in enumerate(stops, start=1):
        figures = "\n".join(stop.lines)
        links = (f'<a href="{name}">{_LINKS[name.split("-")[-1]]}</a>' for name in stop.files)
        parts += [
            f"<h2>{number}. {escape(stop.title)}</h2>",
            _paragraph(stop.about),
            _row(stop.pictures),
            f"<pre>{escape(figures)}</pre>",
            f"<p>{' &middot; '.join(links)}</p>",
        ]
    return _document(INDEX_TITLE, [*parts, "<h2>Next</h2>", *map(_paragraph, _NEXT)])


def report_html(
    title: str, note: str, findings: list[Finding], results: list[Result], pixels_file: str
) -> str:
    """A paper's report: each finding, then the result with its title. It links `pixels_file`."""
    parts = [_paragraph(note), _paragraph(_READING)]
    for heading in dict.fromkeys([*(r.title for r in results), *(f.title for f in findings)]):
        parts.append(f"<h2>{escape(heading)}</h2>")
        parts += [_illustration(f, pixels_file) for f in findings if f.title == heading]
        parts += [_on_real_data(result) for result in results if result.title == heading]
    return _document(title, parts)


def _document(title: str, parts: list[str]) -> str:
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n<h1>{escape(title)}</h1>\n"
        + "\n".join(parts)
        + "\n</html>\n"
    )


def _illustration(finding: Finding, pixels_file: str) -> str:
    parts = [f"<p>{escape(finding.method)}</p>"]
    parts += [_table(finding.table)] if finding.table else []
    parts += [chart_svg(finding.chart)] if finding.chart else []
    parts += map(_row, finding.pictures)
    if finding.pixels:
        parts.append(f'<p><a href="{pixels_file}">{_LINKS["pixels.html"]}</a></p>')
    parts += [_paragraph(finding.caveat)] if finding.caveat else []
    return "\n".join(parts)


def _on_real_data(result: Result) -> str:
    parts = [_paragraph(result.method), *map(_table, result.tables()), _paragraph(result.meaning)]
    return f'<section class="real"><h3>From docs/results.md</h3>{"".join(parts)}</section>'


def _paragraph(text: str) -> str:
    return f"<p>{_with_code(text)}</p>"


def _with_code(text: str) -> str:
    return re.sub("`(.*?)`", r"<code>\1</code>", escape(text))


def _table(table: Table) -> str:
    heading = "".join(f"<th>{escape(cell)}</th>" for cell in table[0])
    rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in table[1:])
    return f'<div class="row"><table><tr>{heading}</tr>{rows}</table></div>'


def _cell(text: str) -> str:
    style = f' class="{text.replace(" ", "-")}"' if text in _VERDICTS else ""
    return f"<td{style}>{_with_code(text)}</td>"


def _row(pictures: list[Picture]) -> str:
    return f'<div class="row">{"".join(map(_figure, pictures))}</div>'


def _figure(picture: Picture) -> str:
    caption, image, start = picture
    png = write_png(Page(image)) if start is None else difference_png(start, image)
    caption = escape(caption if start is None else f"{caption}: blue added, red erased")
    width = image.width * (2 if 2 * image.width <= SIDE else 1)
    return (
        f'<figure style="width:{SIDE + 2}px"><figcaption>{caption}</figcaption>'
        f'<img width="{width}" alt="{caption}" '
        f'src="data:image/png;base64,{b64encode(png).decode()}"></figure>'
    )
