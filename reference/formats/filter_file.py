"""The filter file: words between white space. Clauses 10.2 and 18.5 of docs/spec.md define it.

In format 1 the function is a default, and the patterns on which it does the opposite. That keeps
the file of a 25-pixel filter as short as the list of patterns that training saw. Format 2 is for a
blended filter, whose on-set has millions of patterns. It lists the chain instead.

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
from itertools import compress, groupby
from pathlib import Path

from reference.boolean.blend import nested_windows
from reference.boolean.chain import chain_function, is_blended
from reference.boolean.filtering import BooleanFilter, Chain, centre_pixel
from reference.boolean.function import BooleanFunction, check_arity, constant
from reference.errors import InputError, require
from reference.formats.files import about, read_text
from reference.window import Window

_PLAIN, _BLENDED = 1, 2
_MAX_OFFSET = 127


def _defaults(window: Window) -> dict[str, BooleanFunction]:
    return {"off": constant(len(window), 0), "centre": centre_pixel(window)}


def write_filter(boolean_filter: BooleanFilter) -> str:
    """The text of a filter's file: format 2 for a blended filter, and format 1 for any other."""
    window, blended = boolean_filter.window, is_blended(boolean_filter)
    check_order(window)
    rows = (row for _, row in groupby(window, key=lambda offset: offset[1]))
    lines = [
        f"inkspec-filter {_BLENDED if blended else _PLAIN}",
        f"images {'grey' if boolean_filter.grey else 'bilevel'}",
        f"window {len(window)}",
        *("  ".join(f"{dx:2} {dy}" for dx, dy in row) for row in rows),
        *(_chain_lines if blended else _function_lines)(boolean_filter),
    ]
    return "\n".join(lines) + "\n"


def _function_lines(boolean_filter: BooleanFilter) -> Iterator[str]:
    """The default that leaves fewer exceptions, and those exceptions."""
    window, function = boolean_filter.window, boolean_filter.function
    choices = {name: function ^ default for name, default in _defaults(window).items()}
    default = min(choices, key=lambda name: len(choices[name]))
    yield f"default {default}"
    yield f"except {len(choices[default])}"
    yield from (f"{pattern:0{len(window)}b}" for pattern in choices[default].on_set())


def _chain_lines(boolean_filter: BooleanFilter) -> Iterator[str]:
    window = boolean_filter.window
    yield f"rings {len(boolean_filter.chain)}"
    for mask, parts in zip(nested_windows(window), boolean_filter.chain):
        bits = _bits_of(mask, window)
        yield f"except {len(parts)}"
        yield from ("".join("1" if part & bit else "0" for bit in bits) for part in sorted(parts))


def _bits_of(mask: int, window: Window) -> list[int]:
    return [bit for bit in window.bits.values() if bit & mask]


def read_filter(path: Path) -> BooleanFilter:
    """The filter in a file."""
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
    is_known = version in (_PLAIN, _BLENDED)
    require(is_known, f"filter format {version} is unknown here; upgrade inkspec")
    grey = words.field("images", "bilevel|grey", "bilevel or grey") == "grey"
    window = _read_window(words)
    chain = _read_chain(words, window) if version == _BLENDED else ()
    function = chain_function(chain, window) if chain else _read_function(words, window)
    line, word = next(words.remaining, (0, ""))
    require(not word, f"line {line} goes past the last pattern; correct the count at `except`")
    return BooleanFilter(window, function, grey, chain)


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
    check_order(window)
    return window


def check_order(window: Window) -> None:
    """Refuse a window that a filter file cannot hold."""
    near = all(max(abs(dx), abs(dy)) <= _MAX_OFFSET for dx, dy in window)
    require(
        near and list(window) == sorted(set(window), key=lambda offset: offset[::-1]),
        f"the window is not sound; list each offset once, in raster order, within {_MAX_OFFSET}",
    )


def _read_function(words: _Words, window: Window) -> BooleanFunction:
    default = _defaults(window)[words.field("default", "off|centre", "off or centre")]
    exceptions = (int(digits, 2) for digits in _read_patterns(words, len(window)))
    return default ^ BooleanFunction.from_on_set(len(window), exceptions)


def _read_chain(words: _Words, window: Window) -> Chain:
    masks = nested_windows(window)
    rings = int(words.field("rings", "[0-9]{1,9}", "the number of rings"))
    require(rings == len(masks), f"the window has {len(masks)} rings; correct the count at `rings`")
    chain = []
    for mask in masks:
        bits = _bits_of(mask, window)
        listed = _read_patterns(words, len(bits))
        chain.append(frozenset(sum(compress(bits, map(int, digits))) for digits in listed))
    return tuple(chain)


def _read_patterns(words: _Words, arity: int) -> set[str]:
    count, patterns = int(words.field("except", "[0-9]{1,9}", "the number of patterns")), set()
    for _ in range(count):
        digits = words.take(f"[01]{{{arity}}}", f"a pattern of {arity} bits")
        require(digits not in patterns, f"pattern {digits} is listed twice; remove one")
        patterns.add(digits)
    return patterns
