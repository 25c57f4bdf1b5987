"""Telling from a function's signature whether it offers a case's options."""

import dis
from collections.abc import Callable, Iterable
from difflib import SequenceMatcher
from inspect import Parameter, signature
from typing import Any

from reference.tools.conformance.faults import Fault
from reference.tools.conformance.implementations import NOT_OFFERED, Ending, failure
from reference.tools.operations.options import options_of


def missing_option(
    function: Callable[..., object], operation: Any, wanted: Iterable[str]
) -> Ending | None:
    """How a case ends without a call, if the function cannot take one of the `wanted` options.

    The case is not offered. But if one of the parameters looks meant for the option, it fails.
    """
    for follow_wrapped in False, True:  # A decorator's own signature, and then the function's.
        try:
            parameters = signature(function, follow_wrapped=follow_wrapped).parameters
        except ValueError:  # Compiled code may have no signature.
            continue
        wanted = [name for name in wanted if not _takes_keyword(parameters.get(name))]
        if not wanted:
            return None
        if not any(p.kind == Parameter.VAR_KEYWORD for p in parameters.values()):
            return _ending_without(wanted, list(parameters)[len(operation.inputs) :], operation)
    return None  # The call will tell.


def names_option(function: Callable[..., object], option: str) -> bool:
    """Whether the function has a parameter of this name, and does not just take `**options`."""
    try:
        return option in signature(function, follow_wrapped=False).parameters
    except ValueError:
        return False


def is_from_passing_options_on(error: BaseException) -> bool:
    """Whether a call like `inner(**options)` raised this TypeError before `inner` began to run.

    Python has no exception of its own for that. But the traceback then ends at the call.
    """
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if not (last and isinstance(error, TypeError)):
        return False
    return dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "CALL_FUNCTION_EX"


def _takes_keyword(parameter: Parameter | None) -> bool:
    by_keyword = Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY
    return parameter is not None and parameter.kind in by_keyword


def _ending_without(missing: list[str], parameters: list[str], operation: Any) -> Ending:
    """`parameters` are the names that follow the inputs in the function's signature."""
    options = {option.name for option in options_of(operation)}
    unknown = [name for name in parameters if name not in options]
    for option in missing:
        if option in parameters:
            message = f"the parameter {option} is positional only; let it take a keyword"
            return failure(Fault.WRONG_SIGNATURE, message)
        for name in unknown:
            if _resembles(name, option):
                message = f"the option is called {option}, and the parameter {name}; rename it"
                return failure(Fault.WRONG_SIGNATURE, message)
    never_set = f", and no option is called {' or '.join(unknown)}" if unknown else ""
    return Ending(NOT_OFFERED, reason=f"the function has no parameter {missing[0]}{never_set}")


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
