"""Wrong versions of the array version, each with one mistake of `mistake_table.py`.

operations = mistakes.load(7)
inkspec.check(**operations, images_as=numpy.asarray)
"""

import sys
import types
from pathlib import Path

from .mistake_table import MISTAKES

MODULES = ["inputs", "tiles", "boolean", "grey", "contexts", "qm", "__init__"]  # in import order


def load(number):
    """The operations that a mistake affects, by name, from a fresh copy with that mistake."""
    mistake, package = MISTAKES[number], f"{__package__}_mistake_{number}"
    modules = {}
    for name in MODULES:
        source = Path(__file__).with_name(f"{name}.py").read_text(encoding="utf-8")
        if mistake.file == f"{name}.py":
            if source.count(mistake.right) != 1:
                raise LookupError(f"mistake {number} does not match one place in {mistake.file}")
            source = source.replace(mistake.right, mistake.wrong)
        modules[name] = types.ModuleType(f"{package}.{name}")
        modules[name].__package__ = package
        sys.modules[f"{package}.{name}"] = modules[name]
        exec(compile(source, f"<mistake {number}: {name}.py>", "exec"), vars(modules[name]))
    return {name: modules["__init__"].OPERATIONS[name] for name in mistake.operations.split()}
