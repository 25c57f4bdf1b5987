"""Bytes and text to and from files. The name `-` is standard input or output."""

import codecs
import errno
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from traceback import walk_stack
from typing import BinaryIO
from unicodedata import normalize

from reference.errors import InkspecWarning, InputError, require

STANDARD_STREAM = Path("-")

_BeforeReplacing = Callable[[Path, Path], Path | None]
_HELD_OPEN = "another program holds this file open; close it there, and try again"
_SHARING_VIOLATION = 32


class FileError(InputError):
    """A refusal whose message already starts with the name of the file."""


@contextmanager
def about(*paths: Path | str) -> Iterator[None]:
    """Put the files' names before any refusal or system error from the block."""
    names = " and ".join(str(path) for path in paths)
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise FileError(f"{names}: {error}") from None
    except OSError as error:
        raise FileError(f"{names}: {_describe(error)}") from None
    except MemoryError:
        raise FileError(f"{names}: out of memory; free some, or use a smaller image") from None


def _describe(error: OSError) -> str:
    remedies = {
        FileNotFoundError: "check the path",
        NotADirectoryError: "check the path",
        IsADirectoryError: "name a file",
        PermissionError: "check the permissions",
        BrokenPipeError: "the program reading the output closed it early",
    }
    if sys.platform == "win32" and isinstance(error, PermissionError):  # It has more causes there.
        path = error.filename2 or error.filename or ""
        if os.path.isdir(path):
            return "is a directory; name a file"
        if _is_held_open(path):
            return _HELD_OPEN
        remedies[PermissionError] += ", and that no other program holds the file open"
    if sys.platform == "win32" and error.errno == errno.EINVAL:  # A bad name, or a closed pipe.
        bad_name = 'no file matches, or can have, this name; check it for * ? " < > |'
        return bad_name if error.filename else f"cannot write; {remedies[BrokenPipeError]}"
    cause = (error.strerror or str(error)).lower()
    return f"{cause}; {remedies.get(type(error), 'check the path and the free space')}"


def _is_held_open(path: Path | str) -> bool:
    """Whether Windows locks the file for a program. It then refuses even a rename to itself."""
    if sys.platform == "win32" and os.path.isfile(path := os.path.realpath(path)):
        try:
            os.rename(path, path)
        except OSError as error:
            return error.winerror == _SHARING_VIOLATION
    return False


def warn(message: str) -> None:
    """Issue an InkspecWarning that points at the line where the caller's code entered inkspec."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
    ours = list(takewhile(lambda module: module.startswith("reference."), modules))
    warnings.warn(message, InkspecWarning, stacklevel=len(ours) + 1)


def read_bytes(path: Path) -> bytes:
    """All that a file holds."""
    with about(path):
        return sys.stdin.buffer.read() if path == STANDARD_STREAM else path.read_bytes()


def read_text(path: Path, *, exact: bool = False) -> str:
    """A file's text, decoded by `decode_text`."""
    with about(path):
        return decode_text(read_bytes(path), exact=exact)


