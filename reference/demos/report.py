"""Findings as one self-contained HTML page. All text is escaped here, file names included."""

from base64 import b64encode
from html import escape

from reference.demos.chart import chart_svg
from reference.demos.findings import Finding, Picture, Table, claims_table
from reference.formats.difference import difference_png
from reference.formats.page import Page
from reference.formats.png import write_png

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 1600px; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 }
th, td { border-bottom: 1px solid #ddd; padding: .3em .8em; text-align: left; vertical-align: top }
.holds { background: #d7f0d7 } .holds-in-part { background: #fbeec1 }
.does-not-hold { background: #f7d4d4 } .not-measured { background: #eee }
td[class] { white-space: nowrap }
.row { display: flex; flex-wrap: wrap; gap: 12px; margin: 12px 0 }
figure { margin: 0; max-width: 100% } figcaption { font-size: 14px; color: #555 }
img { display: block; outline: 1px solid #ccc; image-rendering: pixelated }
img, svg { max-width: 100% }
"""
_VERDICTS = "holds", "holds in part", "does not hold", "not measured"


def report_html(title: str, note: str, findings: list[Finding]) -> str:
    parts = [f"<h1>{escape(title)}</h1>", f"<p>{escape(note)}</p>", _table(claims_table(findings))]
    for finding in findings:
        parts += [f"<h2>{escape(finding.title)}</h2>", f"<p>{escape(finding.method)}</p>"]
        parts += [_table(finding.table)] if finding.table else []
        parts += [chart_svg(finding.chart)] if finding.chart else []
        parts += [
            f'<div class="row">{"".join(map(_figure, row))}</div>' for row in finding.pictures
        ]
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n"
        + "\n".join(parts)
        + "\n</html>\n"
    )


def _table(table: Table) -> str:
    heading = "".join(f"<th>{escape(cell)}</th>" for cell in table[0])
    rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in table[1:])
    return f"<table><tr>{heading}</tr>{rows}</table>"


def _cell(text: str) -> str:
    style = f' class="{text.replace(" ", "-")}"' if text in _VERDICTS else ""
    return f"<td{style}>{escape(text)}</td>"


def _figure(picture: Picture) -> str:
    caption, image, start = picture
    png = write_png(Page(image)) if start is None else difference_png(start, image, tolerance=3)
    caption = escape(caption if start is None else f"{caption} (blue darker, red lighter)")
    width = image.width * (2 if image.width <= 192 else 1)
    return (
        f'<figure style="width:{max(width, 120)}px"><img width="{width}" alt="{caption}" '
        f'src="data:image/png;base64,{b64encode(png).decode()}">'
        f"<figcaption>{caption}</figcaption></figure>"
    )
