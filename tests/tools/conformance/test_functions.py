"""`inkspec.check`: the suite on Python functions."""

import functools
import re
import sys
import threading

import inkspec
import numpy as np
import pytest

from reference.errors import InputError
from reference.tools.conformance.checking import check
from reference.tools.conformance.live.trials import TRIALS
from reference.tools.conformance.suite import load_suite

pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")


@pytest.fixture(autouse=True)
def _failures_stay_out_of_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def verdicts(report):
    return {outcome.case.id: outcome.verdict for outcome in report.outcomes}


def fixed_threshold(image, method="sauvola", threshold=None):
    if method != "fixed" and (threshold is None or method != "sauvola"):
        raise NotImplementedError
    level = 127 if threshold is None else threshold
    if not 0 <= level <= 255:
        raise ValueError("out of range")
    return np.where(image <= level, 0, 255).astype(np.uint8)


def test_a_numpy_function_is_checked_on_what_it_offers():
    only = "binarize/fixed*", "binarize/otsu*"
    found = verdicts(check(binarize=fixed_threshold, images_as=np.asarray, only=only))
    assert {v for name, v in found.items() if "fixed" in name} == {"passed"}
    assert {v for name, v in found.items() if "otsu" in name} == {"not offered"}


@pytest.mark.slow
def test_our_own_functions_pass_and_give_the_commands_report(conformance):
    ours = {name: getattr(inkspec, name) for name in (n.replace("-", "_") for n in TRIALS)}
    # Each case makes several calls, so a ninth of them must do.
    only = [case.id for case in load_suite().only([], quick=True).cases if case.expected][::9]
    found = verdicts(check(**ours, only=[*only, "*/refuse*"], quick=True))
    assert all(v == "passed" or "refuse" in name for name, v in found.items())
    assert found["glf/refuse-grey"] == "not offered"  # Our reader refused it, not the function.
    assert found["decode/refuse-stray-bytes"] == "passed"
    report = check(glf=inkspec.glf, only="glf/width*")
    assert f"{report}\n" == conformance("run", "--only", "glf/width*")[1]


def test_a_traceback_starts_in_the_users_function():
    with pytest.raises(AssertionError) as raised:
        check(glf=lambda page, threshold: 1 / 0, only="glf/blank")
    assert re.findall(r'File "(.*)"', str(raised.value)) == [__file__]


def test_an_option_that_the_function_lacks_is_not_offered():
    report = check(glf=lambda page, threads=2: inkspec.glf(page), quick=True)
    assert "no parameter threshold, and no option is called threads" in str(report)
    for case, verdict, *_ in report.outcomes:
        assert (verdict == "passed") == bool(case.expected and not case.options)


def declines(page, **_):
    raise NotImplementedError


def refuses(page):
    raise ValueError("no")


