"""Reading images from threads, in a program with settings and a standard error of its own."""

import os
import pickle
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import BmpImagePlugin, ImageFile, PngImagePlugin, TiffImagePlugin
from PIL import Image as Pillow

from reference.errors import InputError
from reference.formats.images import WRITERS, parse_page
from reference.formats.page import Page
from reference.formats.pdf.pdfium import LOCK
from tests.formats.pictures import BITS, COLOUR, GREY, PAPER, PIXELS, saved

NOTES = PngImagePlugin.PngInfo()
NOTES.add_text("note", "x" * 99, zip=True)
SOUND = [
    *(saved(COLOUR, kind) for kind in ("PNG", "JPEG", "BMP", "TIFF", "PDF")),
    saved(PIXELS, "PNG", pnginfo=NOTES),
    saved(np.dstack([COLOUR, PIXELS]), "BMP"),
    saved(PIXELS, "TIFF", compression="tiff_lzw"),
    saved(PAPER, "TIFF", compression="group4"),
    saved(PAPER, "PDF"),
]
CUT = [data[:-300] for data in SOUND[:3]]
DAMAGED = [*CUT, SOUND[8][:200] + b"\1\2" * 10 + SOUND[8][220:]]
SETTINGS = {
    (Pillow, "MAX_IMAGE_PIXELS"): 1,
    (ImageFile, "LOAD_TRUNCATED_IMAGES"): True,
    (PngImagePlugin, "MAX_TEXT_CHUNK"): 1,
    (PngImagePlugin, "MAX_TEXT_MEMORY"): 1,
    (BmpImagePlugin, "USE_RAW_ALPHA"): True,
    (TiffImagePlugin, "READ_LIBTIFF"): True,
    (TiffImagePlugin, "STRIP_SIZE"): 1,
    (sys, "stderr"): None,
}


def outcome(data):
    try:
        return parse_page(data)
    except InputError as error:
        return str(error)


def outcomes():
    return [*map(outcome, SOUND + DAMAGED), WRITERS[".tif"](Page(GREY))]


def test_no_setting_of_the_program_changes_a_result(monkeypatch):
    expected = outcomes()
    assert [type(each) for each in expected] == [Page] * len(SOUND) + [str] * len(DAMAGED) + [bytes]
    for setting, value in SETTINGS.items():
        monkeypatch.setattr(*setting, value)
    with warnings.catch_warnings(action="error"):
        assert outcomes() == expected


def test_no_setting_is_changed_even_for_a_moment():
    def state():
        return os.fstat(2).st_ino, *warnings.filters, *(getattr(*each) for each in SETTINGS)

    outcomes()  # What is imported on the way is not watched.
    seen = {state()}
    sys.setprofile(lambda frame, event, _: event == "call" and seen.add(state()))
    try:
        outcomes()
    finally:
        sys.setprofile(None)
    assert len(seen) == 1


def test_threads_read_the_same_and_no_line_of_a_log_is_lost(capfd):
    files, done, lines = (SOUND + DAMAGED) * 8, threading.Event(), []

    def log():
        while not done.wait(0.001):
            lines.append(os.write(2, b"Fax4Decode: a line of the program's own\n"))

    expected = [outcome(data) for data in SOUND + DAMAGED] * 8
    with ThreadPoolExecutor(5) as pool:
        pool.submit(log)
        try:
            assert list(pool.map(outcome, files)) == expected
        finally:
            done.set()
    assert len(capfd.readouterr().err) == sum(lines) > 0


def test_pdfium_is_entered_by_one_thread_at_a_time():
    with ThreadPoolExecutor(1) as pool:
        with LOCK:
            reading = pool.submit(parse_page, SOUND[-1])
            with pytest.raises(TimeoutError):
                reading.result(timeout=0.2)
        assert reading.result().image == BITS


FIRST_USE = """
import pickle, sys
from concurrent.futures import ThreadPoolExecutor
from reference.formats.images import parse_page
files = pickle.load(sys.stdin.buffer)
pickle.dump(list(ThreadPoolExecutor(len(files)).map(parse_page, files)), sys.stdout.buffer)
"""


@pytest.mark.skipif(
    sys.platform == "win32",
    reason="under Wine, pikepdf itself fails in a thread that began before another imported it",
)
def test_threads_may_be_the_first_to_import_the_extras():
    command = [sys.executable, "-W", "error", "-c", FIRST_USE]
    done = subprocess.run(command, input=pickle.dumps(SOUND), capture_output=True)
    assert done.stderr == b""
    assert pickle.loads(done.stdout) == [parse_page(data) for data in SOUND]
