"""An operation as a function, made from its declaration.

The inputs come by position and the options by keyword. A type checker reads the options' types off
the operation's fields, through `Options`.
"""

import os
import warnings
from collections.abc import Callable, Sequence
from inspect import Parameter, Signature, getdoc
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar

from reference.boolean.filtering import BooleanFilter
from reference.errors import require
from reference.formats.page import Page
from reference.image import Image
from reference.operations.job import Job
from reference.operations.operation import Operation
from reference.operations.options import options_of

Options = ParamSpec("Options")
Result = TypeVar("Result")


class Array(Protocol):
    @property
    def __array_interface__(self) -> Any: ...


FileName = str | os.PathLike[str]
Source = Image | Page | Array | BooleanFilter | bytes | FileName
"""Whatever can be an input. Each operation says which of these it takes."""


class InkspecWarning(UserWarning):
    """The result may not be what the caller wants."""


def settled(declared: Any, options: dict[str, Any]) -> Any:
    """The operation with these options."""
    names = [option.name for option in options_of(declared)]
    for name in options:
        remedy = f"use {', '.join(names)}" if names else "it has none"
        require(name in names, f"{declared.name} has no option {name}; {remedy}")
    return declared(**options)


def accepted(declared: Any, values: Sequence[object]) -> list[Any]:
    """The inputs as their kinds. Several training pairs come as two lists."""
    lists = [value for value in values if isinstance(value, list)]
    if declared.takes_more and len(lists) == len(values):
        require(len(set(map(len, lists))) == 1, "give as many desired images as observed ones")
        values = [value for pair in zip(*lists) for value in pair]
    return [kind.accept(value) for kind, value in zip(declared.kinds(len(values)), values)]


def _function(declared: Any) -> Any:
    def function(*values: object, **options: Any) -> Any:
        heard: list[str] = []
        result = settled(declared, options)(Job(warn=heard.append), *accepted(declared, values))
        for line in heard:
            warnings.warn(line, InkspecWarning, stacklevel=2)
        return result

    names = ["source" if source.name == "IN" else source.name.lower() for source in declared.inputs]
    inputs = [Parameter(name, Parameter.POSITIONAL_ONLY) for name in names]
    options = [
        Parameter(option.name, Parameter.KEYWORD_ONLY, default=option.default)
        for option in options_of(declared)
    ]
    lines = [f"{name}: {source.kind.wanted}" for name, source in zip(names, declared.inputs)]
    lines += [f"{option.name}: {option.help}" for option in options_of(declared)]
    function.__dict__["__signature__"] = Signature(inputs + options)
    function.__name__ = function.__qualname__ = declared.name.replace("-", "_")
    function.__doc__ = (getdoc(declared) or "").partition("Example:")[0] + "\n".join(lines)
    return function


def of_options(declared: Callable[Options, Operation[Result]]) -> Callable[Options, Result]:
    function: Callable[Options, Result] = _function(declared)
    return function


def of_one_input(
    declared: Callable[Options, Operation[Result]],
) -> Callable[Concatenate[Source, Options], Result]:
    function: Callable[Concatenate[Source, Options], Result] = _function(declared)
    return function


_Sources = Source | list[Any]


def of_two_inputs(
    declared: Callable[Options, Operation[Result]],
) -> Callable[Concatenate[_Sources, _Sources, Options], Result]:
    function: Callable[Concatenate[_Sources, _Sources, Options], Result] = _function(declared)
    return function
