"""The one exception that inkspec raises on purpose, and its one warning."""


class InputError(ValueError):
    """An input or an argument is refused. The message is one line: the cause, then the remedy."""


class InkspecWarning(UserWarning):
    """The result may not be what the caller wants."""


def require(condition: bool, message: str) -> None:
    """Refuse the input unless `condition` holds."""
    if not condition:
        raise InputError(message)
