"""How a definition takes what its text does not show. A reader of the algorithms can skip this.

`@also_takes("progress", "filter_once")` gives a definition two more optional arguments, its hooks.
They follow its positional ones, and none changes the algorithm unless the caller means it to.

    the name of a step   a function to call in place of that step, such as its fast twin
    progress             a callback, which each of those steps gets as its last argument
    spared               for a guarded pass: a bitmap with ink where no pixel may flip

With hooks or without, the definition's own code runs. Only the steps that it calls are other ones.
"""

from collections.abc import Callable
from functools import partial, wraps
from importlib import import_module
from inspect import Parameter, signature, unwrap
from types import FunctionType
from typing import Any, TypeVar

from reference.errors import require
from reference.progress import silent

Result = TypeVar("Result")
_Step = Callable[..., Any]


def with_steps(definition: Callable[..., Result], **steps: _Step) -> Callable[..., Result]:
    """A copy of the definition that calls these functions in place of those of the same names.

    >>> from reference.image import to_level
    >>> to_level(300), with_steps(to_level, clamp=lambda value, low, high: value)(300)
    (255, 300)
    """
    plain = unwrap(definition)
    copy = FunctionType(plain.__code__, plain.__globals__ | steps, None, plain.__defaults__)
    copy.__kwdefaults__ = plain.__kwdefaults__
    return copy


def also_takes(*names: str) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """Give a definition these hooks. Its signature, as `help` shows it, has them too."""

    def decorate(definition: Callable[..., Result]) -> Callable[..., Result]:
        shown = signature(definition)
        more = [Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=None) for name in names]
        in_order = sorted([*shown.parameters.values(), *more], key=lambda one: one.kind)
        whole = shown.replace(parameters=in_order)

        @wraps(definition)
        def with_hooks(*arguments: Any, **keywords: Any) -> Result:
            given = whole.bind(*arguments, **keywords).arguments
            hooks = {name: given.pop(name, None) for name in names}
            return with_steps(definition, **_steps(definition.__globals__, hooks))(**given)

        with_hooks.__dict__["__signature__"] = whole
        return with_hooks

    return decorate


def _steps(module: dict[str, Any], hooks: dict[str, Any]) -> dict[str, _Step]:
    """The functions of the module that these hooks replace. A hook that was not given is None."""
    steps: dict[str, _Step] = {}
    for name, hook in hooks.items():
        if name in module and "progress" in hooks:
            step = module[name]
            steps[name] = partial(_call, step, hook or step, hooks["progress"] or silent)
        elif hook is None or name == "progress":
            continue
        elif name == "spared":
            steps["may_flip"] = partial(_may_flip_unless_spared, module["may_flip"], hook)
        elif name == "decode_layer_row":  # That step is in another module.
            steps["add_layers"] = partial(module["add_layers"], decode_layer_row=hook)
        else:
            steps[name] = hook
    return steps


def _call(step: Any, stand_in: _Step, progress: _Step, *arguments: Any, **variation: Any) -> Any:
    """Call a step's stand-in. That knows no variation, such as another template: it is refused."""
    if stand_in is step:
        return step(*arguments, progress, **variation)
    for name, value in variation.items():
        is_usual = value == signature(step).parameters[name].default
        require(is_usual, f"a twin takes no other {name}; call the definition, without a twin")
    return stand_in(*arguments, progress)


def _may_flip_unless_spared(
    may_flip: _Step, spared: Any, original: Any, page: Any, x: int, y: int
) -> Any:
    return not spared.pixel(x, y) and may_flip(original, page, x, y)


def retired(module: str, *names: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which finds these released names in `reference.retired`."""

    def find(name: str) -> Any:
        if name == "__all__":  # So that `import *` brings them too.
            return [each for each in [*vars(import_module(module)), *names] if each[0] != "_"]
        if name not in names:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module("reference.retired"), name)

    return find
