"""Running a definition with watchers in place of some functions that it calls.

Only a trace does this, so that it shows the definition's own steps and needs no copy of its loops.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar

Result = TypeVar("Result")


def with_steps(definition: Callable[..., Result], **steps: Any) -> Callable[..., Result]:
    """A copy of the definition that finds these values under the global names of its module.

    >>> from reference.image import to_level
    >>> to_level(300), with_steps(to_level, clamp=lambda value, low, high: value)(300)
    (255, 300)
    """
    names = definition.__globals__ | steps
    copy = FunctionType(definition.__code__, names, None, definition.__defaults__)
    copy.__kwdefaults__ = definition.__kwdefaults__
    return copy
