"""A user's page that the reference refuses, as `denoise` does dither, must be refused by all."""

import inkspec
import pytest

from reference.image import Bitmap

DITHER = Bitmap.from_picture(" ".join(["#..#..#..#..", *["." * 12] * 2] * 3))


@pytest.mark.parametrize(("refusal", "tally"), [("exit 2", "1 passed"), (":", "1 failed")])
def test_a_program_must_refuse_it_too(conformance, tmp_path, refusal, tally):
    inkspec.save(DITHER, tmp_path / "dither.pbm")
    script = f'case "$2" in *noisy.pbm) {refusal};; esac; cp "$2" "$3"'
    arguments = "run", "--scan", tmp_path / "dither.pbm", "--only", "denoise/scan"
    assert f"in all     {tally}" in conformance(*arguments, script=script)[1]


def test_a_function_must_refuse_it_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    inkspec.check(denoise=inkspec.denoise, only="denoise/refuse-*")
    inkspec.check(denoise=inkspec.denoise, scan=DITHER)
    with pytest.raises(AssertionError, match="must be refused"):
        inkspec.check(denoise=lambda page, added=0.1, erased=None: page, scan=DITHER)
