"""No command loses a file that the user may have meant to keep."""

import os
from pathlib import Path

import pytest
from PIL import Image as Pillow

from reference.formats.netpbm import write_pbm
from reference.tools.cli.main import expand_wildcards
from reference.tools.operations import BASELINES, OPERATIONS
from reference.tools.operations.images import A_PAGE, A_SCAN, AN_IMAGE
from reference.tools.operations.kinds import ImageKind
from reference.tools.operations.workers import in_parallel, worker_count
from tests.tools.cli.samples import PAGE, bold_page, files, image

IMAGE_TO_IMAGE = [
    f"{group} {name}".strip()
    for group, table in [("", OPERATIONS), ("baseline", BASELINES)]
    for name, operation in table.items()
    if operation.inputs in [(A_PAGE,), (A_SCAN,), (AN_IMAGE,)]
    and isinstance(operation.output, ImageKind)
]


@pytest.fixture
def scans(inkspec):
    """a.pnm and b.pnm, as a pattern with two matches gives them."""
    for name in "ab":
        Path(f"{name}.pnm").write_bytes(write_pbm(bold_page(name, 48, 40)))
    return files()


@pytest.mark.parametrize("command", IMAGE_TO_IMAGE)
def test_the_second_of_two_matches_is_kept(inkspec, scans, command):
    options = "--added 0.1" if command == "noise" else ""
    remarks = inkspec(f"{command} a.pnm b.pnm {options}", remarks=True)
    assert "replaced b.pnm, and kept the old file as b.pnm.~1~" in remarks
    assert Path("b.pnm.~1~").read_bytes() == scans["b.pnm"] != Path("b.pnm").read_bytes()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("encode {}.pnm {}.jbg", "decode a.jbg b.jbg"),
        ("encode {}.pnm {}.jbg", "encode a.jbg b.jbg"),
        ("train {0}.pnm a.pnm {0}.filter", "decompose a.filter b.filter"),
    ],
)
def test_so_is_a_file_that_is_no_plain_image(inkspec, scans, first, second):
    for name in "ab":
        inkspec(first.format(name, name))
    target = second.split()[-1]
    old = Path(target).read_bytes()
    inkspec(second)
    assert Path(f"{target}.~1~").read_bytes() == old


def test_backups_are_numbered_as_by_cp(inkspec, scans):
    Path("b.pnm.~7~").write_bytes(b"older")
    inkspec("convert a.pnm b.pnm")
    inkspec("convert page.png b.pnm")
    inkspec("convert a.pnm b.pnm")
    assert sorted(path.name for path in Path().glob("*~")) == [f"b.pnm.~{n}~" for n in (7, 8, 9)]
    assert [image("b.pnm.~9~"), Path("b.pnm.~7~").read_bytes()] == [PAGE, b"older"]


def test_a_disk_without_hard_links_gets_a_copy(inkspec, scans, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    inkspec("convert a.pnm b.pnm")
    assert Path("b.pnm.~1~").read_bytes() == scans["b.pnm"]


def test_a_file_that_cannot_be_replaced_leaves_no_backup(inkspec, scans, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "replace", refuse)
    assert "b.pnm: permission denied" in inkspec("convert a.pnm b.pnm", status=2)
    assert files() == scans


def test_filtering_in_place_keeps_the_original(inkspec):
    inkspec("glf page.png page.png")
    assert image("page.png.~1~") == PAGE != image("page.png")


@pytest.mark.parametrize(
    "line",
    [
        "convert a.pnm b.pnm --force",  # Asked for.
        "convert b.pnm b.pnm",  # The result is the same.
        "convert page.png b.pnm",  # Another extension.
        "convert in/a.pnm b.pnm",  # Another folder.
    ],
)
def test_any_other_file_that_is_replaced_is_named(inkspec, scans, line):
    inkspec("convert a.pnm --into in --format pnm")
    assert inkspec(line, remarks=True) == "inkspec: replaced b.pnm\n"
    assert not list(Path().glob("*~"))


def test_a_new_file_gets_no_remark(inkspec, scans):
    assert inkspec("convert a.pnm c.pnm", remarks=True) == ""


@pytest.mark.parametrize(
    "line", ["convert page.png book.tif", "convert in/book.pbm ./ --format tif"]
)
def test_a_book_that_is_named_as_the_output_is_kept(inkspec, line):
    inkspec("convert page.png --into in --format pbm")
    Path("in/page.pbm").rename("in/book.pbm")
    first, *rest = (Pillow.new("L", (8, 8), level) for level in (0, 99, 200))
    first.save("book.tif", save_all=True, append_images=rest)
    book = Path("book.tif").read_bytes()
    assert "book.tif.~1~" in inkspec(line, remarks=True)
    assert Path("book.tif.~1~").read_bytes() == book


@pytest.mark.parametrize("names", [["a"], ["a", "b"]])
def test_into_takes_every_file_as_an_input(inkspec, scans, names):
    inkspec("convert --into out", *(f"{name}.pnm" for name in names))
    assert [image(f"out/{name}.png") for name in names] == [image(f"{n}.pnm") for n in names]
    assert files().items() >= scans.items()


@pytest.mark.posix
@pytest.mark.parametrize(
    "line", ["glf PAGE.PNG ./", "glf PAGE.PNG PAGE.png --page 1", "glf link/PAGE.PNG --into ."]
)
def test_an_input_is_known_under_another_name(inkspec, line):
    """Two names of one file in one folder are how a disk that ignores case looks."""
    os.link("page.png", "PAGE.PNG")
    os.link("page.png", "PAGE.png")
    Path("link").symlink_to(".")
    assert "replace" in inkspec(line, status=2)
    assert image("PAGE.png") == PAGE


def test_a_hard_link_in_another_folder_may_be_replaced(inkspec):
    Path("out").mkdir()
    os.link("page.png", "out/page.png")
    inkspec("glf page.png out/")
    assert image("page.png") == PAGE != image("out/page.png")


def test_wildcards_as_they_are_expanded_on_windows(inkspec, scans):
    Path("[1].pnm").touch()
    words = ["glf", "?.pnm", "[1]*", "none*", "--only", "*.pnm"]
    assert expand_wildcards(words) == ["glf", "a.pnm", "b.pnm", "[1].pnm", *words[3:]]


def test_windows_gets_at_most_61_workers_and_a_browser_none():
    assert [worker_count(64, name) for name in ("win32", "emscripten", "linux")] == [61, 1, 64]


def test_workers_keep_the_order_and_take_only_a_few_items_ahead():
    items = iter(range(-1, -101, -1))
    results = in_parallel(abs, items, 2)
    assert [next(results), next(results)] == [1, 2]
    assert next(items) > -15
    results.close()
