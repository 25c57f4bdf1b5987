"""The process that runs a student's code, so that no mistake in it can stop the grader.

It is run as a script, and imports only the standard library. Pickled requests come on standard
input, and a reply to each leaves on standard output. The first request is the student's file.
"""

import faulthandler
import io
import os
import pickle
import sys
import traceback
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from numbers import Integral, Real
from types import ModuleType
from typing import Any

_MOST_MEMORY = 2 << 30
_MOST_PRINTED = 2000


class _Tail(io.RawIOBase):
    """A stream that keeps only the end of what is written to it."""

    data = b""

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.data = (self.data + bytes(data))[-_MOST_PRINTED:]
        return len(data)


def _plain(value: Any) -> Any:
    """The value in built-in types. A Counter becomes a dict, bytes a list, a Fraction a float."""
    if value is None or type(value) in (bool, str):
        return value
    if isinstance(value, Integral):
        return int(value) if int(value).bit_length() < 200 else "<a huge integer>"
    if isinstance(value, Real):
        return float(value)
    if hasattr(value, "tolist"):  # NumPy's arrays and truth values.
        return _plain(value.tolist())
    with suppress(TypeError):  # A key or a member may have become a list.
        if isinstance(value, Mapping):
            return {_plain(key): _plain(item) for key, item in value.items()}
        if isinstance(value, Set):
            return set(map(_plain, value))
    if isinstance(value, Iterable):
        return (tuple if isinstance(value, tuple) else list)(map(_plain, value))
    return f"<a {type(value).__name__}>"


def _load(module: ModuleType, path: str, source: str) -> dict[str, Any]:
    module.__file__ = path
    sys.argv = [path]
    sys.path.append(os.path.dirname(os.path.abspath(path)))
    exec(compile(source, path, "exec"), vars(module))
    return {}


def _call(module: ModuleType, name: str, arguments: dict[str, Any]) -> dict[str, Any]:
    if not callable(function := getattr(module, name, None)):
        return {"error": "missing"}
    given = {key: pickle.loads(pickle.dumps(value)) for key, value in arguments.items()}
    result = _plain(function(*given.values()))
    return {"result": result, "changed": [key for key in given if given[key] != arguments[key]]}


def _described(error: BaseException, path: str) -> dict[str, Any]:
    """The error, and the lines of the student's file that led to it."""
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_code.co_filename == path]
    message = str(error)
    if isinstance(error, SyntaxError) and error.filename == path:
        lines, message = [error.lineno or 1], error.msg
    return {"error": type(error).__name__, "message": message[:300], "lines": lines}


def main() -> None:
    """Serve requests until the grader closes the pipe."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in 0, 1:  # Neither input() nor print() may touch the pipes.
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # An endless loop may also fill a list.
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    module = sys.modules["student"] = ModuleType("student")
    module.__file__ = None
    while requests.peek(1):
        seconds, name, given = pickle.load(requests)
        tail = _Tail()
        sys.stdout = sys.stderr = io.TextIOWrapper(
            io.BufferedWriter(tail), "utf-8", "replace", line_buffering=True
        )
        # This timer needs no signal, and no help from the code that it stops. When the time is up,
        # it writes the lines that were running to standard error, and ends the process.
        faulthandler.dump_traceback_later(seconds, exit=True, file=2)
        try:
            reply = _call(module, name, given) if module.__file__ else _load(module, name, given)
        except BaseException as error:
            reply = _described(error, module.__file__ or name)
        faulthandler.cancel_dump_traceback_later()
        with suppress(ValueError):
            sys.stdout.flush()
        pickle.dump(reply | {"printed": tail.data.decode(errors="replace")}, replies)
        replies.flush()


if __name__ == "__main__":
    main()
