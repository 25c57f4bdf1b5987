"""What only a real process shows: pipes, signals, limits and terminals."""

import os
import signal
import struct
import subprocess
import sys
import zlib
from contextlib import suppress
from pathlib import Path

import pytest

from reference.formats.netpbm import read_netpbm, write_pbm, write_pgm
from reference.internal.png_chunks import SIGNATURE
from reference.tools.conformance.generators.jbig_files import SDNORM, header
from reference.tools.conformance.live.random_inputs import Dice

INKSPEC = [sys.executable, "-m", "reference"]
PAGE, SCAN = write_pbm(Dice("page").document(60, 40)), write_pgm(Dice("scan").scan(64, 64))
ENDLESS = ["coplanar", "--iterations", "500", "--passes", "9999"]


def run(*arguments, stdin=PAGE, limit=None, stdout=subprocess.PIPE):
    def set_limit():
        import resource

        resource.setrlimit(getattr(resource, limit[0]), (limit[1],) * 2)

    return subprocess.run(
        [*INKSPEC, *arguments],
        input=stdin,
        stdout=stdout,
        stderr=subprocess.PIPE,
        preexec_fn=set_limit if limit else None,
    )


def start(arguments, **options):
    """A process that heeds signals, even if the tests were started with them ignored."""

    def heed():
        for number in signal.SIGINT, signal.SIGHUP:
            signal.signal(number, signal.SIG_DFL)

    return subprocess.Popen([*INKSPEC, *ENDLESS, *arguments], preexec_fn=heed, **options)


def complaint(result):
    assert result.returncode == 2
    (line,) = result.stderr.decode().splitlines()
    return line


def test_commands_chain_through_pipes_and_report_beside_them():
    encoded = run("encode", "-", "-")
    assert encoded.stderr.startswith(b"-: %d bytes" % len(encoded.stdout))
    assert run("decode", "-", "-", stdin=encoded.stdout).stdout == PAGE


@pytest.fixture
def closed_pipe(tmp_path):
    """The end of a pipe that nobody reads. The folder holds a.pbm and b.pbm."""
    for name in "a.pbm", "b.pbm":
        (tmp_path / name).write_bytes(PAGE)
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(
    ("line", "status"),
    [("compare {0}/a.pbm {0}/b.pbm", 0), ("glf --help", 0), ("trace glf -", 0), ("convert - -", 2)],
)
def test_a_closed_pipe_ends_quietly(tmp_path, closed_pipe, line, status):
    result = run(*(word.format(tmp_path) for word in line.split()), stdout=closed_pipe)
    assert (result.stderr, result.returncode) == (b"", status)


@pytest.mark.parametrize(
    ("line", "status", "written"),
    [("shrink a.pbm b.pbm out/c.pdf", 0, ["c"]), ("glf a.pbm gone.pbm b.pbm out", 2, ["a", "b"])],
)
def test_a_closed_pipe_costs_no_file_and_hides_no_failure(
    tmp_path, closed_pipe, line, status, written
):
    (tmp_path / "out").mkdir()
    command, *names = line.split()
    arguments = [*INKSPEC, command, *(tmp_path / name for name in names)]
    assert subprocess.run(arguments, stdout=closed_pipe, stderr=closed_pipe).returncode == status
    assert sorted(path.stem for path in (tmp_path / "out").iterdir()) == written


@pytest.mark.parametrize("redirection", ["<&-", ">&-"])
def test_a_closed_stream(redirection, tool):
    command = [tool.path("sh"), "-c", f'"$@" convert - - {redirection}', "sh", *INKSPEC]
    assert complaint(subprocess.run(command, input=PAGE, capture_output=True)).startswith(
        "inkspec: -"
    )


@pytest.mark.posix
def test_a_full_disk(tmp_path):
    with open("/dev/full", "wb") as full:
        assert "no space left" in complaint(run("convert", "-", "-", stdout=full))
    (tmp_path / "page.pbm").write_bytes(PAGE)
    result = run("glf", *[tmp_path / "page.pbm"] * 2, limit=("RLIMIT_FSIZE", 100))
    assert "free space" in complaint(result)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [PAGE]


def chunk(kind, body):
    return len(body).to_bytes(4) + kind + body + zlib.crc32(kind + body).to_bytes(4)


def tiff(*tags):
    entries = b"".join(struct.pack("<2H2I", tag, 4, 1, value) for tag, value in tags)
    return b"II*\0\x08\0\0\0" + struct.pack("<H", len(tags)) + entries + bytes(4)


HUGE = {
    "netpbm": b"P4 16384 16385 ",
    "jbig": header(16384, 16385, 16385) + SDNORM,
    "png": SIGNATURE
    + chunk(b"IHDR", struct.pack(">2I5B", 16384, 16385, 8, 0, 0, 0, 0))
    + chunk(b"IDAT", b"")
    + chunk(b"IEND", b""),
    "tiff": tiff((256, 16384), (257, 16385), (262, 0), (273, 8), (279, 1)),
}


@pytest.mark.posix
@pytest.mark.parametrize("kind", HUGE)
def test_an_oversized_header_is_refused_within_200_mb(kind):
    result = run("convert", "-", "-", stdin=HUGE[kind], limit=("RLIMIT_AS", 200 * 2**20))
    assert "over the limit" in complaint(result)


def test_the_output_on_a_pipe_has_no_progress_bar():
    result = run("coplanar", "--iterations", "100", "-", "-", stdin=SCAN)
    assert result.stderr == b""
    assert read_netpbm(result.stdout).width == 64


@pytest.mark.posix
def test_a_terminal_shows_progress_and_ctrl_c_leaves_the_input(tmp_path):
    (tmp_path / "scan.pgm").write_bytes(SCAN)
    terminal, far_end = os.openpty()
    process = start([tmp_path / "scan.pgm"] * 2, stderr=far_end)
    os.close(far_end)
    shown = b""
    while b"%" not in shown:
        shown += os.read(terminal, 1000)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    with suppress(OSError):
        shown += os.read(terminal, 10000)
    os.close(terminal)
    assert b"scan.pgm [" in shown
    assert b"Traceback" not in shown
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [SCAN]


@pytest.mark.posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGHUP"])
def test_ctrl_c_or_a_closed_terminal_ends_the_workers_too(tmp_path, name):
    sources = [tmp_path / f"{number}.pgm" for number in range(2)]
    for source in sources:
        os.mkfifo(source)
    arguments = ["--jobs", "2", *sources, f"{tmp_path}/out/"]
    process = start(arguments, stderr=subprocess.PIPE, start_new_session=True)
    for source in sources:
        source.write_bytes(SCAN)  # This returns once a worker has opened the file.
    os.killpg(process.pid, getattr(signal, name))
    assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 130)
    assert not any(Path(tmp_path, "out").iterdir())
