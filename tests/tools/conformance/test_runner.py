"""The runner, against programs that misbehave in each way that it must notice."""

import json
import os
import shlex
import subprocess
import sys
from hashlib import sha256
from xml.etree import ElementTree

import pytest
from PIL import Image as Pillow

from reference.formats.images import read_page, write_page
from reference.formats.netpbm import read_netpbm
from reference.formats.page import Page
from reference.tools.cli.main import main
from reference.tools.conformance.comparison import first_difference
from reference.tools.conformance.implementations import split_command
from reference.tools.conformance.places import rows_to_trace
from reference.tools.conformance.suite import load_suite

INKSPEC = f'"{sys.executable}" -m reference'
SUITE = load_suite()


def test_our_own_command_line_passes_as_another_program(conformance):
    status, text = conformance(
        "run", "--impl", INKSPEC, "--jobs", 2, "--only", "??code/page", "--only", "glf/refuse-grey"
    )
    assert (status, text.splitlines()[-1]) == (0, "in all     3 passed")


@pytest.mark.parametrize(
    ("case", "script", "found"),
    [
        ("glf/blank", "kill -SEGV $$", "crashed with signal 11"),
        ("glf/blank", "sleep 60", "timed out"),
        ("glf/blank", "true", "no output"),
        ("glf/blank", 'cp "$2" "$3"; exit 1', "exit status 1"),
        ("glf/blank", "exit 2", "exit status 2 on valid input"),
        ("glf/blank", ': > "$3"', "cannot be read"),
        ("glf/blank", 'echo P1 1 1 0 > "$3"', "the size is 1x1"),
        ("glf/blank", 'mv "$2" "$3"', "changed or removed its input"),
        ("code/qm-one-0", "true", "no output"),
        ("glf/refuse-grey", "kill -ABRT $$", "crashed"),
        ("glf/refuse-grey", "exit 1", "must be refused"),
        ("glf/refuse-grey", 'cp "$2" "$3"', "must be refused"),
        ("glf/refuse-grey", ': > "$3"; exit 2', "left an output"),
    ],
)
def test_misbehaviour_never_passes(conformance, case, script, found):
    timeout = 0.3 if "sleep" in script else 30
    status, text = conformance("run", "--only", case, "--timeout", timeout, script=script)
    assert status == 1
    assert found in text


def test_a_run_in_which_nothing_is_tested_fails(conformance, tmp_path):
    status, text = conformance(
        "run", "--only", "glf/page", "--junit", tmp_path / "j", script="exit 3"
    )
    assert status == 1
    assert "1 not offered" in text
    assert ElementTree.parse(tmp_path / "j").getroot().get("failures") == "1"
    assert conformance("run", "--only", "nothing*")[0] == 2
    assert conformance("run", "--impl", "./no-such-program")[0] == 2


def test_a_run_of_refusals_alone_says_so(conformance):
    assert "Only refusals" in conformance("run", "--only", "glf/refuse*", script="exit 2")[1]


def test_refusals_alone_do_not_conform_where_valid_cases_were_declined(conformance):
    script = 'case "$2" in *.pgm) exit 2;; esac; exit 3'
    status, text = conformance("run", "--only", "glf/*e-grey", "--only", "glf/page", script=script)
    assert (status, "Only refusals" in text) == (1, True)


def test_every_report_says_what_was_not_offered_and_why(conformance, tmp_path):
    reports = "--json", tmp_path / "r.json", "--junit", tmp_path / "r.xml"
    script = "echo no coder here; exit 3"
    text = conformance("run", "--quick", "--only", "code/mq*", *reports, script=script)[1]
    assert " more, all with --coder mq: exit status 3 (no coder here)\n" in text
    for name in "r.json", "r.xml":
        assert "exit status 3 (no coder here)" in (tmp_path / name).read_text()


def test_junit_has_each_time_and_each_reason_as_text(conformance, tmp_path):
    cases = "--only", "glf/blank", "--only", "glf/page"
    conformance("run", *cases, "--junit", tmp_path / "j", script='sleep 0.01; cp "$2" "$3"')
    report = ElementTree.parse(tmp_path / "j")
    assert [float(test.get("time")) >= 0.01 for test in report.iter("testcase")] == [True, True]
    assert report.find("*/failure").text.startswith("failed: pixel 7,3 is ink, not paper")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_run_can_stop_at_its_first_failure(conformance, jobs):
    status, text = conformance("run", "-x", "--jobs", jobs, "--only", "glf", script="exit 1")
    assert (status, text.count("FAILED")) == (1, 1)
    assert text.endswith("in all     1 failed\nThe run stopped at its first failure.\n")


def test_a_program_that_fails_only_at_times_is_said_to(conformance, tmp_path):
    script = f'mkdir {tmp_path / "once"} && exit 1; cp "$2" "$3"'
    assert "it passes alone" in conformance("run", "--only", "glf/[bs][lo]*", script=script)[1]


