"""Where the lines of a trace go, and which of them are wanted."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass

from reference.errors import require
from reference.tools.operations.job import Job

ALL_ROWS = range(sys.maxsize)


@dataclass(frozen=True)
class Tracer:
    """Passes a trace's lines to `write`. `job` says whether twins may run outside `rows`."""

    write: Callable[[str], object]
    rows: range
    job: Job

    def line(self, *values: object) -> None:
        """Write the values with tabs between them. A float gets four decimals."""
        words = (f"{value:z.4f}" if isinstance(value, float) else str(value) for value in values)
        self.write("\t".join(words) + "\n")

    def start(self, columns: str, height: int) -> range:
        """Write the names of the columns, and return the wanted rows of an image of this height."""
        first = self.rows.start
        require(first < height, f"there is no row {first}; the last is --rows {height - 1}")
        self.line(*columns.split())
        return self.rows[: height - first]


def parse_rows(text: str) -> range:
    """Read `--rows`.

    >>> parse_rows("7"), parse_rows("7-9")
    (range(7, 8), range(7, 10))
    """
    match = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", text)
    rows = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    require(bool(rows), f"cannot read --rows {text!r}; write one row or a range, such as 7 or 7-9")
    return rows
