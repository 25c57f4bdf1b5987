"""The verdicts on real data, which `python -m tests.scripts.results` records.

A demo has one page and one seed, which cannot decide a claim. So it quotes these.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reference.demos.findings import Table

RECORD = Path(__file__).with_name("results.json")
CLAIM_HEADING = ["the paper says", "paper", "ours", "ratio", "must be", "verdict"]
FURTHER_HEADING = ["our further test", "ours", "ratio", "must be", "verdict"]


class Result(NamedTuple):
    """One experiment on real data: how it was done, its figures, and what they mean.

    `claims` has a row under `CLAIM_HEADING` for each claim that the paper makes. `further` has a
    row under `FURTHER_HEADING` for each test of ours that the paper did not make.
    """

    title: str
    method: str
    table: Table
    claims: list[list[str]]
    meaning: str
    further: Sequence[list[str]] = ()

    def tables(self) -> list[Table]:
        """The figures, the paper's claims and our further tests. An empty table is left out."""
        verdicts = (CLAIM_HEADING, self.claims), (FURTHER_HEADING, self.further)
        figures = [self.table] if self.table else []
        return figures + [[heading, *rows] for heading, rows in verdicts if rows]


def recorded() -> dict[str, list[Result]]:
    """The results of each section of docs/results.md."""
    sections = json.loads(RECORD.read_text(encoding="utf-8"))
    return {name: [Result(**fields) for fields in results] for name, results in sections.items()}
