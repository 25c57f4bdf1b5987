"""Pixels and windows as text."""

from collections.abc import Iterator

from reference.window import Window

COLOURS = "paper", "ink"


def draw_window(window: Window, values: list[str], centre: str = "?") -> Iterator[str]:
    """Each value at its offset, and the pixel in hand in brackets."""
    cells = {(0, 0): centre} | dict(zip(window, values))
    xs, ys = zip(*cells)
    width = max(map(len, cells.values()))
    for dy in range(min(ys), max(ys) + 1):
        row = [(dx, cells.get((dx, dy), "").rjust(width)) for dx in range(min(xs), max(xs) + 1)]
        yield "  " + "".join(f" {cell} " if dx or dy else f"[{cell}]" for dx, cell in row).rstrip()


def draw_pattern(window: Window, pattern: int, centre: str = "?") -> Iterator[str]:
    """A pattern in the shape of its window, with `#` for ink and `.` for paper."""
    return draw_window(window, [".#"[int(bit)] for bit in f"{pattern:0{len(window)}b}"], centre)
