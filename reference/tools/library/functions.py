"""What the Python functions share: the types of their inputs, and how they run an operation."""

import os
import warnings
from collections.abc import Sequence
from typing import Any, Protocol

from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction
from reference.errors import InkspecWarning, require
from reference.formats.page import Page
from reference.image import Image
from reference.tools.operations.job import Job
from reference.tools.operations.operation import Operation, Result
from reference.tools.operations.options import options_of


class Array(Protocol):
    """A NumPy array, a Pillow image, or anything else that has the array interface."""

    @property
    def __array_interface__(self) -> Any: ...


class ConvertsToArray(Protocol):
    """A tensor, or anything else that can give a NumPy array of itself."""

    def __array__(self) -> Any: ...


FileName = str | os.PathLike[str]
ImageLike = Image | Page | Array | ConvertsToArray | FileName
FilterLike = BooleanFilter | FileName | BooleanFunction | tuple[int, BooleanFunction]
"""A filter, its file, or a term of `decompose` with or without its sign."""
BytesLike = bytes | bytearray | memoryview | Array | FileName
Source = ImageLike | FilterLike | BytesLike
"""Any input of any operation."""


def run(operation: Operation[Result], *inputs: object) -> Result:
    """Run an operation on a caller's inputs. Its warnings point at the caller's own line."""
    heard: list[str] = []
    result = operation(Job(warn=heard.append), *accepted_inputs(operation, inputs))
    for line in heard:
        warnings.warn(line, InkspecWarning, stacklevel=3)
    return result


def make_operation(declared: Any, options: dict[str, Any]) -> Any:
    """Make an operation from its class and its options by name. An unknown name is refused."""
    names = [option.name for option in options_of(declared)]
    for name in options:
        remedy = f"use {', '.join(names)}" if names else "it has none"
        require(name in names, f"{declared.name} has no option {name}; {remedy}")
    return declared(**options)


def accepted_inputs(operation: Operation[Any], values: Sequence[object]) -> list[Any]:
    """Turn a caller's paths and arrays into the images, filters and bytes that an operation takes.

    Several training pairs may come as two lists or tuples: the observed images, and the desired.
    """
    lists: list[Any] = [v for v in values if isinstance(v, list) or type(v) is tuple]
    if operation.takes_more and len(lists) == len(values):
        require(len(set(map(len, lists))) == 1, "give as many desired images as observed ones")
        values = [value for pair in zip(*lists) for value in pair]
    return [kind.accept(value) for kind, value in zip(operation.kinds(len(values)), values)]
