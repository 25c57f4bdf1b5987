"""The arguments for progress, and for the step that a twin replaces."""

import pickle
from fractions import Fraction
from functools import partial

import pytest

from reference import coplanar
from reference.boolean import design, filtering, hasse
from reference.boolean.stack import median
from reference.coding import jbig, progressive
from reference.context import gain_loss, guarded, simple
from reference.fast.engine import FAST
from reference.image import Bitmap, Graymap
from reference.tools.conformance.suite import load_suite
from reference.window import Window

PAGE, GREY = Bitmap.from_picture("#.##. .###. #...#"), Graymap([[9, 5, 7, 8]])
LINE = Window.rectangle(3, 1)
MEDIAN = filtering.BooleanFilter(LINE, median(3))
GREY_MEDIAN = filtering.BooleanFilter(LINE, median(3), grey=True)


def recording(step, log):
    def stand_in(*arguments):
        log.append(arguments)
        return step(*arguments)

    return stand_in


@pytest.mark.parametrize(
    ("definition", "arguments", "step", "given", "steps"),
    [
        (simple.context_filter, (PAGE, 0.1), simple.filter_once, (PAGE, Fraction(1, 10)), 6),
        (gain_loss.gain_loss_filter, (PAGE, 0.3, 2), gain_loss.filter_once, (PAGE, 0.3), 6),
        (guarded.guarded_gain_loss_filter, (PAGE, 1, 3), guarded.filter_once, (PAGE, PAGE, 1), 9),
        (coplanar.coplanar_filter, (GREY, LINE, 5, 2), coplanar.filter_once, (GREY, LINE, 5), 2),
        (filtering.apply, (MEDIAN, PAGE), filtering.filter_bilevel, (median(3), LINE, PAGE), 3),
        (design.count_pairs, ([(GREY, GREY)], LINE), design.count_grey, (GREY, GREY, LINE), 255),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_progress_and_a_step_go_by_position_or_by_name(definition, arguments, step, given, steps):
    plain, ticks, log = definition(*arguments), [], []
    progress, stand_in = partial(ticks.append, 1), recording(step, log)
    assert definition(*arguments, progress) == plain
    assert len(ticks) == steps
    assert definition(*arguments, progress, stand_in) == plain
    assert log[0] == (*given, progress)
    calls = len(log)
    assert definition(*arguments, **{step.__name__: stand_in}) == plain
    assert (len(log), len(ticks)) == (2 * calls, 2 * steps)
    assert definition(*arguments, None, None) == plain


def test_none_means_the_definitions_own_step():
    data = jbig.encode(PAGE, encode_row=None)
    assert jbig.decode(data, decode_row=None, decode_layer_row=None) == PAGE
    assert hasse.apply_decomposed(MEDIAN, PAGE, None) == filtering.apply(MEDIAN, PAGE)


def test_the_definitions_own_pass_may_be_named_beside_a_variation():
    row, west = Bitmap.from_picture("###########..."), Window.parse("x..")
    result = simple.context_filter(row, filter_once=simple.filter_once, filtering_template=west)
    assert str(result) == "############.."


def test_a_stand_in_serves_only_the_call_that_it_was_given_to():
    def nested(page, threshold, progress):
        return gain_loss.gain_loss_filter(page, threshold) ^ page

    assert gain_loss.gain_loss_filter(PAGE, filter_once=nested) == nested(PAGE, 0.3, None)


def test_the_decomposition_goes_through_the_given_apply():
    log = []
    result = hasse.apply_decomposed(GREY_MEDIAN, GREY, recording(FAST.apply, log))
    assert (result, log[-1]) == (Graymap([[9, 7, 7, 8]]), (GREY_MEDIAN, GREY))


def test_the_row_functions_of_jbig_see_every_row_and_progress_only_the_pages():
    rows = []
    jbig.encode(PAGE, encode_row=recording(jbig.encode_row, rows))
    assert [y for *_, y in rows] == [0, 1, 2]
    suite, lowest, higher, ticks = load_suite(), [], [], []
    case = next(c for c in suite.only(["decode/progressive-*"]).cases if "1x1" not in c.id)
    page = jbig.decode(
        case.paths(suite.folder)[0].read_bytes(),
        partial(ticks.append, 1),
        recording(jbig.decode_row, lowest),
        recording(progressive.decode_layer_row, higher),
    )
    assert lowest and higher[-1][1].y + 1 == page.height == len(ticks)


def test_a_guarded_pass_flips_no_spared_pixel():
    page = Bitmap.from_picture("." * 12 + "#" + "." * 19 + f" {'#' * 32}" * 3)
    flips = page ^ guarded.filter_once(page, page, 1000)
    assert flips.pixel(12, 0)
    assert not (page ^ guarded.filter_once(page, page, 1000, spared=flips)).pixel(12, 0)


def test_a_definition_with_its_twin_can_go_to_another_process():
    assert pickle.loads(pickle.dumps(FAST.encode))(PAGE) == jbig.encode(PAGE)


def test_level_patterns_repeat_the_edges():
    assert list(filtering.level_patterns(GREY, 8, LINE)) == [(0b110, 0b100, 0b001, 0b011)]
