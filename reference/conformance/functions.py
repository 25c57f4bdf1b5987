"""Calling the Python functions that are under test, as `inkspec.check` does.

A program gets its input once, as a file. A function shares memory with its caller and lives on
after the call, so it can go wrong in more ways. Each case therefore calls it several times.
"""

import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread
from typing import Any
from zlib import crc32

from reference.boolean.filtering import BooleanFilter
from reference.conformance import array_layouts
from reference.conformance.implementations import DONE, NOT_OFFERED, REFUSED, Ending, crash
from reference.conformance.result_forms import output_file
from reference.conformance.signatures import missing_option
from reference.conformance.suite import Case
from reference.errors import InputError
from reference.formats.netpbm import read_netpbm, write_pgm
from reference.image import Bitmap, Graymap, Image, as_graymap
from reference.operations import OPERATIONS
from reference.operations.job import Job
from reference.operations.options import parse_options

_FEW_PIXELS = 2**14
"""A case with no more pixels than this gets every later call. A larger one gets one."""

_OVERLAP_CALLS, _OVERLAP_SECONDS = 2, 0.02
"""Two callers run side by side for at least this long. Python switches threads every 0.005 s."""

_ENCODERS = {"decode": "encode", "decode-jbig2": "encode-jbig2"}


@dataclass(frozen=True)
class Functions:
    """A function for each operation that is offered, called as our own of that name is.

    With `strict`, each must also be safe from threads, and leave the process's settings alone.
    """

    functions: Mapping[str, Callable[..., object]]
    images_as: Callable[[Any], object] | None = None
    strict: bool = False

    def __call__(self, case: Case, folder: Path) -> Ending:
        """How the first call ended, with each later call that ended in another way."""
        operation, function = OPERATIONS[case.operation], self.functions[case.operation]
        try:
            keywords = parse_options(operation, case.options)
            inputs: list[Any] = case.paths(folder)
            if case.operation != "convert":  # Reading the file is all that `convert` does.
                inputs = [kind.read(p) for kind, p in zip(operation.kinds(len(inputs)), inputs)]
        except InputError:
            return Ending(NOT_OFFERED, note="inkspec's reader refuses the input before any call")
        if missing := missing_option(function, operation, keywords):
            return missing
        calls = _Calls(case, function, keywords, inputs, self.images_as)
        settings, first = _settings(), calls.first()
        if self.strict and (changed := [k for k, v in settings.items() if _settings()[k] != v]):
            return Ending(f"the function changed {changed[0]} for the whole process")
        if first.status != DONE or case.expected is None:
            return first
        others, seconds = [], first.seconds
        for later in calls.later(first, self.strict):
            if _is_same(later, first):
                seconds = min(seconds, later.seconds)  # The first call may have had to compile.
            else:
                others.append(later)
        return first._replace(others=tuple(others), seconds=seconds)

    def repeat(self, case: Case, folder: Path) -> str:
        """The call that runs this case again."""
        return f"inkspec.check(..., only={case.id!r})"


