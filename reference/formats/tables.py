"""Tables of counts: the intermediate results that help to find a bug."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from reference.window import Counts, patterns_seen


@dataclass(frozen=True, eq=False)
class Table(Mapping[str, tuple[int, int]]):
    """From each pattern seen, as binary digits, to its counts with colour 0 and with colour 1."""

    counts: Counts
    bits: int

    def __getitem__(self, digits: str) -> tuple[int, int]:
        if isinstance(digits, str) and len(digits) == self.bits and set(digits) <= {"0", "1"}:
            pair = self.counts[0][int(digits, 2)], self.counts[1][int(digits, 2)]
            if any(pair):
                return pair
        raise KeyError(digits)

    def __iter__(self) -> Iterator[str]:
        return (f"{pattern:0{self.bits}b}" for pattern in patterns_seen(self.counts))

    def __len__(self) -> int:
        return len(patterns_seen(self.counts))

    def __repr__(self) -> str:
        return f"<Table of {len(self)} patterns of {self.bits} bits>"


def write_table(table: Mapping[str, tuple[int, int]]) -> str:
    """A line for each pattern seen: its bits, its count with colour 0, and with colour 1."""
    if isinstance(table, Table):  # This gives the same text, but much sooner.
        (zeros, ones), bits = table.counts, table.bits
        return "".join(f"{b:0{bits}b} {zeros[b]} {ones[b]}\n" for b in patterns_seen(table.counts))
    return "".join("{} {} {}\n".format(digits, *table[digits]) for digits in sorted(table))
