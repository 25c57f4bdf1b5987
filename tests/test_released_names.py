"""What was released keeps its name and its arguments.

A line of released_names.txt is `module:name(arguments)`, with `=` after an argument that has a
default. Add the new stable names at each release.
"""

import inspect
import pkgutil
from pathlib import Path

LINES = Path(__file__).with_name("released_names.txt").read_text(encoding="utf-8").split()


def still_works(line):
    name, bracket, arguments = line.removesuffix(")").partition("(")
    try:
        found = pkgutil.resolve_name(f"reference.{name}")
    except (ImportError, AttributeError):
        return False
    if not bracket:
        return True
    then = [argument for argument in arguments.split(",") if argument]
    now = [
        name + "=" * (parameter.default is not parameter.empty)
        for name, parameter in inspect.signature(found).parameters.items()
    ]
    kept = len(now) >= len(then) and all(new in (old, f"{old}=") for old, new in zip(then, now))
    return kept and all(new.endswith("=") for new in now[len(then) :])


def test_no_released_name_or_argument_is_gone():
    assert [line for line in LINES if not still_works(line)] == []


def test_a_change_would_be_noticed():
    changes = ["image:gone", "image:clamp(value,high,low)", "image:clamp(value,low)"]
    assert not any(map(still_works, [*changes, "image:clamp(value,low,high=)"]))
