"""Traces agree with hand-worked steps, with the operations' results, and with the C version."""

import errno
import subprocess
import sys
from math import log2
from pathlib import Path
from types import SimpleNamespace

import inkspec as library
import pytest

from reference.formats.images import parse_page
from reference.image import Bitmap
from reference.tools.cli.main import main
from reference.tools.conformance.suite import load_suite
from tests.scripts.traces import COMMANDS, FOLDER
from tests.tools.cli.conftest import inkspec
from tests.tools.cli.samples import PAGE, SCAN, image

__all__ = ["inkspec"]

SUITE = load_suite()


def steps(text):
    names, *lines = (line.split("\t") for line in text.splitlines())
    return [dict(zip(names, line, strict=True)) for line in lines]


def place(step):
    return int(step["x"]), int(step["y"])


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize("first", [[], ["--definitions"]], ids=["twins", "definitions"])
def test_the_committed_traces_are_current(name, first, monkeypatch, capsysbinary):
    monkeypatch.chdir(FOLDER)
    assert main([*first, "trace", *COMMANDS[name].split()]) == 0
    assert capsysbinary.readouterr().out == Path(f"{name}.tsv").read_bytes()
    assert f"{name}.tsv\ttrace {COMMANDS[name]}\n".encode() in Path("index.tsv").read_bytes()


def test_steps_worked_by_hand():
    def first(name):
        return (FOLDER / f"{name}.tsv").read_text(encoding="ascii").splitlines()[1].split("\t")

    # A 0 in a fresh context takes half of 2^32, or 0x10000 less the LSZ of state 0.
    assert first("code-counting")[4:] == ["1", "0", "80000000", "00000000"]
    assert first("code-qm")[4:] == ["0", "0", f"{0x10000 - 0x5A1D:X}", "0000"]
    # In the MQ coder the parts trade places, so the MPS gets Qe, which is then doubled once.
    assert first("code-mq")[4:] == ["1", "0", f"{2 * 0x5601:X}", "00000000", "11"]
    # The bump on the bar is one of ten pixels that have only the bar in view.
    assert first("context") == ["7", "1", "1", str(0b11111111), "9", "1"]
    assert first("glf")[:5] == ["1", "7", "1", "1", f"{-log2(9 / 10):.4f}"]
    # Clause 4.3: g is 001, 100, 101 and 111, and S is x1 + x3.
    assert first("decompose") == ["1", "+", "4", "6", "4,1"]


@pytest.mark.parametrize(
    "line",
    [
        "context --threshold 0.4",
        "denoise --added 0.2",
        "glf --threshold 2 --passes 2",
        "guarded-glf",
    ],
)
def test_the_flips_of_a_trace_make_the_result(inkspec, line):
    name, _, options = line.partition(" ")
    inkspec(f"{name} page.png out.pbm {options}")
    page, flips = PAGE.copy(), steps(inkspec(f"trace {name} page.png {options}"))
    for flip in flips:
        assert int(flip["colour"]) == page.pixel(*place(flip))
        page.flip(*place(flip))
    assert flips and page == image("out.pbm")


def test_the_estimates_of_a_trace_make_the_result(inkspec):
    pixels = steps(inkspec("trace coplanar scan.pgm --passes 2 --iterations 2"))
    result = library.coplanar(SCAN, passes=2, iterations=2)
    assert bytes(int(s["result"]) for s in pixels if s["pass"] == "2") == b"".join(result.rows)
    assert bytes(int(s["level"]) for s in pixels if s["pass"] == "1") == b"".join(SCAN.rows)


