"""What an experiment finds: figures, pictures, and a verdict on each of the paper's claims."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from reference.image import Image

Setting = TypeVar("Setting")
Table = list[list[str]]
"""The heading, then the rows."""


class Claim(NamedTuple):
    """`checks` are the comparisons that `measured` reports; none means it could not be measured."""

    says: str
    measured: str
    checks: Sequence[bool]

    @property
    def verdict(self) -> str:
        if not self.checks:
            return "not measured"
        if all(self.checks):
            return "holds"
        return "holds in part" if any(self.checks) else "does not hold"


class Picture(NamedTuple):
    """An image; with `changed_from`, the pixels that differ from that one are marked."""

    caption: str
    image: Image
    changed_from: Image | None = None


class Chart(NamedTuple):
    across: str
    up: str
    lines: dict[str, list[tuple[float, float]]]


@dataclass
class Finding:
    """One experiment. `pictures` is a list of rows to show side by side."""

    title: str
    method: str
    table: Table = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    pictures: list[list[Picture]] = field(default_factory=list)
    chart: Chart | None = None


def claims_table(findings: Iterable[Finding]) -> Table:
    rows = [[c.says, c.measured, c.verdict] for finding in findings for c in finding.claims]
    return [["The paper says", "Measured here", "Verdict"], *rows]


def at_its_best(settings: Iterable[Setting], error: Callable[[Setting], float]) -> Setting:
    """The setting with the least error on the very image at hand: more than a rival could know."""
    return min(settings, key=error)


def listed(values: Iterable[float], form: str) -> str:
    return ", ".join(format(value, form) for value in values)
