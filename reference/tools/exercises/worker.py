"""Running a student's code, so that no mistake in it can stop the grader.

For a file, this module is run as a script, so it imports only the standard library. Pickled
requests come on standard input, and a reply to each leaves on standard output. In a notebook,
`call_here` does the same work in the student's own process.
"""

import __future__

import builtins
import io
import os
import pickle
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import partial
from importlib import import_module
from itertools import count, cycle
from numbers import Integral, Real
from opcode import opmap
from time import monotonic
from types import FrameType, ModuleType, SimpleNamespace
from typing import Any

Reply = dict[str, Any]
"""The fields of a `student.Outcome`."""

_MOST_MEMORY = 2 << 30
_MOST_PRINTED = 2000
_MOST_VALUES = 200_000
"""In one result. The largest right one has 64000 pixels."""

_SELF_JUMP = bytes([opmap["JUMP_BACKWARD"], 1])
"""All of `while True: pass` in Python 3.11, for which tracing by lines reports nothing."""


class _Stopped(BaseException):
    """Ends a call, for the reason that is its argument. `except Exception` does not catch it."""


class _Tail(io.RawIOBase):
    """A stream that keeps only the end of what is written to it."""

    data = b""

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.data = (self.data + bytes(data))[-_MOST_PRINTED:]
        return len(data)


def _plain(value: Any, counter: Iterator[int]) -> Any:
    """The value in built-in types. A Counter becomes a dict, bytes a list, a Fraction a float."""
    if next(counter) > _MOST_VALUES or (isinstance(value, str) and len(value) > _MOST_VALUES):
        raise _Stopped("huge")
    if value is None or type(value) is bool:
        return value
    if type(value) is str:
        return value if len(value) < 200 else f"{value[:200]}..."
    if isinstance(value, Integral):
        return int(value) if int(value).bit_length() < 200 else "<a huge integer>"
    if isinstance(value, Real):
        return float(value)
    plain = partial(_plain, counter=counter)
    if hasattr(value, "tolist") and getattr(value, "size", _MOST_VALUES) < _MOST_VALUES:
        return plain(value.tolist())  # NumPy's arrays and truth values.
    with suppress(TypeError):  # A key or a member may have become a list.
        if isinstance(value, Mapping):
            return {plain(key): plain(item) for key, item in value.items()}
        if isinstance(value, Set):
            return set(map(plain, value))
    if isinstance(value, Iterable):
        return (tuple if isinstance(value, tuple) else list)(map(plain, value))
    return f"<a {type(value).__name__}>"


class _Loader:
    """Runs a file's statements one at a time. An import from `__future__` holds for those after."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.namespace, self.flags = namespace, 0

    def __call__(self, file: str, statement: Any) -> Reply:
        """The result is the names that were functions before this statement, and are so no more."""
        functions = [name for name, value in self.namespace.items() if callable(value)]
        code = compile(statement, file, "exec", self.flags, dont_inherit=True)
        self.flags |= code.co_flags & __future__.annotations.compiler_flag
        exec(code, self.namespace)
        return {"result": [name for name in functions if not callable(self.namespace.get(name))]}


class _Shell:
    """What `get_ipython` gives. A statement that asks it for a magic is skipped."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"the grader runs no magics, so it has no {name}")


def _call(namespace: Mapping[str, Any], name: str, arguments: dict[str, Any]) -> Reply:
    if not callable(function := namespace.get(name)):
        return {"error": "missing"}
    given = {key: pickle.loads(pickle.dumps(value)) for key, value in arguments.items()}
    result = _plain(function(*given.values()), count())
    return {"result": result, "changed": [key for key in given if given[key] != arguments[key]]}


def _described(error: BaseException) -> Reply:
    """The error, and the file, the number and the function of each line that led to it."""
    frames = traceback.walk_tb(error.__traceback__)
    lines = [(frame.f_code.co_filename, line or 1, frame.f_code.co_name) for frame, line in frames]
    kind, message = type(error).__name__, str(error)
    if isinstance(error, _Stopped):
        kind, message = message, ""
    if isinstance(error, SyntaxError) and error.filename:
        lines, message = [*lines, (error.filename, error.lineno or 1, "")], error.msg
    lines = [line for line in lines if line[0] != __file__]
    return {"error": kind, "message": message[:300], "lines": lines}


def _reply(work: Callable[[], Reply]) -> Reply:
    """The reply of the work, or else its error, together with the end of what it printed."""
    tail = _Tail()
    printed = io.TextIOWrapper(io.BufferedWriter(tail), "utf-8", "replace", line_buffering=True)
    with redirect_stdout(printed), redirect_stderr(printed):
        try:
            reply = work()
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            reply = _described(error)
    with suppress(ValueError):
        printed.flush()
    return reply | {"printed": tail.data.decode(errors="replace")}


