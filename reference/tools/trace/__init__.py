"""`inkspec trace`: a line for each step of an operation. Clause 20 of docs/spec.md has the columns.

A trace watches from outside, and is no second copy of an algorithm. It either reads its steps off
the result, or runs a definition with some of the functions that it calls wrapped (`with_steps`).

Each trace is a function of the operation, a `Tracer` and the inputs. Its docstring is its help.
"""

from collections.abc import Callable

from reference.tools.trace import coders, filters

TRACES: dict[str, Callable[..., None]] = {
    "decompose": filters.decompose,
    "coplanar": filters.coplanar,
    "context": filters.context,
    "denoise": filters.denoise,
    "glf": filters.glf,
    "guarded-glf": filters.guarded_glf,
    "code": coders.code,
    "uncode": coders.uncode,
    "encode": coders.encode,
    "decode": coders.decode,
    "encode-jbig2": coders.encode_jbig2,
    "decode-jbig2": coders.decode_jbig2,
}
