"""Turning what a Python function returns into the output file that a program would have written.

Only the form changes here. None of the operation's own work is done on the function's behalf.
"""

from collections.abc import Mapping, Sized
from operator import index
from pathlib import Path
from typing import Any

from reference.boolean import hasse
from reference.boolean.expression import sum_of_products
from reference.boolean.function import BooleanFunction
from reference.errors import InputError, require
from reference.formats.tables import write_table
from reference.image import WHITE, Bitmap, is_bilevel
from reference.tools.conformance.suite import Case
from reference.tools.operations import kinds
from reference.tools.operations.job import Job


def output_file(case: Case, inputs: list[Any], result: Any) -> bytes:
    """The bytes of the case's output file. A result of an unknown form raises InputError."""
    operation = case.declared()
    if operation.output is kinds.TABLE:
        one_pixel_pages = [Bitmap(1, [0])] * len(operation.inputs)
        pattern_bits = operation.run(Job(), *one_pixel_pages).bits
        return _table_text(result, pattern_bits).encode()
    if operation.output is kinds.SUM and isinstance(result, list | tuple):
        lines = [_sum_line(sign, patterns, len(inputs[0].window)) for sign, patterns in result]
        result = "\n".join(lines or ["+ (0)"])
    if isinstance(operation.output, kinds.BytesKind) and hasattr(result, "dtype"):
        is_bytes = result.ndim == 1 and str(result.dtype) == "uint8"
        require(is_bytes, f"it is a {result.ndim}-D array of {result.dtype}; return 1-D uint8")
    if isinstance(operation.output, kinds.ImageKind):
        result = _image(result, operation.output)
    if (taken := operation.output.take(result)) is None:
        raise InputError(f"its type is {type(result).__name__}; return {_wanted(operation.output)}")
    return operation.output.encode(taken, Path(case.output))


def _image(result: Any, kind: kinds.ImageKind) -> Any:
    """The result as an image, if it is one. Array code often widens levels 0 to 255 to uint16."""
    if str(getattr(result, "dtype", "")) == "uint16" and result.max() <= WHITE:
        result = result.astype("uint8")
    image = kinds.IMAGE.take(result)
    if kind is kinds.BILEVEL and image is not None:
        require(is_bilevel(image), "it holds grey levels; return 0 for ink and 255 for paper")
    return result if image is None else image


def _wanted(kind: kinds.Kind[Any]) -> str:
    if isinstance(kind, kinds.ImageKind):
        return "an image: a Bitmap, a Graymap, a NumPy array or a Pillow image"
    if isinstance(kind, kinds.BytesKind):
        return "bytes, or a 1-D array of uint8"
    if kind is kinds.SUM:
        return "a list of (sign, patterns), or the text of clause 4.3"
    return "a filter from `inkspec.make_filter`"


def _table_text(table: Any, bits: int) -> str:
    """The lines of clause 10.3, from a mapping or an array. Rows of two zeros are left out."""
    if hasattr(table, "nonzero"):
        wanted = 2**bits, 2
        require(tuple(table.shape) == wanted, f"its shape is {table.shape}; return {wanted}")
        rows = table.nonzero()[0]
        table = dict(zip(rows.tolist(), table[rows].tolist()))
    require(
        isinstance(table, Mapping),
        f"its type is {type(table).__name__}; return a mapping from each pattern to its two "
        "counts, or an array with a row for each pattern",
    )
    are_pairs = all(isinstance(counts, Sized) and len(counts) == 2 for counts in table.values())
    require(are_pairs, "a pattern does not have two counts; give its count with 0 and with 1")

    def digits(pattern: Any) -> str:
        return pattern if isinstance(pattern, str) else f"{index(pattern):0{bits}b}"

    seen = {digits(b): (_whole(n0), _whole(n1)) for b, (n0, n1) in table.items() if n0 or n1}
    require(len(seen) == sum(map(any, table.values())), "a pattern is given twice; give it once")
    return write_table(seen)


def _whole(count: Any) -> Any:
    """A count such as 3.0 becomes 3. Any other value stays, and then fails the comparison."""
    return int(count) if count == int(count) else count


def _sum_line(sign: Any, patterns: Any, arity: int) -> str:
    """One line of clause 4.3, from a term's minimal terms or from its whole on-set."""
    require(sign in (1, -1, "+", "-"), f"a term has the sign {sign!r}; give 1 or -1")
    if isinstance(patterns, BooleanFunction):
        patterns = patterns.on_set()
    given = sorted(map(index, patterns), reverse=True)
    require(all(0 <= b < 2**arity for b in given), f"a pattern does not have {arity} bits")
    function = BooleanFunction.from_on_set(arity, given)
    minimal = hasse.minimal_terms(function)
    require(
        given == minimal or (hasse.is_positive(function) and len(given) == len(function)),
        "a term's patterns are neither its minimal terms nor its whole on-set; give one of the two",
    )
    return f"{'+' if sign in (1, '+') else '-'} ({sum_of_products(hasse.stacking_set(function))})"
