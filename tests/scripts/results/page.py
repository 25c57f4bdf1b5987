"""Read docs/results.md, replace its marked tables, and check its prose against them.

After editing the prose, run `python -m tests.scripts.results.page`. That renews the count of
verdicts and the record that the demos quote, and runs no experiment.
"""

import json
import re
from pathlib import Path

from reference.tools.demos.results import RECORD, Result
from tests.helpers.markdown import table
from tests.scripts.results.verdicts import VERDICTS

PATH = Path(__file__).parents[3] / "docs/results.md"
DEMOS = {
    "Boolean filters": "boolean",
    "The coplanar filter": "coplanar",
    "Context filters": "context",
}
"""The chapters on the papers, and the demo that quotes each."""

TALLY = "tally"
CHANGED = " CHANGED: check the prose here, in the summary and in the README, then delete this"
MARKED = re.compile(r"^<!-- (?P<name>[\w.]+)(?P<flag>.*) -->\n(?P<tables>(?:\n?\|.*\n)*)", re.M)
NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?%?(?!\w)")


def read():
    return PATH.read_text(encoding="utf-8")


def write(text):
    """Save the page with a fresh count of verdicts, and the demos' record of it."""
    text = with_tally(text)
    PATH.write_text(text, encoding="utf-8", newline="\n")
    RECORD.write_text(record(text), encoding="utf-8", newline="\n")


def experiments(text):
    return [found["name"] for found in MARKED.finditer(text) if found["name"] != TALLY]


def command_for(name):
    """The line above a mark, which tells a reader how to print its tables again."""
    return f"Command: `python -m tests.scripts.results DATA --print --only {name}`"


def with_tables(text, name, tables, flag=CHANGED):
    """The page with these tables under the mark `name`, which is flagged if they are new."""
    new = "".join(f"\n{table(rows)}" for rows in tables)

    def replaced(found):
        is_kept = found["name"] != name or found["tables"] == new
        return found[0] if is_kept else f"<!-- {name}{flag} -->\n{new}"

    return MARKED.sub(replaced, text)


def with_tally(text):
    """The page with a count of how many of each paper's claims have each verdict."""
    rows = [["claims on", *VERDICTS]]
    for title, results in chapters(text).items():
        if found := [claim[-1] for result in results for claim in result.claims]:
            rows.append([title, *map(found.count, VERDICTS)])
    return with_tables(text, TALLY, [rows], flag="")


def under_headings(text, level):
    """The text under each heading of this level, by title. What comes first has the title ""."""
    parts = ["", *re.split(rf"^{'#' * level} (.*)\n", text, flags=re.M)]
    return dict(zip(parts[::2], parts[1::2], strict=True))


def chapters(text):
    """The sections with tables in each chapter. A chapter's own text has the chapter's title."""
    return {
        chapter: [
            parsed(title or chapter, section)
            for title, section in under_headings(body, 3).items()
            if MARKED.search(section)
        ]
        for chapter, body in under_headings(text, 2).items()
        if chapter
    }


def parsed(title, section):
    """A section's method is its prose before the first table, and its meaning is the rest."""
    start, tables = MARKED.search(section).start(), tables_in(section)
    verdicts = [rows for rows in tables if "verdict" in rows[0]]
    others = [rows for rows in tables if rows not in verdicts]
    return Result(title, prose(section[:start]), others, verdicts, prose(section[start:]))


def tables_in(text):
    found = (block.splitlines() for block in re.findall(r"(?:^\|.*\n)+", text, re.M))
    return [[row[2:-2].split(" | ") for row in (head, *body)] for head, _, *body in found]


def prose(text):
    """The words alone, on one line: no tables, marks, commands, pictures, emphasis or links."""
    text = re.sub(r"^(\||<!--|!\[|Command: ).*|\*", "", text, flags=re.M)
    return re.sub(r"\[([^]]*)]\([^)]*\)", r"\1", " ".join(text.split()))


def record(text):
    found = chapters(text)
    fields = {demo: [r._asdict() for r in found[title]] for title, demo in DEMOS.items()}
    indented = json.dumps(fields, indent=1, ensure_ascii=False)
    return re.sub(r"\n {6}|\n {5}(?=])", "", indented) + "\n"  # A row of a table on each line.


def figures(text):
    """The numbers that look measured: those with decimals, a percent sign or three digits."""
    return {number for number in NUMBER.findall(text) if len(number) > 2 or "%" in number}


def known_figures(result):
    cells = (cell for rows in result.tables() for row in rows for cell in row)
    return figures(" ".join([result.title, result.method, *cells]))


def faults(text):
    """Where the prose may have drifted from the tables.

    A section's findings may quote only the figures of its own tables and method, and the summary
    only those of some section. Words such as "better" cannot be checked, so a table that has
    changed stays flagged until someone has read them again.
    """
    found = [f"{m['name']}:{m['flag']}" for m in MARKED.finditer(text) if m["flag"]]
    results = [result for chapter in chapters(text).values() for result in chapter]
    quoting = [(result.title, result.meaning, known_figures(result)) for result in results]
    anywhere = set().union(*map(known_figures, results))
    quoting.append(("The summary", prose(under_headings(text, 2)[""]), anywhere))
    for title, words, known in quoting:
        found += [f"{title}: no table has {figure}" for figure in sorted(figures(words) - known)]
    return found


if __name__ == "__main__":
    write(read())
    print(*faults(read()), sep="\n")
