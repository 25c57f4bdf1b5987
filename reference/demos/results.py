"""The verdicts on real data. `python -m tests.results` records them, here and in docs/results.md.

A demo has one page and one seed, which cannot decide a claim. So it quotes these.
"""

import json
from pathlib import Path
from typing import NamedTuple

from reference.demos.findings import Table

RECORD = Path(__file__).with_name("results.json")
CLAIM_HEADING = ["the paper says", "paper", "ours", "ratio", "must be", "verdict"]


class Result(NamedTuple):
    """One experiment. `claims` has a row under `CLAIM_HEADING` for each of the paper's claims."""

    title: str
    method: str
    table: Table
    claims: list[list[str]]
    meaning: str

    def tables(self) -> list[Table]:
        verdicts = [[CLAIM_HEADING, *self.claims]] if self.claims else []
        return [self.table, *verdicts] if self.table else verdicts


def recorded() -> dict[str, list[Result]]:
    """The results of each section of docs/results.md."""
    sections = json.loads(RECORD.read_text(encoding="utf-8"))
    return {name: [Result(**fields) for fields in results] for name, results in sections.items()}
