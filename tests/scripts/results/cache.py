"""Slow results, kept in a folder under a hash of the function's name and its arguments.

The hash does not cover the code, so empty the folder when an algorithm or a program changes.
"""

import os
import pickle
from functools import wraps
from hashlib import sha256

from reference.image import Bitmap, Graymap

folder = None
"""Set by `--cache`. Without it, results last for one run. Several runs may share it at once."""

_this_run = {}


def remembered(function):
    @wraps(function)
    def recall(*arguments):
        key = f"{function.__name__}-{sha256(_in_full(arguments).encode()).hexdigest()}"
        if key not in _this_run:
            _this_run[key] = _from_folder(key, lambda: function(*arguments))
        return _this_run[key]

    return recall


def _in_full(value):
    """Like `repr`, but it tells large images apart by a hash of their pixels."""
    match value:
        case Bitmap():
            pixels = b"".join(row.to_bytes(value.width // 8 + 1) for row in value.rows)
        case Graymap():
            pixels = b"".join(value.rows)
        case tuple() | list():
            return f"({', '.join(map(_in_full, value))})"
        case _:
            return repr(value)
    return f"{type(value).__name__}({value.width}, {sha256(pixels).hexdigest()})"


def _from_folder(key, compute):
    if folder is None:
        return compute()
    path = folder / key
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_bytes(pickle.dumps(compute()))
        partial.replace(path)
    return pickle.loads(path.read_bytes())
