"""Options. Each is a field of its operation, and the field's type says what it takes."""

from dataclasses import field, fields
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin

from reference.errors import InputError, require

Value = TypeVar("Value")

_TAKES: dict[type, tuple[type, str]] = {
    bool: (bool, "True or False"),
    int: (Integral, "a whole number"),
    float: (Real, "a number"),
    str: (str, "a string"),
}


def option(default: Value, help: str, metavar: str | None = None) -> Value:
    """Declare an option: a dataclass field with a line of help, and a name for its value there."""
    return field(default=default, metadata={"help": help, "metavar": metavar})


class Option(NamedTuple):
    """One option of an operation, as the command line and the Python functions both see it.

    `annotation` is bool, int, float, str or a Literal of strings, perhaps with `| None`.
    """

    name: str
    annotation: Any
    default: Any
    help: str
    metavar: str | None

    @property
    def flag(self) -> str:
        """The option's name on the command line."""
        return "--" + self.name.replace("_", "-")

    @property
    def type(self) -> Any:
        """The annotation without its None."""
        if get_origin(self.annotation) not in (Union, UnionType):
            return self.annotation
        return next(member for member in get_args(self.annotation) if member is not NoneType)

    @property
    def choices(self) -> tuple[str, ...]:
        """The words that the option takes, if it takes only certain ones."""
        return get_args(self.type) if get_origin(self.type) is Literal else ()

    def checked(self, given: object) -> object:
        """Convert a caller's value to a built-in type, or refuse it if its type is wrong."""
        value = plain(given)
        if value is None and self.default is None:
            return None
        if self.choices:
            fits = isinstance(value, str) and value in self.choices
            wanted = "one of " + ", ".join(self.choices)
        else:
            kind, wanted = _TAKES[self.type]
            fits = isinstance(value, kind) and isinstance(value, bool) == (kind is bool)
        require(fits, f"{self.name} cannot be {value!r:.40}; give {wanted}")
        return value

    def parse(self, word: str) -> object:
        """The value that a word of a command line stands for."""
        try:
            return word if self.choices else self.type(word)
        except ValueError:
            wanted = _TAKES[self.type][1]
            raise InputError(f"{self.flag} cannot be {word!r}; give {wanted}") from None


def plain(value: Any) -> Any:
    """A NumPy scalar as Python's own number or string. Any other value is left as it is.

    NumPy's integers overflow, and `Fraction` takes none of its types. A float keeps the digits that
    it prints with, so that float32's 0.1 is still a tenth.
    """
    if getattr(value, "shape", None) != () or not hasattr(value, "item"):
        return value
    item = value.item()
    return float(str(value)) if getattr(value.dtype, "kind", "") == "f" else item


def options_of(operation: Any) -> list[Option]:
    """The options of an operation, or of its class."""
    return [Option(f.name, f.type, f.default, **f.metadata) for f in fields(operation)]


def parse_options(operation: Any, words: list[str]) -> dict[str, object]:
    """Turn the option words of a command line (clause 11.1) into keywords for the operation.

    >>> from reference.tools.operations.coding import Encode
    >>> parse_options(Encode, ["--two-line", "--stripe", "8"])
    {'two_line': True, 'stripe': 8}
    """
    known, remaining = {o.flag: o for o in options_of(operation)}, iter(words)
    keywords: dict[str, object] = {}
    for flag in remaining:
        require(flag in known, f"{operation.name} has no option {flag}; see its --help")
        chosen = known[flag]
        word = "" if chosen.type is bool else next(remaining, None)
        if word is None:
            raise InputError(f"{flag} lacks its value; give one")
        keywords[chosen.name] = chosen.type is bool or chosen.parse(word)
    return keywords
