"""Boolean filters."""

import re
from dataclasses import dataclass
from functools import partial

from reference.boolean import expression, filtering, hasse
from reference.boolean.filtering import LEVELS, BooleanFilter
from reference.boolean.function import MAX_LISTED_VARIABLES, BooleanFunction, check_arity
from reference.boolean.stack import weighted_order_statistic
from reference.errors import require
from reference.fast.repeats import reach_of, without_repeats
from reference.image import Image
from reference.tools.explain.boolean import explain_filter
from reference.tools.operations.images import AN_IMAGE
from reference.tools.operations.job import Job
from reference.tools.operations.kinds import FILTER, IMAGE, SUM
from reference.tools.operations.operation import Input, Operation, Places, Stories
from reference.tools.operations.options import option
from reference.tools.operations.signed_sum import SignedSum
from reference.tools.operations.training import WINDOW_HELP, Costs, Train
from reference.window import Window

_A_FILTER = Input("FILTER", FILTER, "A filter file.")


@dataclass(frozen=True, kw_only=True)
class Apply(Operation[Image]):
    """Filter images with a Boolean filter.

    Example: inkspec apply despeckle.filter noisy.pbm cleaned.png
    """

    name, inputs, output = "apply", (_A_FILTER, AN_IMAGE), IMAGE

    decomposed: bool = option(False, "Filter through the signed sum of stack filters.")

    def run(self, job: Job, chosen: BooleanFilter, image: Image) -> Image:
        is_slow = chosen.grey or self.decomposed or len(chosen.window) > MAX_LISTED_VARIABLES
        if job.definitions or not is_slow:
            return self._filtered(job, chosen, image)
        return without_repeats(partial(self._filtered, job, chosen), image, reach_of(chosen.window))

    def _filtered(self, job: Job, chosen: BooleanFilter, image: Image) -> Image:
        rounds = 1 + len(hasse.decompose(chosen.function)) if self.decomposed else 1
        progress = job.meter(rounds * (len(LEVELS) if chosen.grey else image.height))
        apply = partial(job.version_of(filtering.apply), progress=progress)
        if self.decomposed:
            return hasse.apply_decomposed(chosen, image, apply)
        return apply(chosen, image)

    def explain(self, job: Job, places: Places, chosen: BooleanFilter, image: Image) -> Stories:
        """The window, and the pattern and its verdict at each level.

        Example: inkspec explain apply despeckle.filter noisy.pbm --at 12,7
        """
        return explain_filter(chosen, self.decomposed, image, places)

    def seen_from_a_pixel(self, chosen: BooleanFilter, image: Image) -> Window:
        return chosen.window


@dataclass(frozen=True, kw_only=True)
class Define(Operation[BooleanFilter]):
    """Write a filter from a formula, or a median, rank or weighted order statistic filter.

    Example: inkspec define paper.filter --window 3x1 --function "x1 ~x2 + ~x2 x3 + x1 x3"
    """

    name, inputs, output = "define", (), FILTER

    function: str | None = option(None, 'A sum of products, such as "x1 ~x2 + x3".', "SUM")
    rank: int | None = option(
        None, "Give 1 if the weights of the ones add up to R or more [default: median].", "R"
    )
    weights: str | None = option(None, "A weight for each pixel [default: all 1].", "W,W,...")
    window: str = option("3x3", WINDOW_HELP, "WxH")
    grey: bool = option(False, "Make it a filter for grey images.")

    def check_options(self) -> None:
        one_way = self.function is None or (self.rank is None and self.weights is None)
        require(one_way, "give --function, or --rank and --weights")

    def run(self, job: Job) -> BooleanFilter:
        window = Window.parse(self.window)
        if self.function is None:
            return BooleanFilter(window, self._order_statistic(len(window)), self.grey)
        return BooleanFilter(window, expression.parse(self.function, len(window)), self.grey)

    def _order_statistic(self, arity: int) -> BooleanFunction:
        weights = [1] * arity
        if self.weights is not None:
            is_list = re.fullmatch(r"[0-9]{1,9}(, ?[0-9]{1,9})*", self.weights) is not None
            require(is_list, f"cannot read the weights {self.weights!r}; write them like 1,3,1")
            weights = [int(weight) for weight in self.weights.split(",")]
            require(len(weights) == arity, f"the window has {arity} pixels; give a weight for each")
            require(any(weights), "the weights are all 0; make one positive")
        rank = sum(weights) // 2 + 1 if self.rank is None else self.rank
        return weighted_order_statistic(weights, rank)


@dataclass(frozen=True, kw_only=True)
class Decompose(Operation[SignedSum]):
    """Write a filter as a signed sum of stack filters. If OUT is a .svg, draw its Hasse diagram.

    Example: inkspec decompose despeckle.filter sum.txt
    """

    name, inputs, output = "decompose", (_A_FILTER,), SUM

    def run(self, job: Job, chosen: BooleanFilter) -> SignedSum:
        check_arity(chosen.function.arity, MAX_LISTED_VARIABLES)
        return SignedSum(chosen.function, chosen)


OPERATIONS = Train, Costs, Apply, Define, Decompose
