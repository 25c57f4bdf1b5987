"""Calling the Python functions that are under test, as `inkspec.check` does.

A program gets its input once, as a file. A function shares memory with its caller and lives on
after the call, so it can go wrong in more ways. Each case therefore calls it several times.
"""

import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from threading import Event, Thread
from typing import Any
from zlib import crc32

from reference.boolean.filtering import BooleanFilter
from reference.errors import InputError
from reference.formats.netpbm import read_netpbm, write_pgm
from reference.image import Bitmap, Graymap, Image, as_graymap
from reference.internal.inverting import negative
from reference.tools.conformance.faults import Fault
from reference.tools.conformance.functions import array_layouts
from reference.tools.conformance.functions.result_forms import output_file
from reference.tools.conformance.functions.signatures import (
    is_from_passing_options_on,
    missing_option,
    names_option,
)
from reference.tools.conformance.implementations import (
    DONE,
    NOT_OFFERED,
    REFUSED,
    Ending,
    Mishap,
    crash,
    failure,
)
from reference.tools.conformance.suite import Case
from reference.tools.operations import OPERATIONS
from reference.tools.operations.job import Job
from reference.tools.operations.options import parse_options

_FEW_PIXELS = 2**14
"""A case with no more pixels than this gets all the later calls. A larger one gets only one."""

_OVERLAP_CALLS, _OVERLAP_SECONDS = 2, 0.02
"""Two callers run side by side for at least this long. Python switches threads every 0.005 s."""

_ENCODERS = {"decode": "encode", "decode-jbig2": "encode-jbig2"}


@dataclass(frozen=True)
class Functions:
    """A function for each operation that is offered, called as our own of that name is.

    With `strict`, each must also be safe from threads and leave the process's settings alone, and
    none has the excuse of being older than a feature.
    """

    functions: Mapping[str, Callable[..., object]]
    images_as: Callable[[Any], object] | None = None
    strict: bool = False

    @cached_property
    def with_threads(self) -> bool:
        """Whether safety from threads is checked. A Python in a browser cannot start one."""
        if self.strict:
            with suppress(RuntimeError):
                (thread := Thread()).start()
                thread.join()
                return True
        return False

    def __call__(self, case: Case, folder: Path) -> Ending:
        """Run the case. Give how the first call ended, and any later call that ended otherwise."""
        operation, function = OPERATIONS[case.operation], self.functions[case.operation]
        try:
            keywords = parse_options(operation, case.options)
            inputs: list[Any] = case.paths(folder)
            if case.operation != "convert":  # Reading the file is all that `convert` does.
                inputs = [kind.read(p) for kind, p in zip(operation.kinds(len(inputs)), inputs)]
        except InputError:
            return Ending(NOT_OFFERED, reason="inkspec's reader refuses the input before any call")
        if missing := missing_option(function, operation, keywords):
            return missing
        calls = _Calls(case, function, keywords, inputs, self.images_as)
        settings = _process_settings()
        first = calls.first()
        changed = [name for name, value in settings.items() if _process_settings()[name] != value]
        if self.strict and changed:
            message = f"the function changed {changed[0]} for the whole process"
            return failure(Fault.CHANGED_SETTINGS, message)
        if first.status != DONE or case.expected is None:
            return first._replace(excuse="") if self.strict else first
        different, seconds = [], first.seconds
        for later in calls.later(first, self.with_threads):
            if _is_same(later, first):
                seconds = min(seconds, later.seconds)  # The first call may have had to compile.
            else:
                different.append(later)
        if not self.strict and calls.feature_is_ignored(first):
            first = first._replace(excuse="ignores the option in")
        return first._replace(later=tuple(different), seconds=seconds)

    def repeat(self, case: Case, folder: Path) -> str:
        """The call that runs this case again."""
        return f"inkspec.check(..., only={case.id!r})"


