"""The same NumPy array, laid out in memory in other ways, as slicing and transposing leave it.

NumPy is not imported here: if there is an array, the caller has imported it already.
"""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from reference.image import Image


def _is_array(value: object) -> bool:
    return type(value) is getattr(sys.modules.get("numpy"), "ndarray", None)


def _view_in_stripes(array: Any, shape: tuple[int, ...], part: Callable[[Any], Any]) -> Any:
    """The array's values, in a part of a larger array that is otherwise black and white."""
    numpy = sys.modules["numpy"]
    larger = numpy.zeros(shape, array.dtype)
    larger.reshape(-1)[::3] = numpy.array(255).astype(array.dtype)
    view = part(larger)
    view[...] = array
    return view


def _fortran(array: Any) -> Any:
    return array.copy("F")


def _strided(array: Any) -> Any:
    return _view_in_stripes(array, (*array.shape, 2), lambda larger: larger[..., 1])


def _cropped(array: Any) -> Any:
    shape, inside = tuple(side + 3 for side in array.shape), (slice(1, -2),) * array.ndim
    return _view_in_stripes(array, shape, lambda larger: larger[inside])


def _offset(array: Any) -> Any:
    return _view_in_stripes(array, (array.size + 9,), lambda line: line[3:-6].reshape(array.shape))


def _reversed(array: Any) -> Any:
    backwards = (slice(None, None, -1),) * array.ndim
    return array[backwards].copy()[backwards]


_LAYOUTS = {
    "in Fortran order": _fortran,
    "strided, like colour[..., 1]": _strided,
    "cut out of a larger one, like page[1:-2, 1:-2]": _cropped,
    "contiguous, but 3 items into its buffer": _offset,
    "of negative strides, like page[::-1, ::-1]": _reversed,
}


def other_layouts(
    arguments: list[Any], images_as: object
) -> list[tuple[str, Callable[[], list[Any]]]]:
    """For each layout: its description, and a function that gives the arguments in it.

    There is none if `images_as` is `numpy.ascontiguousarray`, which asks for C order.
    """
    arrays = [place for place, value in enumerate(arguments) if _is_array(value) and value.ndim]
    if not arrays or images_as is sys.modules["numpy"].ascontiguousarray:
        return []

    def laid_out(layout: Callable[[Any], Any], places: list[int]) -> list[Any]:
        return [layout(v) if place in places else v for place, v in enumerate(arguments)]

    choices = [(f"each array {name}", layout, arrays) for name, layout in _LAYOUTS.items()]
    if len(arrays) > 1:
        choices.append(("the first array alone in Fortran order", _fortran, arrays[:1]))
    return [(f"with {name}", partial(laid_out, layout, at)) for name, layout, at in choices]


def refilled(used: Any, wanted: Any) -> Any:
    """Copy `wanted` into the array `used`, and return that. If it cannot, return `wanted`."""
    if not (_is_array(used) and used.flags.writeable):
        return wanted
    if not _is_array(wanted) or (used.shape, used.dtype) != (wanted.shape, wanted.dtype):
        return wanted
    used[...] = wanted
    return used


def snapshot(value: Any) -> object:
    """Copy all that a function could change in an argument, to compare it after the call."""
    if _is_array(value):
        memory = value.base if _is_array(value.base) else value
        return value.shape, value.strides, value.dtype, value.flags.writeable, memory.tobytes("A")
    if isinstance(value, Image):
        return value.width, list(value.rows)
    if isinstance(value, Path):
        return value.is_file() and value.read_bytes()
    if isinstance(value, list | tuple):
        return [item if type(item) is int else snapshot(item) for item in value]
    if isinstance(value, bytearray | set | dict):
        return value.copy()
    for method in "tobytes", "tolist":  # A Pillow image has the first, and a tensor the second.
        if hasattr(value, method):
            return getattr(value, method)()
    return value if isinstance(value, int | float | bytes | str) else None
