"""HTML from template files, with every value escaped unless it is HTML already."""

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template


class Markup(str):
    """Text that is HTML, and so is not escaped again."""

    def to_bytes(self) -> bytes:
        """As UTF-8. A file's name may hold what UTF-8 cannot, which is then spelt out."""
        return self.encode(errors="backslashreplace")


class Templates:
    """The named parts of a file. Each starts with a line `<!-- name -->`, and has `$blanks`."""

    def __init__(self, path: Path) -> None:
        _, *pieces = re.split(r"(?m)^<!-- ([\w-]+) -->$", path.read_text(encoding="utf-8"))
        self.parts = {name: Template(text.strip()) for name, text in zip(pieces[::2], pieces[1::2])}

    def __call__(self, part: str, /, **blanks: object) -> Markup:
        """Fill in a part. The items of a list or a generator follow one another."""
        return Markup(self.parts[part].substitute({k: _html(v) for k, v in blanks.items()}))


def _html(value: object) -> str:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return "".join(map(_html, value))
    return value if isinstance(value, Markup) else escape(str(value))