@pytest.mark.parametrize(
    "there, back, file",
    [
        ("encode page.png --typical-prediction --stripe 7", "decode", "x.jbg"),
        ("encode-jbig2 page.png --typical-prediction --template 2", "decode-jbig2", "x.jb2"),
        *(
            (f"code page.png page.png --coder {c}", f"uncode page.png --coder {c}", "x")
            for c in ("qm", "mq", "counting")
        ),
    ],
)
def test_a_decoder_follows_its_encoder(inkspec, there, back, file):
    inkspec(there, file)
    encoded, decoded = steps(inkspec(f"trace {there}")), steps(inkspec(f"trace {back} {file}"))
    shared = encoded[0].keys() & decoded[0].keys()
    assert len(shared) == 7 and len(encoded) == len(decoded)
    assert all(one[name] == other[name] for one, other in zip(encoded, decoded) for name in shared)
    assert all(int(s["bit"]) == PAGE.pixel(*place(s)) for s in encoded if s["x"] != "-")


def test_each_layer_of_a_progressive_file_is_traced(inkspec):
    cases = (c for c in SUITE.cases if c.feature == "progressive" and c.expected and c.is_quick)
    paths = (case.paths(SUITE.folder)[0] for case in cases)
    path = next(path for path in paths if path.read_bytes()[1] > 1)  # It has over two layers.
    decisions, page = steps(inkspec("trace decode", path)), parse_page(path.read_bytes()).image
    last = path.read_bytes()[1]
    assert [*dict.fromkeys(int(s["layer"]) for s in decisions)] == [*range(last + 1)]
    pixels = [s for s in decisions if s["x"] != "-" and int(s["layer"]) == last]
    assert pixels and all(int(s["bit"]) == page.pixel(*place(s)) for s in pixels)


@pytest.mark.parametrize(
    "line",
    [
        "glf page.png --threshold 2 --passes 2",
        "context page.png --threshold 0.5",
        "coplanar scan.pgm --passes 2 --iterations 1",
        "code page.png page.png",
        "encode page.png --typical-prediction --stripe 3",
        "encode-jbig2 page.png",
        "decode x.jbg",
    ],
)
def test_rows_cut_the_trace_and_change_nothing(inkspec, line):
    inkspec("encode page.png x.jbg --typical-prediction")
    wanted = [step for step in steps(inkspec(f"trace {line}")) if 5 <= int(step["y"]) <= 9]
    assert wanted and steps(inkspec(f"trace {line} --rows 5-9")) == wanted


@pytest.mark.parametrize(
    "line, cause",
    [
        ("glf page.png --rows 40", "inkspec: page.png: there is no row 40; the last is --rows 39"),
        ("glf page.png --rows 9-5", "cannot read --rows"),
        ("code scan.pgm page.png", "inkspec: scan.pgm and page.png: the sizes differ"),
        ("decode page.png", "inkspec: page.png: this is not a JBIG file"),
        ("apply page.png", "No such command"),
    ],
)
def test_refusals(inkspec, line, cause):
    assert cause in inkspec(f"trace {line}", status=2)


def test_a_region_has_rows_below_its_page(inkspec):
    Path("in.jb2").write_bytes((SUITE.folder / "inputs/larger-than-page.jb2").read_bytes())
    last = steps(inkspec("trace decode-jbig2 in.jb2"))[-1]
    assert int(last["y"]) >= library.load("in.jb2").height
    assert steps(inkspec(f"trace decode-jbig2 in.jb2 --rows {last['y']}"))[-1] == last


def test_a_lone_file_is_not_taken_for_the_output(inkspec):
    assert "1 inputs do not fit" in inkspec("explain train page.png --at 1,1", status=2)


def test_a_full_disk_is_blamed_on_the_output(inkspec, monkeypatch):
    def write(data):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys, "stdout", SimpleNamespace(buffer=SimpleNamespace(write=write)))
    assert "inkspec: standard output: no space left" in inkspec("trace glf page.png", status=2)


@pytest.mark.posix
def test_a_reader_may_stop_early(tmp_path):
    library.save(Bitmap(2000, [0] * 2000), tmp_path / "blank.pbm")
    command = [sys.executable, "-m", "reference", "trace", "encode", tmp_path / "blank.pbm"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"x\ty\t")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
