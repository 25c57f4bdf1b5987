"""Tables of counts as text: the intermediate results that help to find a bug."""

from reference.window import Counts, patterns_seen


def write_counts(counts: Counts, bits: int) -> str:
    """A line for each pattern seen: its bits, its count with colour 0, and with colour 1."""
    zeros, ones = counts
    return "".join(f"{b:0{bits}b} {zeros[b]} {ones[b]}\n" for b in patterns_seen(counts))
