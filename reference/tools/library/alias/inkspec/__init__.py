"""Classic document-image filters and the JBIG coders, with a function for each command.

    page = inkspec.load("scan.png")
    inkspec.save(inkspec.glf(page), "smaller.jbg")

The code is in the package `reference`, and this one installs beside it.
"""

from importlib.machinery import PathFinder as _PathFinder
from importlib.util import find_spec as _find_spec

# Python looks in the script's own folder first, where `reference` may be the user's file.
_found = _find_spec("reference")
if _found and not _PathFinder.find_spec("tools", _found.submodule_search_locations or []):
    raise ImportError(
        f"{_found.origin} hides inkspec's own package `reference`; give yours another name"
    )

from reference.tools.library import *  # noqa: E402, F403
from reference.tools.library import __all__ as __all__  # noqa: E402
