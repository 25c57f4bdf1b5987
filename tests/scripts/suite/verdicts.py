"""What a verdict needs besides the expected file: a canonical hash, or two bounds (spec 11.9)."""

from dataclasses import replace
from functools import cache, partial
from hashlib import sha256
from math import floor
from pathlib import Path

from reference import coplanar
from reference.fast.repeats import reach_of, without_repeats
from reference.formats.netpbm import read_netpbm, write_pgm
from reference.image import WHITE, Graymap, as_graymap
from reference.tools.conformance.comparison import canonical_form
from reference.tools.conformance.near_ties import is_a_rounding
from reference.tools.conformance.suite import write_under


def with_verdict(case, answer, folder):
    """The case with its `canonical`, or with its `lowest` and `highest` written under `folder`."""
    if case.compare != "pixels within 1":
        form = canonical_form(case.compare, Path(case.output).suffix, answer)
        return replace(case, canonical=sha256(form).hexdigest())
    operation = case.declared()
    if operation.passes == 1:
        bounds = roundings(operation, as_graymap(operation.read(case.paths(folder))[-1]))
    else:
        bounds = [Graymap(map(partial(moved, step), rows_of(answer))) for step in (-1, 1)]
    names = {end: f"expected/{case.id}.{end}.pgm" for end in ("lowest", "highest")}
    files = dict(zip(names.values(), map(write_pgm, bounds)))
    for name, data in files.items():
        write_under(folder, name, data)
    hashes = {name: sha256(data).hexdigest() for name, data in files.items()}
    return replace(case, **names, sha256=case.sha256 | hashes)


def rows_of(answer):
    return as_graymap(read_netpbm(answer)).rows


def moved(step, row):
    return row.translate(shifted_levels(step))


@cache
def shifted_levels(step):
    return bytes(min(max(level + step, 0), WHITE) for level in range(WHITE + 1))


def roundings(operation, image):
    """The lowest and the highest level that each estimate of one pass may be rounded to."""
    window = operation.shape

    @cache
    def allowed(rows):
        part = Graymap(rows)
        neighbour = cache(partial(coplanar.neighbour_at, part, window))

        def levels(x, y):
            around = [neighbour(*place) for place in coplanar.places_around(part, window, x, y)]
            estimate = coplanar.estimate((x, y, rows[y][x]), around, operation.iterations)
            below = min(max(floor(estimate), 0), WHITE)
            return [level for level in (below, below + 1) if is_a_rounding(level, estimate)]

        return [[levels(x, y) for x in range(part.width)] for y in range(part.height)]

    def bound(pick, part):
        return Graymap(map(pick, row) for row in allowed(tuple(part.rows)))

    return [without_repeats(partial(bound, end), image, reach_of(window, 2)) for end in (min, max)]
