"""A paper's report as one HTML page: the verdicts first, and then each experiment."""

import re
from collections import Counter
from collections.abc import Iterator
from html import escape

from reference.formats.pictures.markup import Markup
from reference.tools.demos.chart import chart_svg
from reference.tools.demos.elements import WEB, page, part, row_html
from reference.tools.demos.findings import Finding, Table
from reference.tools.demos.papers import Paper
from reference.tools.demos.results import NO_FIGURE, Result, in_full


def report_html(
    paper: Paper, origin: str, findings: list[Finding], results: list[Result], pixels_file: str
) -> Markup:
    """Each finding is followed by the result with its title. One of them links `pixels_file`."""
    titles = list(dict.fromkeys([*(r.title for r in results), *(f.title for f in findings)]))
    tally = Counter(claim[-1] for result in results for claim in result.claims)
    return page(
        "report",
        title=paper.title,
        style=Markup((WEB / "inkspec-demo.css").read_text(encoding="utf-8")),
        tally=(part("tally", count=n, badge=_badge(verdict)) for verdict, n in tally.most_common()),
        verdicts=(_verdicts(r, titles.index(r.title)) for r in results if r.claims),
        source=paper.source,
        origin=origin,
        experiments=(
            part(
                "experiment",
                number=number,
                title=title,
                illustration=(_illustration(f, pixels_file) for f in findings if f.title == title),
                on_real_data=(_on_real_data(r) for r in results if r.title == title),
            )
            for number, title in enumerate(titles)
        ),
    )


def _verdicts(result: Result, number: int) -> Markup:
    def verdict(row: dict[str, str]) -> Markup:
        says, unit = in_full(result.title, row["the paper says"])
        thick = row.get("thick strokes", "").partition(":")[0]
        return part(
            "verdict",
            badge=_badge(row["verdict"]),
            says=says,
            elsewhere=part("on-thick-strokes", verdict=thick) if thick else "",
            unit=unit,
            ours=row["ours"],
            theirs=row.get("paper", NO_FIGURE),
            ratio=row["ratio"],
            limit=row["must be"],
        )

    verdicts = map(verdict, result.claim_rows)
    return part("verdicts", number=number, title=result.title, verdicts=verdicts)


def _badge(verdict: str) -> Markup:
    return part("badge", kind=verdict.replace(" ", "-"), verdict=verdict)


def _illustration(finding: Finding, pixels_file: str) -> Iterator[Markup]:
    if finding.caveat:
        yield part("caveat", text=finding.caveat)
    yield part("paragraph", text=finding.method)
    if finding.table:
        yield _table(finding.table)
    if finding.chart:
        yield Markup(chart_svg(finding.chart))
    yield from map(row_html, finding.pictures)
    if finding.pixels:
        yield part("pixels-link", file=pixels_file)


def _on_real_data(result: Result) -> Markup:
    method, meaning = (
        [part("paragraph", text=_from_markdown(paragraph)) for paragraph in text.split("\n\n")]
        for text in (result.method, result.meaning)
    )
    return part("real", content=[method, map(_table, result.tables()), meaning])


def _from_markdown(text: str) -> Markup:
    """Text in which `code` and *stress* are marked as in docs/results.md."""
    stressed = re.sub(r"\*(\w+)\*", r"<em>\1</em>", escape(text))
    return Markup(re.sub("`(.*?)`", r"<code>\1</code>", stressed))


def _table(table: Table) -> Markup:
    heading, *rows = table

    def cell(label: str, text: str) -> Markup:
        content = _badge(text) if label == "verdict" else _from_markdown(text)
        return part("cell", label=label.replace("`", ""), text=content)

    return part(
        "table",
        kind="wide" if len(heading) > 3 else "narrow",
        heading=(part("heading-cell", text=_from_markdown(text)) for text in heading),
        rows=(part("table-row", cells=map(cell, heading, row)) for row in rows),
    )
