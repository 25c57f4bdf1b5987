"""The verdicts on real data, which `python -m tests.scripts.results` copies from docs/results.md.

A demo has one page and one seed, which cannot decide a claim. So it quotes these.
"""

import json
from pathlib import Path
from typing import NamedTuple

from reference.tools.demos.findings import Table

RECORD = Path(__file__).with_name("results.json")
_CLAIMS = Path(__file__).with_name("web") / "claims.tsv"
CLAIM_HEADING = ["the paper says", "paper", "ours", "ratio", "must be", "verdict"]
NO_FIGURE = "no figure"


class Result(NamedTuple):
    """One experiment on real data: how it was done, its tables, and what they mean."""

    title: str
    method: str
    figures: list[Table]
    verdicts: list[Table]
    meaning: str

    def tables(self) -> list[Table]:
        """The figures, and then the verdicts: on the paper's claims, and on tests of our own."""
        return self.figures + self.verdicts

    @property
    def claims(self) -> Table:
        """A row under `CLAIM_HEADING` for each of the paper's own claims."""
        return [[row.get(name, NO_FIGURE) for name in CLAIM_HEADING] for row in self.claim_rows]

    @property
    def claim_rows(self) -> list[dict[str, str]]:
        """All the cells of each of those claims, by their headings."""
        rows = (dict(zip(heading, row)) for heading, *body in self.verdicts for row in body)
        return [row for row in rows if CLAIM_HEADING[0] in row]


def in_full(title: str, says: str) -> tuple[str, str]:
    """A claim as a sentence that needs no table around it, and what its figures measure."""
    rows = (line.split("\t") for line in _CLAIMS.read_text(encoding="utf-8").splitlines())
    return next((sentence, unit) for *key, sentence, unit in rows if key == [title, says])


def recorded() -> dict[str, list[Result]]:
    """The results that each paper's demo quotes."""
    sections = json.loads(RECORD.read_text(encoding="utf-8"))
    return {name: [Result(**fields) for fields in results] for name, results in sections.items()}
