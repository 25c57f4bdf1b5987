"""A definition that is given the wrong kind of argument says what to pass."""

from functools import partial

import pytest

from reference.baselines import morphology, periodic, smoothing, thresholds
from reference.context.gain_loss import gain_loss_filter
from reference.context.guarded import guarded_gain_loss_filter
from reference.context.simple import context_filter
from reference.context.statistics import FILTERING_TEMPLATE, count_contexts
from reference.context.strokes import has_thin_strokes
from reference.context.topology import marks_and_holes
from reference.coplanar import coplanar_filter
from reference.errors import InputError
from reference.fast.engine import FAST
from reference.image import Bitmap, Graymap, as_graymap

PAGE = Bitmap.from_picture("##..# ##... ...#.")
ON_BITMAPS = [
    context_filter,
    gain_loss_filter,
    FAST.gain_loss_filter,
    guarded_gain_loss_filter,
    partial(count_contexts, template=FILTERING_TEMPLATE),
    has_thin_strokes,
    marks_and_holes,
    smoothing.rank_operator,
    smoothing.remove_isolated,
    periodic.find_periods,
    periodic.extract_text,
    partial(morphology.opening, element=morphology.grid(2, 1)),
    partial(morphology.closing, element=morphology.grid(2, 1)),
]
ON_GRAYMAPS = [
    coplanar_filter,
    FAST.coplanar_filter,
    smoothing.gaussian,
    thresholds.fixed,
    thresholds.otsu_threshold,
    thresholds.entropy_threshold,
    thresholds.niblack,
    thresholds.sauvola,
]


@pytest.mark.parametrize("function", [*ON_BITMAPS, *ON_GRAYMAPS, smoothing.median])
@pytest.mark.parametrize("wrong", ["scan.png", [[0, 1]], None])
def test_what_is_no_image_is_refused(function, wrong):
    with pytest.raises(InputError, match="takes a Bitmap or a Graymap"):
        function(wrong)


@pytest.mark.parametrize("function", ON_BITMAPS)
def test_grey_is_refused_where_bilevel_is_needed(function):
    with pytest.raises(InputError, match="binarize"):
        function(Graymap([[0, 100, 255]]))


@pytest.mark.parametrize("function", ON_BITMAPS + ON_GRAYMAPS)
def test_black_and_white_is_one_picture_in_either_kind(function):
    """Clause 1.4."""
    assert function(as_graymap(PAGE)) == function(PAGE)