@pytest.mark.parametrize(
    ("function", "found"),
    [
        (lambda page: page, "FAILED glf/page\n  found    pixel "),
        (lambda page: None, "its type is NoneType; return an image"),
        (lambda page: "page.pbm", "its type is str"),
        (lambda page: np.asarray(page) // 2, "grey levels; return 0 for ink and 255 for paper"),
        (lambda page: np.asarray(page) // 255, "return 0 for ink and 255 for paper"),
        (lambda page: 1 / 0, "crashed with ZeroDivisionError"),
        (lambda page: sys.exit(0), "crashed with SystemExit"),
        (refuses, r'(?s)on valid input.*test_functions.py", line \d+, in refuses'),
        (declines, "No case passed"),
        (lambda: None, "crashed with TypeError"),
        (lambda page: page[1:], "if it needs arrays, pass images_as=numpy.asarray"),
    ],
)
def test_a_bare_call_fails_a_test(function, found):
    with pytest.raises(AssertionError, match=found):
        check(glf=function, only="glf/page")


def broadcasts(page, **_):
    return np.asarray(page) + np.zeros((2, 3, 5))


def without_mq(contexts, bits, coder="qm"):
    return inkspec.code(contexts, bits, coder=["qm"][["qm"].index(coder)])


def without_layers(data):
    if data[1]:
        raise ValueError("progressive files are not supported")
    return inkspec.decode(data)


def ignores_blend(x, z, **options):
    options.pop("blend", None)
    return inkspec.train(x, z, **options)


def refuses_blend(error):
    def train(x, z, **options):
        if options.keys() - {"window", "stack", "reduced", "unseen"}:
            raise error("unknown option")
        return inkspec.train(x, z, **options)

    return train


def takes_blend_and_ignores_it(x, z, blend=False, **options):
    return inkspec.train(x, z, **options)


def blends_in_one_window(x, z, **options):
    if "window" in options:
        raise ValueError("only 3x3")
    return inkspec.train(x, z, **options)


def misspelt(page, threshold=0.3, n_passes=1):
    return inkspec.glf(page, threshold=threshold, passes=n_passes)


def by_position(page, threshold=0.3, passes=1, /):
    return page


def hidden(function):
    """The function, behind a decorator that hides its signature."""
    return lambda *inputs, **options: function(*inputs, **options)


def overwrites_its_file(path):
    image = inkspec.load(path)
    inkspec.save(image, path.with_suffix(".pgm"))
    path.with_suffix(".pgm").replace(path)
    return image


@pytest.mark.parametrize(
    ("functions", "only", "found"),
    [
        ({"guarded_glf": broadcasts}, "guarded-glf/width-7", "could not be broadcast"),
        ({"train": takes_blend_and_ignores_it}, "train/blend-noise", "FAILED train/blend-noise"),
        ({"train": blends_in_one_window}, "train/blend-row", "raised ValueError"),
        ({"train": lambda x, z, blended=False: None}, "train/blend-noise", "rename it"),
        ({"glf": misspelt}, "glf/*passes", "is called passes, and the parameter n_passes"),
        ({"glf": by_position}, "glf/*passes", "the parameter passes is positional only"),
        ({"guarded_glf": hidden(misspelt)}, "guarded-glf/*pass*", "unexpected keyword argument"),
        ({"convert": overwrites_its_file}, "convert/colour", "changed its input"),
        ({"convert": lambda image: image}, "convert/colour", "Path; return an image"),
    ],
)
def test_a_broken_function_beside_a_right_one_is_not_green(functions, only, found):
    with pytest.raises(AssertionError, match=found):
        check(context=inkspec.context, **functions, only=["context/blank", only], quick=True)


BLENDS = ["train/blend-noise", "train/refuse-blend-stack"]


@pytest.mark.parametrize(
    ("functions", "only", "said"),
    [
        ({"decode": without_layers}, ["decode/*progressive-[3f]*"], "raises ValueError on each"),
        ({"code": without_mq}, ["code/mq-one*"], "the later feature mq"),
        ({"train": ignores_blend}, BLENDS, "ignores the option"),
        ({"train": refuses_blend(ValueError)}, BLENDS, "raises ValueError on each"),
        ({"train": refuses_blend(TypeError)}, BLENDS, "refuses the option"),
        ({"train": refuses_blend(KeyError)}, BLENDS, "refuses the option"),
        ({"guarded_glf": declines}, ["guarded-glf/width-7"], "passed no case with valid input"),
    ],
)
def test_an_older_function_is_not_offered_with_a_warning_unless_strict(functions, only, said):
    arguments = {"context": inkspec.context, **functions, "only": ["context/blank", *only]}
    with pytest.warns(inkspec.InkspecWarning) as heard:
        report = check(**arguments)
    assert [w.filename for w in heard if said in str(w.message)] == [__file__]
    found = verdicts(report)
    assert found.pop("context/blank") == "passed"
    assert set(found.values()) == {"not offered"}
    assert "NOT OFFERED" in str(report)
    with pytest.raises(AssertionError, match=r"FAILED|passed no case with valid input"):
        check(**arguments, strict=True)


@pytest.mark.filterwarnings("error:train seems older")
def test_a_function_that_passes_blend_on_is_checked_on_it():
    assert set(verdicts(check(train=hidden(inkspec.train), only=BLENDS)).values()) == {"passed"}


def test_strict_says_so_if_it_cannot_start_a_thread(monkeypatch):
    def start(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", start)
    with pytest.warns(inkspec.InkspecWarning, match="NOT CHECKED safety from threads"):
        report = check(glf=inkspec.glf, only="glf/blank", strict=True)
    assert "NOT CHECKED safety from threads" in str(report)


def test_a_decorators_own_signature_comes_before_that_of_its_function():
    @functools.wraps(misspelt)
    def renames(page, threshold=0.3, passes=1):
        return misspelt(page, threshold, passes)

    @functools.wraps(lambda page: page)
    def adds_passes(page, passes=1, **options):
        return inkspec.glf(page, passes=passes, **options)

    for function in renames, adds_passes:
        found = verdicts(check(glf=function, only=["glf/two-passes", "glf/threshold-0"]))
        assert found["glf/two-passes"] == "passed"
        assert found["glf/threshold-0"] == ("passed" if function is renames else "not offered")


def test_a_wrapped_function_may_be_older_than_a_later_option():
    train = hidden(lambda *pair, window="3x3": inkspec.train(*pair, window=window))
    found = verdicts(check(train=train, only=["train/tie", "train/blend-noise"], strict=True))
    assert found == {"train/tie": "passed", "train/blend-noise": "not offered"}


def test_the_words_of_an_error_decide_nothing():
    def train(x, z, blend=False, **options):
        if blend:
            raise TypeError("unexpected keyword argument 'blend'")
        return inkspec.train(x, z, **options)

    assert "FAILED train/blend-noise" in failure(train=train, only=["train/tie", BLENDS[0]])

    def glf(page, **_):
        raise RuntimeError(f"no Bitmap is {'odd' if page.width % 2 else 'even'}")

    text = failure(glf=glf, only="glf/width-[78]")
    assert (text.count("FAILED"), text.count("  found "), "images_as" in text) == (2, 1, False)


def test_a_wrapped_function_that_lacks_another_option_is_not_taken_for_older():
    train = hidden(lambda x, z, blend=False: inkspec.train(x, z, blend=blend))
    assert "FAILED train/blend-row" in failure(train=train, only="train/blend-row", strict=True)


def test_a_function_that_no_chosen_case_calls_is_named():
    assert "NOT CHECKED code:" in str(check(glf=inkspec.glf, code=refuses, only="glf/blank"))
    report = check(glf=inkspec.glf, context=declines, only=["glf/blank", "context/refuse*"])
    assert "NOT CHECKED context:" in str(report)


@pytest.mark.parametrize("white", [255, 65535])
def test_a_uint16_result_may_have_either_white(white):
    def coplanar(image):
        return np.asarray(inkspec.coplanar(image)).astype(np.uint16) * (white // 255)

    assert check(coplanar=coplanar, only="coplanar/grey-width-7").conforms


def test_counts_that_are_not_pairs_are_explained():
    with pytest.raises(AssertionError, match="a pattern does not have two counts"):
        check(counts=lambda page, **_: {0: 3}, only="counts/width-9")


def failure(**arguments):
    with pytest.raises(AssertionError) as caught:
        check(**arguments)
    return str(caught.value)


def test_failures_with_one_cause_are_described_once():
    def mask(page, **options):
        return np.asarray(inkspec.glf(page, **options)) == 0

    text = failure(glf=mask, quick=True)
    assert text.count("  found ") == text.count("the image is inverted") == 1
    assert text.count("FAILED") > 20
    assert failure(glf=mask, quick=True, fail_fast=True).count("FAILED") == 1


def keeps_the_first_width():
    widths = []

    def glf(page, **options):
        widths.append(page.width)
        return inkspec.glf(page, **options) if page.width == widths[0] else None

    return glf


def test_a_failure_that_may_come_from_earlier_cases_is_said_to():
    text = failure(glf=keeps_the_first_width(), only="glf/width-[78]")
    assert "not tried in a new process" in text


def test_known_failures_are_taken(tmp_path):
    (tmp_path / "known").write_text("glf/page")
    report = check(
        glf=lambda page, **_: page, only=["glf/page", "glf/blank"], known_failures="known"
    )
    assert str(report).endswith("1 passed, 1 known failure")


@pytest.mark.parametrize("functions", [{}, {"gfl": print}, {"glf": 3}])
def test_a_wrong_argument_is_refused(functions):
    with pytest.raises(InputError):
        check(**functions)
