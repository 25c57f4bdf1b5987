"""docs/results.md, from the recorded results."""

from pathlib import Path
from textwrap import fill

from tests.markdown import table
from tests.scripts.results.verdicts import RULES, VERDICTS

PATH = Path(__file__).parents[3] / "docs/results.md"
TITLES = {
    "boolean": "Boolean filters",
    "blend": "Blending",
    "coplanar": "The coplanar filter",
    "context": "Context filters",
    "shrink": "`shrink`",
    "keeping": None,
}
"""The heading above each section. One without a heading continues the section before it."""

SUMMARY = """We repeated the four papers' experiments on public scans and photographs.

**Lee and Fan: [Boolean filters for documents](#boolean-filters).** A filter learnt from examples
cleans small text far better than a median, and removes a patterned background. Morphology removes a
regular background better, so the filter wins only on one with defects. Use `train` when you have a
clean example. A 5x5 window does better than 3x3, but only with [`--blend`](#blending), which is our
addition.

**Fan and Lee: [Boolean filters for grey pictures](#grey-impulse-noise).** The decomposition into
stack filters is exact, and the edge filter works in noise as they describe. The optimal filter
removes most impulse noise, but seldom much more than a median does. For photographs use a median,
and for their edges follow it with Sobel's operator.

**Fan, Tan and Fan: [the coplanar filter](#the-coplanar-filter).** It smooths fine noise, and a
global threshold binarizes a noisy page better after it. But one pass only fades an impulse. By the
paper's own measure, a 5x5 median or a wide Gaussian is a better prefilter for both global
thresholds. For Niblack's threshold on real pages the coplanar filter is better than the median, but
using no prefilter is better still. Against impulses, use a median, or else give the coplanar filter
`--passes 3`.

**Ageenko and Fränti: [context filters](#context-filters).** The gain-loss filter makes JBIG files
15.1% smaller, near the paper's 16.4%. That is more than the median or the simple filter saves, and
the simple filter falls short of the paper's figure. Whether OCR stays as accurate is undecided: we
count 832 errors against 814 without the filter. At 200 dpi a high threshold does harm OCR, as the
paper warns. Use `glf` on scans of 300 dpi, and only if a few more OCR errors would not matter.
[`shrink`](#shrink), which is our addition, writes a PDF and keeps every mark and hole."""

TALLY = """The table counts the verdicts on the papers' own claims. Tests that the papers did not
make are kept apart below, under "our further test"."""

METHOD = """The data are 35 book pages with their text, four other bilevel pages, 42 grey pages from
the DIBCO contests with their ground truth, and nine photographs.
[testing.md](testing.md#public-data) lists them and who made them. Where a paper shows only
pictures, the measure is ours. [equations.md](equations.md#what-is-not-repeated) lists the
experiments that we do not repeat. Names such as `books` and `more/books` are folders of that data.

`python -m tests.scripts.results DATA_FOLDER` writes this page, in about 40 minutes on one core.
All noise is seeded. To save time it uses C and NumPy versions of the slow functions, and checks
each against the package on its first input. `inkspec demo boolean`, `coplanar` and `context`
illustrate the experiments with pictures, and quote these verdicts."""


def paragraphs(text):
    """The text wrapped to the docs' width. A table in it stays as it is."""
    parts = text.split("\n\n")
    wrapped = (p if p.startswith("|") else fill(p, 100, break_on_hyphens=False) for p in parts)
    return "\n\n".join(wrapped) + "\n"


def experiment(result):
    parts = [f"### {result.title}\n", paragraphs(result.method)]
    return "\n".join([*parts, *map(table, result.tables()), paragraphs(result.meaning)])


def tally(sections):
    """How many of the papers' claims have each verdict, in each section that has claims."""
    rows = [["section", *VERDICTS]]
    for name, title in TITLES.items():
        found = [claim[-1] for result in sections.get(name, []) for claim in result.claims]
        if found:
            rows.append([title, *map(found.count, VERDICTS)])
    return rows


def markdown(sections):
    parts = ["# Results on real data\n", paragraphs(SUMMARY), paragraphs(TALLY)]
    parts += [table(tally(sections)), "## The data and the run\n", paragraphs(METHOD)]
    parts += ["## How a verdict is reached\n", paragraphs(RULES)]
    for name, title in TITLES.items():
        parts += [f"## {title}\n"] if title else []
        parts += map(experiment, sections.get(name, []))
    return "\n".join(parts)
