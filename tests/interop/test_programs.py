"""The `tool` fixture skips for a missing program and for an impostor, but not for the real one."""

import os

import pytest

from tests.helpers.programs import PROGRAMS, Tool, write_impostors

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the impostors are shell scripts")


def test_every_program_is_told_from_its_absence_and_from_an_impostor(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(pytest.skip.Exception, match="convert is not installed"):
        Tool()("convert")
    write_impostors(tmp_path)
    for name in PROGRAMS:
        with pytest.raises(pytest.skip.Exception, match=f"is not the {name} that"):
            Tool()(name)


def test_the_real_program_is_run_unless_it_lacks_a_feature(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "tiffcp").write_text('#!/bin/sh\necho LIBTIFF with lzw "$@"\n')
    (tmp_path / "tiffcp").chmod(0o755)
    try:
        assert Tool()("tiffcp", 1) == b"LIBTIFF with lzw 1\n"
        assert Tool().path("tiffcp", offering="lzw") == str(tmp_path / "tiffcp")
    except pytest.skip.Exception as skip:
        pytest.fail(str(skip))
    with pytest.raises(pytest.skip.Exception, match="built without lerc"):
        Tool().path("tiffcp", offering="lerc")