def test_a_failure_shows_how_to_look_into_it(conformance, tmp_path, capsys, tool):
    tool.require("sh")
    status, text = conformance("run", "--only", "glf/page", script='cp "$2" "$3"')
    fields = dict(line.split(maxsplit=1) for line in text.splitlines() if line)
    assert (status, fields["clause"]) == (1, "7.6 of docs/spec.md")
    output, expected = tmp_path / "failures/glf/page/out.pbm", fields["expected"]
    output.unlink()
    subprocess.run(fields["repeat"], shell=True, check=True)
    wrong = (read_page(output).image ^ read_page(tmp_path / expected).image).pixel_rows()
    x, y = next((row.index(1), y) for y, row in enumerate(wrong) if any(row))
    assert fields["found"].startswith(f"pixel {x},{y} ")
    picture = Pillow.open(fields["picture"].split()[0]).convert("RGB")
    zoom = picture.width // len(wrong[0])
    assert len(set(picture.getpixel((x * zoom, y * zoom)))) > 1
    assert main(shlex.split(fields["explain"])[1:]) == 0
    assert "Yes: flip." in capsys.readouterr().out
    assert main(shlex.split(fields["trace"])[1:]) == 0
    assert f"\n1\t{x}\t{y}\t" in capsys.readouterr().out


@pytest.mark.parametrize(
    "case, change, lines",
    [
        ("code/counting-many-contexts", "--coder qm", {"explain", "trace"}),
        ("train/noise", "--stack", {"explain"}),
    ],
)
def test_a_wrong_code_or_filter_is_traced_to_a_pixel(conformance, case, change, lines):
    _, text = conformance("run", "--only", case, script=f'{INKSPEC} "$1" "$2" "$3" "$4" {change}')
    fields = dict(line.split(maxsplit=1) for line in text.splitlines() if line)
    assert fields.keys() & {"explain", "trace"} == lines
    assert all(main(shlex.split(fields[line])[1:]) == 0 for line in lines)


@pytest.mark.parametrize(
    "name, rows",
    [
        ("context/page", "9"),
        ("glf/page", "0-9"),
        ("uncode/qm-t82*", "0-9"),
        ("guarded-glf/page", None),
    ],
)
def test_a_trace_starts_at_the_top_where_state_carries_over(name, rows):
    assert rows_to_trace(load_suite().only([name]).cases[0], 9) == rows


def test_a_pattern_of_the_second_training_pair_is_explained(conformance):
    script = f'{INKSPEC} "$1" "$2" "$3" "$6" --window 5x3'
    _, text = conformance("run", "--only", "train/same-height", script=script)
    fields = dict(line.split(maxsplit=1) for line in text.splitlines() if line)
    words, inputs = shlex.split(fields["explain"]), shlex.split(fields["repeat"])[-7:-3]
    assert words[3:7] == inputs[2:] + inputs[:2]
    assert main(words[1:]) == 0


def test_the_trace_of_a_wrong_jbig2_page_has_its_steps(conformance, capsys):
    script = f'{INKSPEC} "$@" && printf "\\125" | dd of="$3" bs=1 seek=$(($(wc -c < "$3") - 2))'
    _, text = conformance("run", "--only", "decode-jbig2/stripes", script=script + " conv=notrunc")
    fields = dict(line.split(maxsplit=1) for line in text.splitlines() if line)
    assert fields["found"].startswith("pixel") and main(shlex.split(fields["trace"])[1:]) == 0
    assert len(capsys.readouterr().out.splitlines()) > 1


def test_a_wrong_jbig_file_is_traced_to_a_pixel(conformance):
    script = f'{INKSPEC} "$@" && printf x | dd of="$3" bs=1 seek=60 conv=notrunc'
    _, text = conformance("run", "--only", "encode/page", script=script)
    assert "byte 60 is 0x78" in text
    assert "inkspec explain encode" in text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_known_failures_and_both_reports(conformance, tmp_path, encoding):
    known, reports = (
        tmp_path / "known",
        ["--json", tmp_path / "r.json", "--junit", tmp_path / "r.xml"],
    )
    arguments = [
        "run",
        "--only",
        "glf/page",
        "--only",
        "glf/[bs][lo]*",
        "--known-failures",
        known,
        *reports,
    ]
    known.write_bytes("# not yet\r\nglf/pag?  # é\r\n\r\n".encode(encoding))
    assert conformance(*arguments, script='cp "$2" "$3"')[0] == 0
    known.write_bytes("glf/page\r\nglf/blank".encode(encoding))
    status, text = conformance(*arguments, script='cp "$2" "$3"')
    assert status == 1
    assert "UNEXPECTED PASS glf/blank" in text
    report = json.loads((tmp_path / "r.json").read_text())
    assert not report["conforms"]
    assert [case["verdict"] for case in report["cases"]] == [
        "known failure",
        "unexpected pass",
        "passed",
    ]
    totals = ElementTree.parse(tmp_path / "r.xml").getroot().attrib
    assert [totals[key] for key in ("tests", "failures", "errors", "skipped")] == list("3101")
    known.write_text("glf/pgae")
    assert conformance(*arguments)[0] == 2


