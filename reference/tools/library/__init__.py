"""What `import inkspec` gives: a function for each operation, with its command's options."""

from reference.boolean.filtering import BooleanFilter
from reference.errors import InkspecWarning, InputError
from reference.image import Bitmap, Graymap
from reference.tools.conformance.checking import check
from reference.tools.library import baseline
from reference.tools.library.boolean import apply, costs, decompose, define, make_filter, train
from reference.tools.library.coders import code, decode, decode_jbig2, encode, encode_jbig2, uncode
from reference.tools.library.files import load, load_filter, save
from reference.tools.library.grading import draw, grade, sample_page
from reference.tools.library.inspecting import compare, explain, show
from reference.tools.library.pages import (
    binarize,
    context,
    convert,
    coplanar,
    counts,
    denoise,
    glf,
    guarded_glf,
    noise,
)
from reference.tools.library.shrinking import shrink

__all__ = [
    "Bitmap",
    "BooleanFilter",
    "Graymap",
    "InkspecWarning",
    "InputError",
    "apply",
    "baseline",
    "binarize",
    "check",
    "code",
    "compare",
    "context",
    "convert",
    "coplanar",
    "costs",
    "counts",
    "decode",
    "decode_jbig2",
    "decompose",
    "define",
    "denoise",
    "draw",
    "encode",
    "encode_jbig2",
    "explain",
    "glf",
    "grade",
    "guarded_glf",
    "load",
    "load_filter",
    "make_filter",
    "noise",
    "sample_page",
    "save",
    "show",
    "shrink",
    "train",
    "uncode",
]
