"""The steps in their order, each with its chapter, its answer, its inputs and its hint."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from inspect import signature
from typing import Any

from reference.errors import require
from reference.tools.exercises import answers, cases

Arguments = dict[str, Any]
"""The arguments of one call, in order, under the names that they have in the starter."""

IMAGES = "page", "image", "observed", "desired", "original"
"""The names of the arguments that are images. All are bilevel but `image`."""


@dataclass(frozen=True)
class Step:
    """One function for the student to write. It has the name and the arguments of `answer`.

    `is_also_right` takes a result and the arguments. It accepts a result that differs from the
    answer only because floating-point error settled a close call the other way.
    """

    chapter: int
    answer: Callable[..., Any]
    cases: Callable[[], cases.Cases]
    hint: str
    is_also_right: Callable[..., bool] | None = None

    @property
    def name(self) -> str:
        """The function's name."""
        return self.answer.__name__

    @property
    def number(self) -> int:
        """The step's number, from 1."""
        return list(BY_NAME).index(self.name) + 1

    @property
    def needs(self) -> list["Step"]:
        """The earlier steps that this one builds on, directly or not."""
        number = _BUILT_ON.get(self.number)
        return [*STEPS[number - 1].needs, STEPS[number - 1]] if number else []

    def inputs(self) -> Iterator[Arguments]:
        """The arguments of each case."""
        names = signature(self.answer).parameters
        return (dict(zip(names, case, strict=True)) for case in self.cases())


STEPS = (
    Step(
        1,
        answers.pixel,
        cases.pixels,
        "The row comes first: page[y][x]. Test x and y against both ends before you index, "
        "because Python reads a negative index from the far end of the list.",
    ),
    Step(
        2,
        answers.pattern_at,
        cases.patterns,
        "Start at 0. For each (dx, dy) in the window's order, double the pattern and add "
        "pixel(page, x + dx, y + dy).",
    ),
    Step(
        2,
        answers.apply_filter,
        cases.bilevel_filters,
        "Build new rows, and take every pattern from the input. Border pixels are filtered "
        "like the rest. Beware of [[0] * width] * height, which is one row many times over.",
    ),
    Step(
        3,
        answers.filter_grey,
        cases.grey_filters,
        "Your pattern_at sees 0 outside the page, so it will not do here. Gather the grey values "
        "under the window, with x + dx and y + dy clamped to the image. For each k in "
        "range(1, 256), make a pattern of the bits value >= k, and count those in the on-set. "
        "Build each row separately: [[0] * width] * height is one row many times over.",
    ),
    Step(
        4,
        answers.train,
        cases.training_pairs,
        "Keep a cost for each pattern of the observed page. Add 1 where the desired pixel is 0, "
        "and take 1 away where it is 1. Return the patterns whose cost is below 0.",
    ),
    Step(
        5,
        answers.stacking_set,
        cases.on_sets,
        "A pattern q is p, or lies above it, if it has all the ones of p: q & p == p. "
        "Try every q in range(2 ** bits).",
    ),
    Step(
        5,
        answers.decompose,
        cases.on_sets,
        "While the set is not empty, note the sign and its stacking set. Then go on with the "
        "stacking set minus the set of this round, and with the other sign.",
    ),
    Step(
        6,
        answers.fit_plane,
        cases.planes,
        "List (dx, dy, dI) for the neighbours inside the image, where dI is the neighbour's value "
        "minus the pixel's. Divide each sum by the length of that list, which is not always 8. "
        "Put 1 for an xx or yy of 0 before you compute D.",
    ),
    Step(
        6,
        answers.coplanar_filter,
        cases.grey_images,
        "Everything in a vote but e belongs to the neighbour: its value, its plane, its D. "
        "u and v are the pixel's place minus the neighbour's. A prediction counts by w / s2. "
        "Round and clamp only after the fifth vote. An image of one pixel stays as it is.",
        answers.rounds_a_half_otherwise,
    ),
    Step(
        7,
        answers.count_contexts,
        cases.pages_and_templates,
        "A context is a pattern. For every pixel, border included: "
        "counts.setdefault(context, [0, 0])[colour] += 1.",
    ),
    Step(
        7,
        answers.entropy,
        cases.pages_and_templates,
        "The n pixels of one colour in one context are worth -n * log2(n / pixels in the context) "
        "together. Skip an n of 0, add up the rest, and divide by the pixels of the page.",
    ),
    Step(
        8,
        answers.counting_code,
        partial(cases.decisions, "counting"),
        "Let C grow without limit, and there is no carry to handle. Use integers only: multiply "
        "first, and then divide with //. Count the bit after the split. Rule 4 applies when A is "
        "exactly 2**24 too, and may apply more than once. At the end, "
        "C.to_bytes(L, 'big') keeps the zeros in front, and rstrip(b'\\0') drops those behind.",
    ),
    Step(
        9,
        answers.qm_code,
        partial(cases.decisions, "qm"),
        "Code the bits 000110 in one context, print A, C and L after each, and compare them with "
        "the table in chapter 9. "
        "Each context has its own state and MPS, and they move only if A fell below 0x8000. "
        "If only the last bytes are wrong, look at the ending. Its zeros are filled in on the "
        "right: value << (-L % 8).",
    ),
    Step(
        10,
        answers.gain_loss_filter,
        cases.specked_pages,
        "Write a helper that lists the (context, colour) of the affected pixels: (x, y), and each "
        "(x - dx, y - dy) inside the page. Call it, flip the pixel, call it again, and flip back "
        "if the gain does not pay. A context that is not in the counts has [0, 0]. The loss "
        "looks only at the input. After a flip, update the compression counts (rule 5). "
        "For speed, skip a pixel whose loss is infinite, and never copy or count the page for it.",
        answers.settles_a_tie_otherwise,
    ),
    Step(
        11,
        answers.may_flip,
        cases.flips,
        "Condition 1 reads only the working page, with p = 1 for paper. Condition 2 reads only "
        "the original. Condition 3 is two loops over 3x3 places, one inside the other: take the "
        "colour from the original, and look for it in the working page with (x, y) flipped.",
    ),
)