def test_export_and_check(conformance, tmp_path, tool):
    tool.require("sh")
    folder = tmp_path / "cases"
    assert conformance("export", folder, "--only", "glf/page", "--only", "glf/refuse-grey")[0] == 0
    assert conformance("export", folder)[0] == 2
    assert conformance("check", folder)[0] == 2
    subprocess.run(["sh", "run.sh", sys.executable, "-m", "reference"], cwd=folder, check=True)
    assert conformance("check", folder)[0] == 0
    (folder / "outputs/glf/refuse-grey.status").unlink()
    status, text = conformance("check", folder)
    assert (status, text.count("not run")) == (1, 1)
    os.utime(folder / "outputs/glf/page.pbm", (1, 1))
    assert "stale" in conformance("check", folder)[1]
    subprocess.run(["sh", "run.sh", "true"], cwd=folder, check=True)
    assert "no output" in conformance("check", folder)[1]
    manifest = folder / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"pixels"', '"pixels within 1"'))
    assert "another version" in conformance("check", folder)[1]


def test_comparisons_ignore_form_but_not_content():
    assert first_difference("pixels", b"P4 2 1 \x80", b"P2\n2  1\n1\n0 1") is None
    assert first_difference("pixels", b"P2 1 1 255 7", b"P2 1 1 255 8").pixel == (0, 0)
    assert first_difference("pixels within 1", b"P2 2 1 255 7 7", b"P2 2 1 255 8 5").pixel == (1, 0)
    assert first_difference("words", b"01 2 3\n", b"01\t2  3\r\n\r\n") is None
    assert "line 2" in first_difference("words", b"a\nb\n", b"a\n").message
    assert "byte 1 is 0x00, not the end" in first_difference("bytes", b"a", b"a\0").message
    start = b"inkspec-filter 1 images grey window 1 0 0 default "
    assert first_difference("filter", start + b"centre except 0", start + b"off except 1 1") is None
    assert (
        "f(1) is 0"
        in first_difference("filter", start + b"centre except 0", start + b"off except 0").message
    )


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (r'"C:\Program Files\mine.exe" --fast', [r"C:\Program Files\mine.exe", "--fast"]),
        (r'py "D:\o\new one.py" --at="a b"', ["py", r"D:\o\new one.py", "--at=a b"]),
        (r"C:\Users\O'Neil\#1\mine.exe", [r"C:\Users\O'Neil\#1\mine.exe"]),
        (r'"\\server\share\mine.exe"', [r"\\server\share\mine.exe"]),
    ],
)
def test_a_command_for_windows_loses_its_quotes_and_keeps_its_backslashes(command, words):
    assert split_command(command, posix=False) == words


def test_a_large_case_has_minutes_where_a_small_one_has_seconds(conformance):
    slow = 'sleep 0.5; echo P2 2 1 255 7 200 > "$3"'
    arguments = "run", "--timeout", 0.2, "--only"
    assert conformance(*arguments, "convert/big-comment", script=slow)[0] == 0
    assert "timed out after 0.2 s" in conformance(*arguments, "convert/comments", script=slow)[1]


@pytest.mark.slow
def test_an_answer_kept_by_its_hash_still_names_the_first_wrong_pixel(conformance, tmp_path):
    (case,) = SUITE.only(["decode/big-long"]).cases
    assert not list(SUITE.folder.glob(f"{case.expected}*"))
    page = read_netpbm(SUITE.read(case, case.expected))
    answer, script = tmp_path / "answer.pgm", f'cp {tmp_path / "answer.pgm"} "$3"'
    write_page(answer, Page(page))
    assert conformance("run", "--only", case.id, script=script)[0] == 0
    for y in range(700, 800):
        page.flip(1023 + y % 2, y)
    write_page(answer, Page(page))
    text = conformance("run", "--only", case.id, script=script)[1]
    assert "pixel 1023,700 is " in text
    assert "all in columns 1023 and 1024" in text
    assert "from 703,213)" in text


def test_export_gives_the_plain_files_of_a_large_case(conformance, tmp_path, tool):
    tool.require("sh")
    folder = tmp_path / "cases"
    conformance("export", folder, "--only", "encode/big-carries", "--only", "apply/big-wide")
    for case in json.loads((folder / "manifest.json").read_text())["cases"]:
        for name, digest in case["sha256"].items():
            assert sha256((folder / name).read_bytes()).hexdigest() == digest
    subprocess.run(["sh", "run.sh", sys.executable, "-m", "reference"], cwd=folder, check=True)
    assert conformance("check", folder)[1].endswith("in all     2 passed\n")