class _TimeLimit:
    """Stops code by tracing it, with no thread or signal."""

    def __init__(self, seconds: float) -> None:
        self.deadline, self.is_due = monotonic() + seconds, cycle([True] + [False] * 31)
        self.is_on, self.has_struck = True, False

    def enter(self, frame: FrameType, *_: object) -> Any:
        if _SELF_JUMP in frame.f_code.co_code:
            frame.f_trace_opcodes = True
        return self.check(frame)

    def check(self, frame: FrameType, *_: object) -> Any:
        is_late = next(self.is_due) and monotonic() > self.deadline  # Clocks are slow.
        if is_late and frame.f_code.co_filename != __file__:
            self.has_struck, self.is_due = True, cycle([True])
            raise _Timeout(self)
        return self.check

    def start_again(self, frame: FrameType | None) -> None:
        while self.is_on and frame and frame.f_code.co_filename != __file__:
            frame.f_trace, frame = self.check, frame.f_back
            sys.settrace(self.enter)


class _Timeout(_Stopped):
    """Python stops tracing once the tracer has raised this, and a bare `except:` may swallow it.

    So when it is thrown away, it starts the tracing again, which then strikes outside the `try`.
    """

    def __init__(self, limit: _TimeLimit) -> None:
        super().__init__("timeout")
        self.limit = limit

    def __del__(self) -> None:
        self.limit.start_again(sys._getframe().f_back)


def call_here(namespace: Mapping[str, Any], name: str, given: Any, seconds: float) -> Reply:
    """Call a function in this process, within a time limit."""
    limit = _TimeLimit(seconds)

    def work() -> Reply:
        tracer, keyboard, sys.stdin = sys.gettrace(), sys.stdin, io.StringIO()
        try:
            sys.settrace(limit.enter)
            reply = _call(namespace, name, given)
        finally:
            limit.is_on = False
            sys.settrace(tracer)
            sys.stdin = keyboard
        return {"error": "timeout"} if limit.has_struck else reply

    return _reply(work)


class _Inkspec(ModuleType):
    """Stands in for the names of `inkspec` that are meant for students. Nothing is graded or drawn.

    Any other name comes from the real package. So if that is ever imported, the submission used it.
    """

    def _take(self, samples: dict[str, list[bytes]]) -> Reply:
        self._samples = samples
        return {}

    def grade(self, *_: object, **__: object) -> object:
        return SimpleNamespace(passed=[])

    def draw(self, *_: object, **__: object) -> None:
        pass

    def sample_page(self, kind: str = "scan") -> list[list[int]]:
        return [list(row) for row in self._samples[kind]]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") and name != "__all__":
            raise AttributeError(name)
        return getattr(import_module("reference.tools.library"), name)


def main(path: str, kind: str) -> None:
    """Serve requests about the student's file until the grader closes the pipe."""
    import faulthandler

    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in 0, 1:  # Neither input() nor print() may touch the pipes.
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    if sys.platform != "win32":
        import resource

        os.register_at_fork(after_in_child=replies.close)  # A child must not keep us waiting.
        with suppress(ValueError, OSError):  # An endless loop may also fill a list.
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    sys.modules["inkspec"] = inkspec = _Inkspec("inkspec")
    sys.modules["worker"] = sys.modules["__main__"]
    name = "__main__" if kind == "notebook" else "student"  # A script's main part is not run.
    module = sys.modules[name] = ModuleType(name)
    if kind == "notebook":
        vars(builtins).update(display=inkspec.draw, get_ipython=_Shell)
    module.__file__, sys.argv = path, [path]
    sys.path.append(os.path.dirname(path))
    actions: dict[str, Callable[..., Reply]] = {
        "samples": inkspec._take,
        "load": _Loader(vars(module)),
        "call": partial(_call, vars(module)),
    }
    while requests.peek(1):
        seconds, action, *given = pickle.load(requests)
        # This timer needs no signal, and no help from the code that it stops. When the time is up,
        # it writes the lines that were running to standard error, and ends the process.
        faulthandler.dump_traceback_later(seconds, exit=True, file=2)
        reply = _reply(partial(actions[action], *given))
        faulthandler.cancel_dump_traceback_later()
        pickle.dump((reply, "reference" in sys.modules), replies)
        replies.flush()


if __name__ == "__main__":
    main(*sys.argv[1:])