class _Calls:
    """The calls of a function for one case.

    `inputs` are the case's values as inkspec reads them, and `arguments` the same after
    `images_as`. A decoy is another valid input of the same kind and size, whose result is ignored.
    """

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
        """Call again: after decoys, with the arrays in other layouts, and beside another thread."""
        layouts = array_layouts.other_layouts(self.arguments, self.images_as)
        pixels = sum(i.width * i.height for i in self.inputs if isinstance(i, Image))
        if not self.case.large and pixels <= _FEW_PIXELS:
            yield from self._after_decoys(first)
        elif layouts:
            layouts = [layouts[crc32(self.case.id.encode()) % len(layouts)]]
        else:
            yield self._checked_call(self.arguments, "on the second call with this input")
        for when, lay_out in layouts:
            yield self._checked_call(lay_out(), when)
        if with_threads and not self.case.large:
            yield self._beside_another_thread(first)

    def feature_is_ignored(self, first: Ending) -> bool:
        """Whether the feature is an option that `**options` takes in, and that changes nothing."""
        if self.case.large or not self._feature_is_unnamed():
            return False
        return _is_same(self._without_the_feature(), first)

    def _feature_is_unnamed(self) -> bool:
        """Whether the case's feature is an option, which the function takes into `**options`."""
        option = self.case.feature or ""
        return option in self.keywords and not names_option(self.function, option)

    def _without_the_feature(self) -> Ending:
        keywords = {name: v for name, v in self.keywords.items() if name != self.case.feature}
        return _Calls(self.case, self.function, keywords, self.inputs, self.images_as).first()

    def _after_decoys(self, first: Ending) -> Iterator[Ending]:
        """Call with decoys and then again with the inputs, to expose a kept buffer or cache."""
        decoys = self._decoys(first)
        with suppress(Exception, SystemExit):
            self._call(decoys)
        if self._ending_of_a_result(self.first_result).output != first.output:
            message = "the next call changed the result that this call had returned"
            yield failure(Fault.CHANGED_EARLIER_RESULT, message)
        arguments = list(map(array_layouts.refilled, decoys, self.arguments))
        yield self._checked_call(arguments, "after a call with other inputs of the same size")

    def _beside_another_thread(self, first: Ending) -> Ending:
        """Call again and again, while a second thread does so with decoys."""
        decoys, finished = self._decoys(first), Event()

        def disturb() -> None:
            while not finished.is_set():
                with suppress(Exception, SystemExit):
                    self._call(list(decoys))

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

    def _decoys(self, first: Ending) -> list[Any]:
        return self._converted([self._decoy(value, first) for value in self.inputs])

    def _decoy(self, value: Any, first: Ending) -> Any:
        if isinstance(value, Image):
            return _upside_down_negative(value)
        if isinstance(value, BooleanFilter):
            return BooleanFilter(value.window, ~value.function, value.grey)
        if self.case.operation == "uncode":  # The decoy for its contexts changes the result.
            return value
        # What is left is a file of an image, and the first call has returned that image.
        image = _upside_down_negative(read_netpbm(first.output or b""))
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

    def _checked_call(self, arguments: list[Any], when: str = "") -> Ending:
        """Call, and see that no argument changes. `when` says how a later call is special."""
        arguments = list(arguments)
        before, start = array_layouts.snapshot(arguments), time.perf_counter()
        try:
            result = self._call(arguments)
        except (Exception, SystemExit) as error:
            return crash(error)._replace(when=when) if when else self._ending_of_an_error(error)
        seconds = time.perf_counter() - start
        if array_layouts.snapshot(arguments) != before:
            return Ending(Mishap(Fault.CHANGED_INPUT, "the function changed its input"), when=when)
        if not when:
            self.first_result = result
        return self._ending_of_a_result(result)._replace(when=when, seconds=seconds)

    def _ending_of_an_error(self, error: BaseException) -> Ending:
        """What an exception from the first call means: a refusal, not offered, or a failure."""
        if isinstance(error, NotImplementedError):
            return Ending(NOT_OFFERED, log=str(error), reason="it raised NotImplementedError")
        if isinstance(error, ValueError) and self.case.expected is None:
            return Ending(REFUSED, log=repr(error))
        if isinstance(error, ValueError):
            remedy = "to decline a case, raise NotImplementedError"
            status = Mishap(Fault.WRONG_STATUS, f"raised {error!r:.200} on valid input; {remedy}")
            return crash(error)._replace(status=status, excuse="raises ValueError on")
        ending = crash(error)
        if self._feature_is_unnamed() and isinstance(error, TypeError | KeyError | AssertionError):
            # A wrapper may hide the signature of a function that has no such parameter.
            is_turned_away = is_from_passing_options_on(error)
            if is_turned_away and self._without_the_feature().raised != ending.raised:
                reason = f"the function has no parameter {self.case.feature}"
                return Ending(NOT_OFFERED, reason=reason)
            return ending._replace(excuse="refuses the option in")
        misused = error.obj if isinstance(error, AttributeError) else None
        has_images = any(isinstance(value, Image) for value in self.arguments)
        if has_images and (isinstance(error, TypeError) or isinstance(misused, Image)):
            return crash(error, "if it needs arrays, pass images_as=numpy.asarray")
        return ending

    def _ending_of_a_result(self, result: object) -> Ending:
        if self.case.expected is None:
            message = "it returned, but this input must be refused with a ValueError"
            return failure(Fault.NOT_REFUSED, message)
        if isinstance(result, BooleanFilter) and self.case.compare == "filter":
            return Ending(DONE, filter=result)
        try:
            return Ending(DONE, output_file(self.case, self.inputs, result))
        except Exception as error:
            return failure(Fault.UNREADABLE, f"the result is of no use: {error}")


def _is_same(one: Ending, other: Ending) -> bool:
    return (one.status, one.output, one.filter) == (other.status, other.output, other.filter)


def _process_settings() -> dict[str, object]:
    """Settings of the process that numerical code is tempted to change."""
    settings: dict[str, object] = {"the recursion limit": sys.getrecursionlimit()}
    if numpy := sys.modules.get("numpy"):
        settings["NumPy's handling of errors"] = numpy.geterr()
    return settings


def _upside_down_negative(image: Image) -> Image:
    if isinstance(image, Bitmap):
        return negative(Bitmap(image.width, image.rows[::-1]))
    return Graymap(row.translate(bytes(range(255, -1, -1))) for row in image.rows[::-1])
