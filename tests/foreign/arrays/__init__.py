"""An array version of inkspec, with NumPy and threads, written from docs/spec.md alone.

Numbers such as 1.5 are clauses of that page. Images are `uint8` arrays in which ink is 0. To check
it, with this package imported as `arrays`:

    inkspec.check(**arrays.OPERATIONS, images_as=numpy.asarray)

Of the coders it offers only QM.
"""

from .boolean import apply, costs, decompose, train
from .contexts import context, counts, glf
from .grey import binarize, coplanar
from .qm import code, encode, uncode

OPERATIONS = {
    "train": train,
    "costs": costs,
    "apply": apply,
    "decompose": decompose,
    "coplanar": coplanar,
    "binarize": binarize,
    "context": context,
    "counts": counts,
    "glf": glf,
    "code": code,
    "uncode": uncode,
    "encode": encode,
}