DECODER = Step(
    9,
    answers.qm_decode,
    cases.codes,
    "Start D as the first 16 bits of the code. Split A exactly as your coder does. If D is below "
    "the size of the lower part, the bit is that part's owner. Otherwise take that size from D. "
    "Each doubling brings in the next bit of the code, highest first, and 0 after its end.",
)
"""The optional step. It counts only if it is asked for."""

BY_NAME = {step.name: step for step in (*STEPS, DECODER)}

_BUILT_ON = {2: 1, 3: 2, 5: 2, 7: 6, 9: 8, 10: 2, 11: 10, 14: 10, 15: 1, 16: 13}
"""For each step that builds on an earlier one, the number of that one."""


def chosen_steps(text: str) -> list[Step]:
    """The steps that a list of numbers and ranges names, in their order.

    >>> [step.number for step in chosen_steps("12, 1-3,2")]
    [1, 2, 3, 12]
    """
    numbers: set[int] = set()
    for part in text.split(","):
        found = re.fullmatch(r"\s*(\d{1,9})\s*(?:[-\N{EN DASH}]\s*(\d{1,9})\s*)?", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        remedy = f"use numbers from 1 to {len(BY_NAME)}, as in 1,2,10-14"
        require(1 <= first <= last <= len(BY_NAME), f"{part[:20]!r} names no steps; {remedy}")
        numbers.update(range(first, last + 1))
    return [step for step in BY_NAME.values() if step.number in numbers]


def in_words(steps: Iterable[Step]) -> str:
    """The steps as a sentence names them: "step 1", or "steps 1, 2 and 10"."""
    *others, last = sorted({step.number for step in steps})
    return f"steps {', '.join(map(str, others))} and {last}" if others else f"step {last}"
