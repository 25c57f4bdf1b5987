"""Artifex's jbig2dec passes the suite, but for the listed cases."""

from tests.foreign.test_foreign import HERE, verdicts


def test_jbig2dec(tool, tmp_path):
    tool.require("sh", "jbig2dec")
    known = HERE / "jbig2dec_known_failures.txt"
    options = "--known-failures", known, "--only", "decode-jbig2"
    found = verdicts(tmp_path, ["sh", HERE / "jbig2dec.sh"], *options)
    listed = {line for line in known.read_text().splitlines() if line.startswith("decode")}
    assert {name for name, verdict in found.items() if verdict == "known failure"} == listed
    assert list(found.values()).count("passed") > 70
