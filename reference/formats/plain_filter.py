"""A Boolean filter from a caller's lists or NumPy arrays, with every value checked."""

from operator import index
from typing import Any

from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction, check_arity
from reference.errors import InputError, require
from reference.formats.filter_file import check_order
from reference.image import pack_row
from reference.window import Window


def filter_from_data(offsets: Any, on_set: Any, table: Any, grey: Any) -> BooleanFilter:
    """The filter that `inkspec.make_filter` describes."""
    require((on_set is None) != (table is None), "give either on_set or table")
    require(grey in (True, False), f"grey cannot be {grey!r:.40}; give True or False")
    window = Window.parse(offsets) if isinstance(offsets, str) else _window(offsets)
    check_arity(len(window))
    check_order(window)
    if table is None:
        return BooleanFilter(window, _from_on_set(len(window), on_set), bool(grey))
    return BooleanFilter(window, _from_table(len(window), table), bool(grey))


def _window(offsets: Any) -> Window:
    try:
        pairs = tuple((index(dx), index(dy)) for dx, dy in offsets)
    except (TypeError, ValueError):
        raise InputError("cannot read the offsets; give (dx, dy) pairs of whole numbers") from None
    return Window(pairs)


def _from_on_set(arity: int, on_set: Any) -> BooleanFunction:
    patterns = _listed(on_set, "on_set")
    require(
        all(type(pattern) is int and 0 <= pattern < 2**arity for pattern in patterns),
        f"a pattern of {arity} pixels is a whole number from 0 to {2**arity - 1}; "
        "pass a list of outputs as table=",
    )
    return BooleanFunction.from_on_set(arity, patterns)


def _from_table(arity: int, table: Any) -> BooleanFunction:
    outputs = _listed(table, "table")
    require(
        len(outputs) == 2**arity,
        f"the table has {len(outputs)} entries; give one for each of the {2**arity} patterns",
    )
    require(outputs.count(0) + outputs.count(1) == len(outputs), "a table holds only 0 and 1")
    return BooleanFunction(arity, pack_row(bytes(map(bool, reversed(outputs)))))


def _listed(values: Any, name: str) -> list[Any]:
    """The values as Python's own numbers."""
    try:
        if hasattr(values, "tolist"):
            return list(values.tolist())
        require(not isinstance(values, dict), f"{name} cannot be a dictionary; give a list")
        return [value.tolist() if hasattr(value, "tolist") else value for value in values]
    except TypeError:
        raise InputError(f"{name} cannot be {values!r:.40}; give a list or an array") from None
