"""What `import inkspec` gives: a function for each command, with its name and its options."""

from reference.boolean.filtering import BooleanFilter
from reference.conformance.checking import check
from reference.errors import InputError
from reference.image import Bitmap, Graymap
from reference.library import baseline
from reference.library.files import load, load_filter, save
from reference.library.functions import InkspecWarning, of_one_input, of_options, of_two_inputs
from reference.library.inspecting import compare, explain, show
from reference.library.shrinking import shrink
from reference.operations import boolean, coding, grey, images, training
from reference.operations import context as context_filters

train = of_two_inputs(training.Train)
costs = of_two_inputs(training.Costs)
apply = of_two_inputs(boolean.Apply)
define = of_options(boolean.Define)
decompose = of_one_input(boolean.Decompose)
coplanar = of_one_input(grey.Coplanar)
binarize = of_one_input(grey.Binarize)
context = of_one_input(context_filters.Context)
glf = of_one_input(context_filters.Glf)
guarded_glf = of_one_input(context_filters.GuardedGlf)
counts = of_one_input(context_filters.Counts)
encode = of_one_input(coding.Encode)
decode = of_one_input(coding.Decode)
encode_jbig2 = of_one_input(coding.EncodeJbig2)
decode_jbig2 = of_one_input(coding.DecodeJbig2)
code = of_two_inputs(coding.Code)
uncode = of_two_inputs(coding.Uncode)
convert = of_one_input(images.Convert)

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
    "encode",
    "encode_jbig2",
    "explain",
    "glf",
    "guarded_glf",
    "load",
    "load_filter",
    "save",
    "show",
    "shrink",
    "train",
    "uncode",
]
