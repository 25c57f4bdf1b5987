"""The ways in which a case can fail. Code tells them apart by these, and never by a message."""

from enum import Enum, auto


class Fault(Enum):
    """What kind of thing went wrong."""

    # In the call.
    NOT_RUN = auto()
    TIMED_OUT = auto()
    CRASHED = auto()
    WRONG_STATUS = auto()
    WRONG_SIGNATURE = auto()
    NOT_REFUSED = auto()
    # Beside the output.
    CHANGED_INPUT = auto()
    CHANGED_EARLIER_RESULT = auto()
    CHANGED_SETTINGS = auto()
    # In the output.
    UNWANTED_OUTPUT = auto()
    NO_OUTPUT = auto()
    UNREADABLE = auto()
    WRONG_SHAPE = auto()
    WRONG_VALUES = auto()
