"""docs/results.md, from the recorded results."""

from pathlib import Path
from textwrap import fill

from tests.markdown import table
from tests.results.verdicts import RULES

PATH = Path(__file__).parents[2] / "docs/results.md"
TITLES = {
    "boolean": "Boolean filters",
    "coplanar": "The coplanar filter",
    "context": "Context filters",
    "shrink": "`shrink`",
}
INTRODUCTION = """Which of the papers' claims hold on public scans: five book pages, four other
bilevel pages, ten grey pages and three photographs. [testing.md](testing.md#public-data) lists them
and who made them. `python -m tests.results DATA_FOLDER` writes this page, with seeded noise.
`inkspec demo boolean`, `coplanar` and `context` illustrate the experiments with pictures, and quote
these verdicts. [equations.md](equations.md#what-is-not-repeated) lists what is not repeated."""


def paragraphs(text):
    """The text wrapped to the docs' width. A table in it stays as it is."""
    parts = text.split("\n\n")
    wrapped = (p if p.startswith("|") else fill(p, 100, break_on_hyphens=False) for p in parts)
    return "\n\n".join(wrapped) + "\n"


def experiment(result):
    parts = [f"### {result.title}\n", paragraphs(result.method)]
    return "\n".join([*parts, *map(table, result.tables()), paragraphs(result.meaning)])


def markdown(sections):
    parts = ["# Results on real data\n", paragraphs(INTRODUCTION)]
    parts += ["## How a verdict is reached\n", paragraphs(RULES)]
    for name, title in TITLES.items():
        parts.append(f"## {title}\n")
        parts += map(experiment, sections.get(name, []))
    return "\n".join(parts)
