"""The tiny cases catch each wrong shortcut of a version that takes 64 pixels at a time."""

import pytest

from tests.foreign.planted.__main__ import SUITE, build, first_failure, mistakes

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def program(tool, tmp_path_factory):
    tool.require("sh", "cc", "patch")
    return build("words", tmp_path_factory.mktemp("words"))


def test_the_shortcuts_are_right_without_a_mistake(program):
    assert first_failure(str(program), SUITE.only(["*/tiny-*"]).cases) is None


def test_every_mistake_is_caught_in_each_of_its_operations(program):
    def is_caught(number, operations):
        cases = sorted(SUITE.only(operations, quick=True).cases, key=lambda case: not case.tiny)
        return first_failure(f"env MISTAKE={number} {program}", cases)

    assert [row for row in mistakes("words") if not is_caught(*row[:2])] == []
