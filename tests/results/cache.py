"""Slow results, kept in a folder under a hash of the function's name and its arguments.

The hash does not cover the code, so empty the folder when an algorithm or a program changes.
"""

import pickle
from functools import wraps
from hashlib import sha256

from reference.image import Bitmap, Graymap

folder = None
"""Set by `--cache`. Without it, results last for one run."""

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
    """Like `repr`, which leaves out the pixels of a large image."""
    match value:
        case Bitmap():
            return f"Bitmap(width={value.width}, rows={value.rows})"
        case Graymap():
            return f"Graymap(rows={value.rows})"
        case tuple() | list():
            return f"({', '.join(map(_in_full, value))}{',' * (len(value) == 1)})"
    return repr(value)


def _from_folder(key, compute):
    if folder is None:
        return compute()
    path = folder / key
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(".partial")
        partial.write_bytes(pickle.dumps(compute()))
        partial.replace(path)
    return pickle.loads(path.read_bytes())
