"""Telling from a function's signature whether it offers a case's options."""

import inspect
from collections.abc import Callable
from difflib import SequenceMatcher
from typing import Any

from reference.conformance.implementations import NOT_OFFERED, Ending
from reference.operations.options import options_of


def missing_option(
    function: Callable[..., object], operation: Any, keywords: dict[str, object]
) -> Ending | None:
    """An option without a parameter is not offered. It is a failure if one looks meant for it."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:  # Compiled code may have no signature. Then the call will tell.
        return None
    if any(parameter.kind == parameter.VAR_KEYWORD for parameter in parameters):
        return None
    named = [p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    options = {option.name for option in options_of(operation)}
    unknown = [p.name for p in parameters[len(operation.inputs) :] if p.name not in options]
    missing = [option for option in keywords if option not in named]
    for option in missing:
        for name in (name for name in unknown if _resembles(name, option)):
            return Ending(f"the option is called {option}, and the parameter {name}; rename it")
    if not missing:
        return None
    never_set = f", and no option is called {' or '.join(unknown)}" if unknown else ""
    return Ending(NOT_OFFERED, note=f"the function has no parameter {missing[0]}{never_set}")


def _resembles(name: str, option: str) -> bool:
    """Whether a parameter's name looks like another spelling of an option's.

    >>> [_resembles(name, "iterations") for name in ("n_iterations", "num_iters", "iteratoins")]
    [True, True, True]
    >>> _resembles("threads", "threshold"), _resembles("backend", "blend")
    (False, False)
    """
    name = name.lower()
    stems = [name, *(word.rstrip("s") for word in name.split("_") if len(word.rstrip("s")) > 2)]
    is_longer_name = len(option) > 3 and option in name
    is_typo = SequenceMatcher(None, name, option).ratio() >= 0.8
    return is_longer_name or is_typo or any(map(option.startswith, stems))
