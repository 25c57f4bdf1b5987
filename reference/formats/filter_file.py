"""The filter file, version 1: words between white space. docs/spec.md defines it.

The function is a default, and the patterns on which it does the opposite. That keeps the file of a
25-pixel filter as short as the list of patterns that training saw.

>>> from reference.boolean.stack import median
>>> print(write_filter(BooleanFilter(Window.rectangle(3, 1), median(3))), end="")
inkspec-filter 1
images bilevel
window 3
-1 0   0 0   1 0
default centre
except 2
010
101
"""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from reference.boolean.filtering import BooleanFilter, centre_pixel
from reference.boolean.function import BooleanFunction, check_arity, constant
from reference.errors import InputError, require
from reference.formats.files import about, read_text
from reference.window import Window

_VERSION = 1
_MAX_OFFSET = 127


def _defaults(window: Window) -> dict[str, BooleanFunction]:
    return {"off": constant(len(window), 0), "centre": centre_pixel(window)}


def write_filter(boolean_filter: BooleanFilter) -> str:
    """The text of a filter, with the default that makes it shorter."""
    window, function = boolean_filter.window, boolean_filter.function
    require(_is_in_order(window), "a filter file needs its window in raster order; sort it")
    choices = {name: function ^ default for name, default in _defaults(window).items()}
    default = min(choices, key=lambda name: len(choices[name]))
    rows = (row for _, row in groupby(window, key=lambda offset: offset[1]))
    lines = [
        f"inkspec-filter {_VERSION}",
        f"images {'grey' if boolean_filter.grey else 'bilevel'}",
        f"window {len(window)}",
        *("  ".join(f"{dx:2} {dy}" for dx, dy in row) for row in rows),
        f"default {default}",
        f"except {len(choices[default])}",
        *(f"{pattern:0{len(window)}b}" for pattern in choices[default].on_set()),
    ]
    return "\n".join(lines) + "\n"


def read_filter(path: Path) -> BooleanFilter:
    with about(path):
        return parse_filter(read_text(path))


def parse_filter(text: str) -> BooleanFilter:
    """The filter in a file's text. A `#` starts a comment."""
    words = _Words(text)
    require(
        next(words.remaining, (0, ""))[1] == "inkspec-filter",
        "this is not a filter file; make one with `inkspec train`, and give it first",
    )
    version = words.number("the version")
    require(version == _VERSION, f"filter format {version} is unknown here; upgrade inkspec")
    grey = words.field("images", "bilevel|grey", "bilevel or grey") == "grey"
    window = _read_window(words)
    default = _defaults(window)[words.field("default", "off|centre", "off or centre")]
    exceptions = BooleanFunction.from_on_set(len(window), _read_patterns(words, len(window)))
    return BooleanFilter(window, default ^ exceptions, grey)


class _Words:
    def __init__(self, text: str) -> None:
        self.remaining = (
            (number, word)
            for number, line in enumerate(text.split("\n"), start=1)
            for word in line.partition("#")[0].split()
        )

    def take(self, form: str, expected: str) -> str:
        line, word = next(self.remaining, (0, ""))
        if not word:
            raise InputError(f"the filter file ends before {expected}; get a complete copy")
        if not re.fullmatch(form, word):
            raise InputError(f"line {line} has {word[:30]!r}; write {expected} there")
        return word

    def number(self, expected: str) -> int:
        return int(self.take("-?[0-9]{1,9}", expected))

    def field(self, name: str, form: str, expected: str) -> str:
        self.take(name, f"the word {name}")
        return self.take(form, expected)


def _read_window(words: _Words) -> Window:
    size = int(words.field("window", "[0-9]{1,9}", "the number of pixels"))
    check_arity(size)
    window = Window(tuple((words.number("a dx"), words.number("a dy")) for _ in range(size)))
    require(
        _is_in_order(window),
        f"the window is not sound; list each offset once, in raster order, within {_MAX_OFFSET}",
    )
    return window


def _is_in_order(window: Window) -> bool:
    near = all(max(abs(dx), abs(dy)) <= _MAX_OFFSET for dx, dy in window)
    return near and list(window) == sorted(set(window), key=lambda offset: offset[::-1])


def _read_patterns(words: _Words, arity: int) -> Iterator[int]:
    count, seen = int(words.field("except", "[0-9]{1,9}", "the number of patterns")), set()
    for _ in range(count):
        pattern = int(words.take(f"[01]{{{arity}}}", f"a pattern of {arity} bits"), 2)
        if pattern in seen:
            raise InputError(f"pattern {pattern:0{arity}b} is listed twice; remove one")
        seen.add(pattern)
        yield pattern
    line, word = next(words.remaining, (0, ""))
    require(not word, f"line {line} goes past the {count} patterns; correct the count at `except`")
