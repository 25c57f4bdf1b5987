"""`inkspec.check`: the suite on Python functions."""

import inkspec
import numpy as np
import pytest

from reference.conformance.checking import check
from reference.conformance.trials import TRIALS
from reference.errors import InputError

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
    only = "binarize/fixed*", "binarize/big-fixed", "binarize/otsu*"
    found = verdicts(check(binarize=fixed_threshold, images_as=np.asarray, only=only))
    assert found["binarize/big-fixed"] == "passed"
    assert {v for name, v in found.items() if "otsu" in name} == {"not offered"}


def test_our_own_functions_pass_and_give_the_commands_report(conformance):
    ours = {name: getattr(inkspec, name) for name in (n.replace("-", "_") for n in TRIALS)}
    found = verdicts(check(**ours, quick=True))
    assert all(v == "passed" or "refuse" in name for name, v in found.items())
    assert found["glf/refuse-grey"] == "not offered"  # Our reader refused it, not the function.
    assert found["decode/refuse-stray-bytes"] == "passed"
    report = check(glf=inkspec.glf, only="glf/width*")
    assert f"{report}\n" == conformance("run", "--only", "glf/width*")[1]


def test_an_option_that_the_function_lacks_is_not_offered():
    report = check(glf=lambda page: inkspec.glf(page), quick=True)
    for case, verdict, *_ in report.outcomes:
        assert (verdict == "passed") == bool(case.expected and not case.options)


def refuses(page):
    raise ValueError("no")


@pytest.mark.parametrize(
    ("function", "found"),
    [
        (lambda page: page, "FAILED glf/page\n  found    pixel "),
        (lambda page: None, "it is a NoneType; return an image"),
        (lambda page: "page.pbm", "it is a str"),
        (lambda page: 1 / 0, "crashed with ZeroDivisionError"),
        (refuses, "exit status 2 on valid input"),
        (lambda: None, "No case passed"),
    ],
)
def test_a_bare_call_fails_a_test(function, found):
    with pytest.raises(AssertionError, match=found):
        check(glf=function, only="glf/page")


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