class _Calls:
    """The calls of a function for one case."""

    def __init__(
        self,
        case: Case,
        function: Callable[..., object],
        keywords: dict[str, object],
        inputs: list[Any],
        images_as: Callable[[Any], object] | None,
    ) -> None:
        self.case, self.function, self.keywords, self.inputs = case, function, keywords, inputs
        self.images_as = images_as
        self.arguments = self._converted(inputs)
        self.first_result: object = None

    def first(self) -> Ending:
        """Call with the inputs as `images_as` gives them."""
        return self._checked_call(self.arguments)

    def later(self, first: Ending, with_threads: bool) -> Iterator[Ending]:
        """Call again: after a call on other inputs, and with the arrays in other layouts."""
        layouts = array_layouts.other_layouts(self.arguments, self.images_as)
        pixels = (i.width * i.height for i in self.inputs if isinstance(i, Image))
        if self.case.large or sum(pixels) > _FEW_PIXELS:
            layouts = [layouts[crc32(self.case.id.encode()) % len(layouts)]] if layouts else []
            if not layouts:
                yield self._checked_call(self.arguments, "on the second call with this input")
        else:
            yield from self._after_other_inputs(first)
        for note, lay_out in layouts:
            yield self._checked_call(lay_out(), note)
        if with_threads and not self.case.large:
            yield self._beside_another_caller(first)

    def _beside_another_caller(self, first: Ending) -> Ending:
        """Call again and again while a second thread does so with other inputs."""
        others, finished = self._other_arguments(first), Event()

        def disturb() -> None:
            while not finished.is_set():
                with suppress(Exception, SystemExit):
                    self._call(list(others))

        thread = Thread(target=disturb, daemon=True)
        thread.start()
        try:
            calls, deadline = 0, time.monotonic() + _OVERLAP_SECONDS
            while calls < _OVERLAP_CALLS or time.monotonic() < deadline:
                ending = self._checked_call(self.arguments, "while another thread called it too")
                if not _is_same(ending, first):
                    return ending
                calls += 1
            return first
        finally:
            finished.set()
            thread.join()

    def _after_other_inputs(self, first: Ending) -> Iterator[Ending]:
        """Inputs of the same size expose a buffer or a cache that is kept between calls."""
        others = self._other_arguments(first)
        with suppress(Exception, SystemExit):  # There is no answer to hold this call to.
            self._call(others)
        if self._ending(self.first_result).output != first.output:
            yield Ending("the next call changed the result that this call had returned")
        arguments = list(map(array_layouts.refilled, others, self.arguments))
        yield self._checked_call(arguments, "after a call with other inputs of the same size")

    def _other_arguments(self, first: Ending) -> list[Any]:
        return self._converted([self._other(value, first) for value in self.inputs])

    def _other(self, value: Any, first: Ending) -> Any:
        """A valid input of the same kind and size, which gives another result."""
        if isinstance(value, Image):
            return _turned_negative(value)
        if isinstance(value, BooleanFilter):
            return BooleanFilter(value.window, ~value.function, value.grey)
        if self.case.operation == "uncode":
            return value
        image = _turned_negative(read_netpbm(first.output or b""))
        if isinstance(value, Path):
            value.with_name("other.pgm").write_bytes(write_pgm(as_graymap(image)))
            return value.with_name("other.pgm")
        return OPERATIONS[_ENCODERS[self.case.operation]]().run(Job(), image)

    def _converted(self, inputs: list[Any]) -> list[Any]:
        convert = self.images_as or (lambda image: image)
        return [convert(value) if isinstance(value, Image) else value for value in inputs]

    def _call(self, arguments: list[Any]) -> object:
        count = len(OPERATIONS[self.case.operation].inputs)
        if count == len(arguments):
            return self.function(*arguments, **self.keywords)
        lists = [arguments[first::count] for first in range(count)]  # Several training pairs.
        result = self.function(*lists, **self.keywords)
        arguments[:] = [image for pair in zip(*lists) for image in pair]  # So that changes show.
        return result

    def _checked_call(self, arguments: list[Any], note: str = "") -> Ending:
        """Call the function. `note` says how a later call differs from the first."""
        arguments = list(arguments)
        before, start = array_layouts.contents(arguments), time.perf_counter()
        try:
            result = self._call(arguments)
        except (Exception, SystemExit) as error:
            return crash(error)._replace(note=note) if note else self._raised(error)
        seconds = time.perf_counter() - start
        if array_layouts.contents(arguments) != before:
            return Ending("the function changed its input", note=note)
        if not note:
            self.first_result = result
        return self._ending(result)._replace(note=note, seconds=seconds)

    def _raised(self, error: BaseException) -> Ending:
        """What an exception from the first call means: a refusal, not offered, or a failure."""
        if isinstance(error, NotImplementedError):
            return Ending(NOT_OFFERED, log=str(error), note="it raised NotImplementedError")
        if isinstance(error, ValueError) and self.case.expected is None:
            return Ending(REFUSED, log=repr(error))
        if isinstance(error, ValueError):
            remedy = "to decline a case, raise NotImplementedError"
            return crash(error)._replace(status=f"raised {error!r:.200} on valid input; {remedy}")
        if isinstance(error, TypeError) and self.case.feature:  # It passes **options on.
            for name in self.keywords:
                if f"unexpected keyword argument {name!r}" in str(error):
                    return Ending(NOT_OFFERED, note=f"the function has no parameter {name}")
        return crash(error)

    def _ending(self, result: object) -> Ending:
        if self.case.expected is None:
            return Ending("it returned, but this input must be refused with a ValueError")
        if isinstance(result, BooleanFilter) and self.case.compare == "filter":
            return Ending(DONE, filter=result)
        try:
            return Ending(DONE, output_file(self.case, self.inputs, result))
        except Exception as error:
            return Ending(f"the result is of no use: {error}")


def _is_same(one: Ending, other: Ending) -> bool:
    return (one.status, one.output, one.filter) == (other.status, other.output, other.filter)


def _settings() -> dict[str, object]:
    """Settings of the process that numerical code is tempted to change."""
    settings: dict[str, object] = {"the recursion limit": sys.getrecursionlimit()}
    if numpy := sys.modules.get("numpy"):
        settings["NumPy's handling of errors"] = numpy.geterr()
    return settings


def _turned_negative(image: Image) -> Image:
    """The image upside down, with dark and light swapped."""
    if isinstance(image, Bitmap):
        return Bitmap(image.width, [row ^ (1 << image.width) - 1 for row in image.rows[::-1]])
    return Graymap(row.translate(bytes(range(255, -1, -1))) for row in image.rows[::-1])