def decode_text(data: bytes, *, exact: bool = False) -> str:
    """Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, any line ends.

    Where only comments go beyond ASCII, a byte of a legacy code page does no harm and is replaced.
    With `exact` it is refused. Accents are composed, so that é is one character however it came.
    """
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    text = normalize("NFC", data.decode(encoding, errors="replace"))
    require(
        "\0" not in text, "this is not a text file (it has a NUL); check the order of the arguments"
    )
    require(not (exact and "\ufffd" in text), "the text's encoding is unknown; save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def write_text(path: Path, text: str) -> None:
    """Write a file as UTF-8, whole or not at all."""
    write_bytes(path, text.encode(errors="backslashreplace"))


def write_bytes(path: Path, data: bytes) -> None:
    """Write a file, whole or not at all."""
    with writing(path) as file:
        file.write(data)


@contextmanager
def writing(path: Path, before_replacing: _BeforeReplacing | None = None) -> Iterator[BinaryIO]:
    """Open a file that is written whole or not at all. A device or a pipe is written directly.

    The data goes into a draft beside the target, which is then renamed in one atomic step.
    If that replaces a file, `before_replacing` is first given that file and the finished draft.
    It returns any backup that it made, which is removed again if the old file stays.
    """
    with about(path):
        if path == STANDARD_STREAM:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
            return
        if path.exists() and not path.is_file():
            with path.open("wb") as device:
                yield device
            return
        target = Path(os.path.realpath(path))
        draft = _draft_for(target)
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            _replace(target, draft, before_replacing)
        finally:
            draft.unlink(missing_ok=True)


def _replace(target: Path, draft: Path, before_replacing: _BeforeReplacing | None) -> None:
    backup = None
    if target.exists():
        require(not _is_held_open(target), _HELD_OPEN)  # Its backup would be locked as well.
        draft.chmod(target.stat().st_mode)
        backup = before_replacing(target, draft) if before_replacing else None
    try:
        draft.replace(target)
    except OSError:
        if backup and target.exists():
            backup.unlink()
        raise


@contextmanager
def writing_temporary(path: Path) -> Iterator[BinaryIO]:
    """Open a new file in a temporary folder. If space runs out, the refusal names that folder."""
    try:
        with path.open("wb") as file:
            yield file
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        remedy = "free some space, or set TMPDIR to another folder"
        raise FileError(f"{path.parent}: this temporary folder is full; {remedy}") from None


def write_temporary(data: bytes, folder: Path) -> Path:
    """Put data into a new file of a temporary folder, and return its path."""
    path = folder / os.urandom(8).hex()
    with writing_temporary(path) as file:
        file.write(data)
    return path


def _draft_for(target: Path) -> Path:
    """Name a draft beside the target. Refuse a target that is read-only, or held open."""
    require(not _is_held_open(target), _HELD_OPEN)
    may_write = os.access(target, os.W_OK) or not target.exists()
    require(may_write, "the file is read-only; check the permissions")
    return target.with_name(f".inkspec-{os.urandom(6).hex()}.part")


def is_same_file(first: Path, second: Path) -> bool:
    """Whether writing to one path would replace the file at the other.

    The file system is asked, since it may ignore case. A hard link in another folder counts as
    another file, since `writing` leaves it as it is.
    """
    if STANDARD_STREAM in (first, second):
        return False
    a, b = Path(os.path.realpath(first)), Path(os.path.realpath(second))
    with suppress(OSError):
        return a == b or (a.samefile(b) and a.parent.samefile(b.parent))
    return False


def check_place(path: Path) -> None:
    """Refuse an output that cannot be written. Call this before a long job.

    Only trying tells for sure, so an empty draft is made and removed.
    """
    if path == STANDARD_STREAM:
        return
    with about(path):
        require(path.parent.is_dir(), "its folder does not exist; make it first")
        require(not path.is_dir(), "is a directory; name a file")
        if path.is_file() or not path.exists():
            draft = _draft_for(Path(os.path.realpath(path)))
            try:
                draft.touch(exist_ok=False)
            finally:
                draft.unlink(missing_ok=True)


def names_in_folder(sources: Sequence[Path], folder: Path, ending: str) -> list[Path]:
    """Name each input's result: its stem with this ending, in the folder.

    A name is refused if it would replace an input or another result.
    """
    targets = [folder / f"{source.stem}{ending}" for source in sources]
    with about(folder):
        require(STANDARD_STREAM not in sources, "- has no name to use here; name the output")
        taken: dict[str, Path] = {}
        for source, target in zip(sources, targets):
            first = taken.setdefault(target.name.casefold(), source)
            require(first is source, f"{first} and {source} would get the same name; rename one")
        inputs = {_identity(source): source for source in sources}
        for target in filter(os.path.exists, targets):
            is_input = is_same_file(target, inputs.get(_identity(target), STANDARD_STREAM))
            require(not is_input, f"the input {target.name} would be replaced; use another folder")
    return targets


def _identity(path: Path) -> object:
    """A value that is the same for every name of a file."""
    return (path.stat().st_dev, path.stat().st_ino) if os.path.exists(path) else path


def make_folder(path: Path) -> None:
    """Make a folder and those above it, unless it exists."""
    with about(path):
        require(path.is_dir() or not path.exists(), "this is a file; name a folder")
        path.mkdir(parents=True, exist_ok=True)
