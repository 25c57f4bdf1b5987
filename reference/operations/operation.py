"""What the declaration of an operation holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from reference.errors import InputError, require
from reference.explain.view import View, view_around
from reference.formats.files import about
from reference.image import Image
from reference.operations.job import Job
from reference.operations.kinds import FILTER, Kind
from reference.operations.options import options_of
from reference.window import Offset

Result = TypeVar("Result", covariant=True)

Places = Sequence[tuple[int, int]]
Stories = Iterable[Iterable[str]]
"""For each place, lines of text of which the last starts with "Result:"."""


class Input(NamedTuple):
    name: str
    kind: Kind[Any]
    help: str


@dataclass(frozen=True, kw_only=True)
class Operation(Generic[Result]):
    """A subclass is an operation, its fields are the options, and its docstring is the help.

    An instance is the operation with its options settled. So it cannot be made with bad ones, and
    they are refused before any file is read. With `takes_more`, the inputs may be given again
    and again.
    """

    name: ClassVar[str]
    inputs: ClassVar[tuple[Input, ...]]
    output: ClassVar[Kind[Any]]
    takes_more: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for option in options_of(self):
            option.check(getattr(self, option.name))
        self.check_options()

    def check_options(self) -> None:
        """Refuse values that are out of range, or do not go together."""

    def run(self, job: Job, *inputs: Any, **_: Any) -> Result:
        """Call the definition, with its twin if the job picks that."""
        raise NotImplementedError

    def explain(self, places: Places, *inputs: Any, **_: Any) -> Stories:
        """Why these pixels come out as they do. The docstring is the help of `inkspec explain`."""
        raise InputError(f"{self.name} has no explanation; see `inkspec explain --help`")

    def seen_from_a_pixel(self, *inputs: Any, **_: Any) -> Iterable[Offset]:
        """The window to outline around a pixel. An operation that gives one has a `view`."""
        raise InputError(f"{self.name} has no page of pixels; explain one pixel at a time")

    @classmethod
    def is_explained(cls) -> bool:
        return cls.explain is not Operation.explain

    @classmethod
    def has_view(cls) -> bool:
        return cls.seen_from_a_pixel is not Operation.seen_from_a_pixel

    @classmethod
    def takes_several_files(cls) -> bool:
        """Whether a command line may give the last input many times, for a result from each."""
        return bool(cls.inputs) and not cls.takes_more

    @classmethod
    def kinds(cls, count: int) -> list[Kind[Any]]:
        """The kind of each of so many inputs."""
        rounds = max(1, count // len(cls.inputs)) if cls.takes_more else 1
        names = " and ".join(source.name for source in cls.inputs) or "no input"
        require(
            count == rounds * len(cls.inputs),
            f"{count} inputs do not fit {cls.name}; give {names}, and each option by its name",
        )
        return [source.kind for source in cls.inputs] * rounds

    def __call__(self, job: Job, *inputs: Any) -> Result:
        """`run`, with the resolution handed on."""
        result = self.run(job, *inputs)
        images = [value for value in inputs if isinstance(value, Image)]
        if isinstance(result, Image) and images:
            result.dpi = images[-1].dpi
        return result

    def view(self, x: int, y: int, *inputs: Any) -> View:
        """The explanations of all the pixels around a place in the last input."""
        changed = (o for o in options_of(self) if getattr(self, o.name) != o.default)
        words = (o.flag if o.type is bool else f"{o.flag} {getattr(self, o.name)}" for o in changed)
        title, window = " ".join(["inkspec", self.name, *words]), self.seen_from_a_pixel(*inputs)
        return view_around(title, inputs[-1], (x, y), window, lambda at: self.explain(at, *inputs))

    def read(
        self, paths: Sequence[Path], page: int | None = None, already: Sequence[Any] = ()
    ) -> list[Any]:
        """The inputs, of which the first few may have been read already."""
        unread = list(zip(self.kinds(len(paths)), paths))[len(already) :]
        return [*already, *(kind.read(path, page) for kind, path in unread)]

    def blamed(self, paths: Sequence[Path]) -> Sequence[Path]:
        """The files to name in a refusal. A filter that could be read is seldom at fault."""
        kinds = self.kinds(len(paths))
        return [path for path, kind in zip(paths, kinds) if kind is not FILTER] or paths

    def on_files(self, job: Job, paths: Sequence[Path], target: Path) -> bytes:
        """The bytes of the output file, from the input files."""
        self.output.check_name(target)
        inputs = self.read(paths)
        with about(*self.blamed(paths)):
            return self.output.encode(self(job, *inputs), target)
