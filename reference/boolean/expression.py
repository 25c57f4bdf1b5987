"""Boolean functions as sums of products, such as `x1 ~x2 + x3`.

A space is "and", `+` is "or" and `~` is "not". `0` and `1` are the constants.
"""

import re

from reference.boolean.function import (
    MAX_LISTED_VARIABLES,
    BooleanFunction,
    check_arity,
    constant,
    variables,
)
from reference.boolean.hasse import decompose, minimal_terms
from reference.errors import require

_LITERAL = re.compile(r"(~?)x([0-9]{1,3})")


def parse(text: str, arity: int) -> BooleanFunction:
    """The function that a sum of products describes.

    >>> [f"{pattern:03b}" for pattern in parse("x1 ~x2 + x1 x3", 3).on_set()]
    ['100', '101', '111']
    """
    check_arity(arity, MAX_LISTED_VARIABLES)
    total = constant(arity, 0)
    for product in text.split("+"):
        total |= _parse_product(product.strip(), arity)
    return total


def _parse_product(text: str, arity: int) -> BooleanFunction:
    if text in ("0", "1"):
        return constant(arity, int(text))
    is_product = bool(text) and not _LITERAL.sub("", text).strip()
    require(is_product, f"cannot read the product {text!r}; write it like x1 ~x2 + x3")
    product, x = constant(arity, 1), variables(arity)
    for negated, number in _LITERAL.findall(text):
        require(1 <= int(number) <= arity, f"the window has no x{number}; use x1 to x{arity}")
        product &= ~x[int(number) - 1] if negated else x[int(number) - 1]
    return product


def sum_of_products(function: BooleanFunction) -> str:
    """A sum with no product and no literal to spare. For a positive function: its minimal terms.

    >>> sum_of_products(parse("x1 x2 + x1 ~x2 + ~x1 x3", 3))
    'x1 + x3'
    """
    check_arity(function.arity, MAX_LISTED_VARIABLES)
    products, _ = _cover(function.table, function.table, 1, function.arity)
    products.sort(key=lambda product: [(abs(literal), literal < 0) for literal in product])
    return " + ".join(map(_product_text, products)) or "0"


def signed_sum(function: BooleanFunction) -> list[str]:
    """The decomposition into positive functions, a line for each, as sums of minimal terms.

    >>> signed_sum(parse("x1 ~x2 + ~x2 x3 + x1 x3", 3))
    ['+ (x1 + x3)', '- (x1 x2 + x2 x3)', '+ (x1 x2 x3)']
    """
    lines = []
    for sign, positive in decompose(function):
        products = (_term_text(term, function.arity) for term in minimal_terms(positive))
        lines.append(f"{'+' if sign > 0 else '-'} ({' + '.join(products)})")
    return lines or ["+ (0)"]


def _term_text(term: int, arity: int) -> str:
    ones = [f"x{i}" for i, bit in enumerate(f"{term:0{arity}b}", start=1) if bit == "1"]
    return " ".join(ones) or "1"


def _product_text(product: list[int]) -> str:
    return " ".join(f"x{literal}" if literal > 0 else f"~x{-literal}" for literal in product) or "1"


def _cover(must: int, may: int, i: int, arity: int) -> tuple[list[list[int]], int]:
    """Products that cover all of the table `must` and stay inside `may`, and the table they make.

    The tables are over x_i .. x_n, and a product lists i for x_i and -i for ~x_i. This is the
    recursion of Minato and Morreale: cover what needs ~x_i, then what needs x_i, then the rest.
    """
    size = 2 ** (arity + 1 - i)
    if must == 0:
        return [], 0
    if may.bit_count() == size:
        return [[]], may
    must_on, must_off = divmod(must, 1 << size // 2)
    may_on, may_off = divmod(may, 1 << size // 2)
    with_off, off = _cover(must_off & ~may_on, may_off, i + 1, arity)
    with_on, on = _cover(must_on & ~may_off, may_on, i + 1, arity)
    without, both = _cover(must_off & ~off | must_on & ~on, may_off & may_on, i + 1, arity)
    products = [[-i, *rest] for rest in with_off] + [[i, *rest] for rest in with_on] + without
    return products, (on | both) << size // 2 | off | both
