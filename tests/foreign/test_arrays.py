"""The array version passes the suite."""

import inkspec
import numpy as np
import pytest

from reference.tools.conformance.suite import load_suite
from tests.foreign.arrays import OPERATIONS


@pytest.mark.slow
@pytest.mark.parametrize("name", OPERATIONS)
def test_the_right_version_passes_a_sample_of_the_small_cases(name, tmp_path):
    """It leaves out the windows of 25 pixels, whose tables take seconds."""
    cases = load_suite().only([name]).cases
    ids = [case.id for case in cases if not case.large and "25-" not in case.id][::5]
    function = {name: OPERATIONS[name]}
    report = inkspec.check(**function, images_as=np.asarray, only=ids, strict=True, out=tmp_path)
    assert report.conforms
