"""The mistakes of array code are caught in every operation, and right array code passes."""

import time

import inkspec
import numpy as np
import PIL.Image
import pytest

from reference.tools.conformance.checking import check

pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")

ON_IMAGES = [
    "apply/width-9",
    "train/tie",
    "costs/same-size",
    "coplanar/grey-width-7",
    "binarize/otsu-extremes",
    "counts/width-9",
    "context/width-9",
    "glf/width-9",
    "guarded-glf/width-9",
    "code/default",
    "uncode/default",
    "encode/width-9",
    "encode-jbig2/width-9",
]
ON_OTHERS = ["decode/width-9", "decode-jbig2/width-9", "convert/colour"]


@pytest.fixture
def run(tmp_path):
    """Check our own function on some cases, called through `wrapper(call, *inputs)`."""

    def run(only, wrapper, images_as=np.asarray, strict=False):
        name = only.partition("/")[0].replace("-", "_")

        def function(*inputs, **options):
            return wrapper(lambda *values: getattr(inkspec, name)(*values, **options), *inputs)

        return check(
            **{name: function}, only=only, images_as=images_as, out=tmp_path, strict=strict
        )

    return run


def each_array(change, value):
    if isinstance(value, list | tuple):
        return [each_array(change, item) for item in value]
    return change(value) if isinstance(value, np.ndarray) else value


def reading(change):
    return lambda call, *inputs: call(*each_array(change, inputs))


def scribbling(call, *inputs):
    result = call(*inputs)
    each_array(lambda array: array.fill(7), inputs)
    return result


def from_the_start_of_the_buffer(array):
    if not (array.flags.c_contiguous and isinstance(array.base, np.ndarray)):
        return array
    return array.base.ravel()[: array.size].reshape(array.shape)


in_memory_order = reading(lambda array: array.ravel("A").reshape(array.shape))


@pytest.mark.slow
@pytest.mark.parametrize("only", ON_IMAGES)
def test_each_operation_meets_each_mistake(run, only):
    assert run(only, lambda call, *inputs: call(*inputs)).conforms
    with pytest.raises(AssertionError, match="changed its input"):
        run(only, scribbling)
    if only != "train/tie":  # One row is the same in either order.
        with pytest.raises(AssertionError, match="in Fortran order; the first call was right"):
            run(only, in_memory_order)


@pytest.mark.parametrize(
    ("change", "when"),
    [
        (lambda a: a if a.strides[1] == 1 or a.flags.f_contiguous else a[::-1], "strided"),
        (lambda a: a if a.flags.forc or a.strides[1] != 1 else a[::-1], "cut out of a larger"),
        (from_the_start_of_the_buffer, "3 items into its buffer"),
        (lambda a: a[::-1] if a.strides[0] < 0 else a, "negative strides"),
    ],
)
def test_each_layout_is_tried(run, change, when):
    with pytest.raises(AssertionError, match=when):
        run("encode/width-9", reading(change))


def test_a_large_case_gets_another_layout_too(run):
    flipped = reading(lambda array: array[::-1] if isinstance(array.base, np.ndarray) else array)
    with pytest.raises(AssertionError, match="the first call was right"):
        run("coplanar/big-touchy", flipped)


def test_a_converter_that_asks_for_c_order_gets_it(run):
    assert run("glf/width-9", in_memory_order, np.ascontiguousarray).conforms


@pytest.mark.parametrize(
    "images_as",
    [None, PIL.Image.fromarray, lambda i: np.asarray(i) > 0, lambda i: np.array(i, np.int64)],
)
def test_other_forms_of_image_pass(run, images_as):
    assert run("glf/width-9", lambda call, page: call(page), images_as).conforms


def test_a_bitmap_must_come_back_unchanged_too(run):
    with pytest.raises(AssertionError, match="changed its input"):
        run("glf/width-9", lambda call, page: (call(page), page.flip(0, 0))[0], None)


@pytest.mark.parametrize("only", ["glf/width-9", "uncode/default", *ON_OTHERS])
def test_a_result_in_a_buffer_that_is_used_again_is_caught(run, only):
    buffers = {}

    def reusing(call, *inputs):
        result = np.asarray(call(*inputs))
        buffers.setdefault(result.shape, result)[...] = result
        return buffers[result.shape]

    with pytest.raises(AssertionError, match="the next call changed the result"):
        run(only, reusing)


def test_only_a_strict_check_asks_for_safety_from_threads(run):
    callers = []

    def through_a_global(call, page):
        callers.append(page)
        time.sleep(0.01)
        result = call(page) if len(callers) == 1 else None
        callers.pop()
        return result

    assert run("glf/width-9", through_a_global).conforms
    with pytest.raises(AssertionError, match="while another thread called it too"):
        run("glf/width-9", through_a_global, strict=True)


def test_a_strict_check_notices_a_changed_setting(run):
    with np.errstate(all="warn"), pytest.raises(AssertionError, match="NumPy's handling of errors"):
        run("glf/blank", lambda call, page: (np.seterr(all="ignore"), page)[1], strict=True)


def test_a_cache_by_the_arrays_identity_is_caught(run):
    cache = {}
    with pytest.raises(AssertionError, match="after a call with other inputs"):
        run("glf/width-9", lambda call, page: cache.setdefault(id(page), (page, call(page)))[1])


@pytest.mark.parametrize("name", ["train", "costs"])
@pytest.mark.parametrize("kind", ["", "grey-"])
@pytest.mark.parametrize(
    ("shape", "join"), [("size", np.vstack), ("width", np.vstack), ("height", np.hstack)]
)
def test_pairs_joined_into_one_image_are_caught(run, name, kind, shape, join):
    with pytest.raises(AssertionError, match=r"found +(line|f\()"):
        run(f"{name}/{kind}same-{shape}", lambda call, *lists: call(*map(join, lists)))
