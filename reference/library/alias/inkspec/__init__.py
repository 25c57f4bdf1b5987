"""Classic document-image filters and the JBIG coders, with a function for each command.

    page = inkspec.load("scan.png")
    inkspec.save(inkspec.glf(page), "smaller.jbg")

The code is in the package `reference`, and this one installs beside it.
"""

from reference.library import *  # noqa: F403
from reference.library import __all__ as __all__
