"""What was released keeps its name and its arguments.

A line of released_names.txt is `module:name(arguments)`. An `=` follows an argument that has a
default, `_` stands for one that is passed by position only, and those after `*` are passed by
keyword only. Add the new stable names at each release.
"""

import inspect
import pkgutil
import re
from pathlib import Path

import pytest

LINES = Path(__file__).with_name("released_names.txt").read_text(encoding="utf-8").split()


def still_works(line):
    """Whether the shortest and the longest call of the release still fit, with the same meaning."""
    name, bracket, arguments = line.removesuffix(")").partition("(")
    try:
        found = pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return False
    if not bracket:
        return True
    positional, keywords = ([w for w in s.split(",") if w] for s in arguments.partition("*")[::2])
    now = inspect.signature(found)
    try:
        now.bind(*required(positional), **dict.fromkeys(required(keywords)))
        now.bind(*positional, **dict.fromkeys(word.rstrip("=") for word in keywords))
    except TypeError:
        return False
    return all(old.rstrip("=") in ("_", new) for old, new in zip(positional, now.parameters))


def required(arguments):
    return [argument for argument in arguments if not argument.endswith("=")]


def test_no_released_name_or_argument_is_gone():
    assert [line for line in LINES if not still_works(line)] == []


def test_a_star_import_brings_the_released_names():
    names = {}
    for module, name in (re.split("[:(]", line)[:2] for line in LINES):
        if module not in names:
            exec(f"from {module} import *", names.setdefault(module, {}))
        assert name.partition(".")[0] in names[module], module


@pytest.mark.parametrize(
    "line",
    [
        "reference.image:gone",
        "reference.image:clamp(value,high,low)",
        "reference.image:clamp(value,low)",
        "reference.image:clamp(value,low,high=)",
        "inkspec:glf(_,_)",
        "inkspec:glf(_,*,ratio=)",
    ],
)
def test_a_change_would_be_noticed(line):
    assert not still_works(line)
