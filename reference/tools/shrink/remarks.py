"""Merging the remarks of `shrink`, so that one that many pages share takes one line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from reference.tools.shrink.pages import PageReport

_PAGE = re.compile(r"(.*) page ([0-9]+)", re.DOTALL)


def merged_remarks(reports: Sequence[PageReport]) -> Iterator[tuple[str, str]]:
    """Pairs of some pages, in words, and a remark that is made on each of them."""
    names, places = [report.name for report in reports], dict[str, list[int]]()
    for place, report in enumerate(reports):
        for note in dict.fromkeys(report.notes):
            places.setdefault(note, []).append(place)
    for note, found in places.items():
        for file, group in groupby(found, lambda place: _file_and_page(names[place])[0]):
            if file:
                yield f"{file} {_pages([_file_and_page(names[place])[1] for place in group])}", note
                continue
            for run in _runs(group):  # Files of one page, which follow one another.
                if len(run) > 2:
                    yield f"{len(run)} files, {names[run[0]]} to {names[run[-1]]}", note
                else:
                    yield from ((names[place], note) for place in run)


def _file_and_page(name: str) -> tuple[str, int]:
    """Split "a.pdf page 3" into ("a.pdf", 3). A name without a page gives ("", 0)."""
    match = _PAGE.fullmatch(name)
    return (match[1], int(match[2])) if match else ("", 0)


def _pages(numbers: list[int]) -> str:
    """Name some pages.

    >>> _pages([4]), _pages([1, 2, 3, 7])
    ('page 4', 'pages 1-3, 7')
    """
    ranges = (f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in _runs(numbers))
    return ("pages " if numbers[1:] else "page ") + ", ".join(ranges)


def _runs(numbers: Iterable[int]) -> Iterator[list[int]]:
    """Cut the numbers wherever one does not follow the one before."""
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        yield [number for _, number in run]
