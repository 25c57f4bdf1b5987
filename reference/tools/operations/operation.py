"""The base class of the operations, which the commands and the Python functions both run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from reference.errors import InputError, require
from reference.formats.files import about
from reference.image import Image
from reference.tools.explain.view import View, as_text, check_inside, view_around
from reference.tools.operations.job import Job
from reference.tools.operations.kinds import FILTER, Kind
from reference.tools.operations.options import options_of
from reference.window import Offset

Result = TypeVar("Result", covariant=True)

Places = Sequence[tuple[int, int]]
Stories = Iterable[Iterable[str]]
"""For each place, lines of text of which the last starts with "Result:"."""


class Input(NamedTuple):
    """One input of an operation: its name in the usage line, its kind, and its line of help."""

    name: str
    kind: Kind[Any]
    help: str


@dataclass(frozen=True, kw_only=True)
class Operation(Generic[Result]):
    """The base of all operations. A subclass's fields are its options, and its docstring its help.

    Making an instance checks the options, so bad ones are refused before any file is read. Calling
    the instance runs it. `takes_more` says that the inputs may be repeated, as training pairs are.
    """

    name: ClassVar[str]
    inputs: ClassVar[tuple[Input, ...]]
    output: ClassVar[Kind[Any]]
    takes_more: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for option in options_of(self):
            object.__setattr__(self, option.name, option.checked(getattr(self, option.name)))
        self.check_options()

    def check_options(self) -> None:
        """Refuse values that are out of range, or do not go together."""

    def run(self, job: Job, *inputs: Any, **_: Any) -> Result:
        """Compute the result, by the definition or by its twin, as the job says."""
        raise NotImplementedError

    def explain(self, job: Job, places: Places, *inputs: Any, **_: Any) -> Stories:
        """Say why these pixels come out as they do. A subclass's docstring is the help."""
        raise InputError(f"{self.name} has no explanation; see `inkspec explain --help`")

    def seen_from_a_pixel(self, *inputs: Any, **_: Any) -> Iterable[Offset]:
        """The window that `explain --html` outlines around a pixel."""
        raise InputError(f"{self.name} has no page of pixels; explain one pixel at a time")

    @classmethod
    def is_explained(cls) -> bool:
        """Whether the operation has an `explain` command."""
        return cls.explain is not Operation.explain

    @classmethod
    def has_view(cls) -> bool:
        """Whether its `explain` command offers `--html`."""
        return cls.seen_from_a_pixel is not Operation.seen_from_a_pixel

    @classmethod
    def takes_several_files(cls) -> bool:
        """Whether a command line may give the last input many times, for a result from each."""
        return bool(cls.inputs) and not cls.takes_more

    @classmethod
    def kinds(cls, count: int) -> list[Kind[Any]]:
        """The kind of each input, given how many there are. A wrong count is refused."""
        rounds = max(1, count // len(cls.inputs)) if cls.takes_more else 1
        names = " and ".join(source.name for source in cls.inputs) or "no input"
        require(
            count == rounds * len(cls.inputs),
            f"{count} inputs do not fit {cls.name}; give {names}, and each option by its name",
        )
        return [source.kind for source in cls.inputs] * rounds

    def __call__(self, job: Job, *inputs: Any) -> Result:
        """Run the operation, and give a resulting image the resolution of the input."""
        result = self.run(job, *inputs)
        images = [value for value in inputs if isinstance(value, Image)]
        if isinstance(result, Image) and images:
            result.dpi = images[-1].dpi
        return result

    def story(self, x: int, y: int, *inputs: Any, job: Job | None = None) -> str:
        """Explain one pixel. A decoder has no image yet, and so checks the place for itself."""
        if image := next((value for value in inputs if isinstance(value, Image)), None):
            check_inside(image, x, y)
        (lines,) = self.explain(job or Job(), [(x, y)], *inputs)
        return as_text(lines)

    def view(self, x: int, y: int, *inputs: Any, job: Job | None = None) -> View:
        """Explain all the pixels around a place in the last input, for `explain --html`."""
        words, window = [self.name], self.seen_from_a_pixel(*inputs)
        for option in options_of(self):
            if (value := getattr(self, option.name)) != option.default:
                words += [option.flag] if option.type is bool else [option.flag, str(value)]
        explain = partial(self.explain, job or Job())
        return view_around(words, inputs[-1], (x, y), window, lambda at: explain(at, *inputs))

    def read(
        self, paths: Sequence[Path], page: int | None = None, already: Sequence[Any] = ()
    ) -> list[Any]:
        """Read the input files. `already` holds the first few, if they have been read before."""
        unread = list(zip(self.kinds(len(paths)), paths))[len(already) :]
        return [*already, *(kind.read(path, page) for kind, path in unread)]

    def blamed(self, paths: Sequence[Path]) -> Sequence[Path]:
        """The files that a refusal should name. A filter file is left out: reading checked it."""
        kinds = self.kinds(len(paths))
        return [path for path, kind in zip(paths, kinds) if kind is not FILTER] or paths

    def on_files(self, job: Job, paths: Sequence[Path], target: Path) -> bytes:
        """Read the input files, run the operation, and return the bytes of the output file."""
        self.output.check_name(target)
        inputs = self.read(paths)
        with about(*self.blamed(paths)):
            return self.output.encode(self(job, *inputs), target)
