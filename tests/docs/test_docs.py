"""Every example of the docs and of --help runs, and what the docs point to exists."""

import doctest
import io
import re
import shlex
import shutil
from pathlib import Path

import pytest
from PIL import Image as Pillow

from reference.tools.cli.main import main
from reference.tools.cli.parser import parser
from reference.tools.conformance.suite import load_suite
from tests.docs.examples import PAGES, ROOT, blocks, commands, shell_in
from tests.scripts.pictures import generate as pictures
from tests.tools.cli.samples import command_lines
from tests.tools.conformance.mistakes import MISTAKES


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name
    )


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    shell_in(tmp_path)
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried > 0
    assert failed == 0


@pytest.mark.slow
@pages_with("console")
def test_shell_examples(page, tmp_path, tool):
    run = shell_in(tmp_path)
    for command, shown in commands(page):
        tool.require_for(command)
        assert run(command).stdout == shown, command


def test_each_idea_of_the_readme_has_a_command_that_makes_a_golden():
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"`inkspec (.*)` \| \[.*\]\(conformance_images/(.*)\) \|$", text, re.M)
    goldens = {
        " ".join([case.operation, *(Path(name).name for name in case.inputs), case.output]): case
        for case in load_suite().cases
        if case.expected and not case.options
    }
    assert len(rows) == 6
    for command, folder in rows:
        assert goldens[command].expected.startswith(folder + "/")


def test_no_example_escapes_the_tests():
    """`.ci/run` runs the README's `sh` and `bat` blocks."""
    for page in PAGES:
        languages = set(re.findall(r"^```(.*)", page.read_text(encoding="utf-8"), re.M)[::2])
        assert languages <= {
            "pycon",
            "console",
            "text",
            *(["sh", "bat"] if page.name == "README.md" else []),
        }


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_what_they_name(page):
    for label, link in re.findall(r"\[([^\]]*)\]\(([^)]*)\)", page.read_text(encoding="utf-8")):
        if link.startswith("https://"):
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
        if target.suffix == ".py" and label.startswith("`"):
            name = label.strip("`").rpartition(".")[2]
            assert re.search(rf"(def|class) {name}\b", target.read_text(encoding="utf-8")), label


def test_the_map_of_equations_names_real_cases():
    globs = re.findall(
        r"`([a-z]+/[\w*-]+)`", (ROOT / "docs/equations.md").read_text(encoding="utf-8")
    )
    assert len(globs) > 20
    assert load_suite().only(globs).cases


def test_the_counts_in_the_docs_are_current():
    for name in ("README.md", "docs/conformance.md"):
        text = (ROOT / name).read_text(encoding="utf-8")
        assert f"{len(load_suite().cases)} cases" in text
    assert f"[{len(MISTAKES)} mistakes]" in text


@pytest.mark.slow
def test_the_pictures_are_what_their_script_makes():
    def pixels(name, data):
        return data if name.endswith(".svg") else Pillow.open(io.BytesIO(data)).tobytes()

    fresh = {name: pixels(name, data) for name, data in pictures.pictures().items()}
    kept = {path.name: pixels(path.name, path.read_bytes()) for path in pictures.FOLDER.iterdir()}
    assert [name for name in fresh | kept if fresh.get(name) != kept.get(name)] == []


@pytest.mark.slow
def test_every_help_has_an_example_that_works(tmp_path, monkeypatch, capsys, tool):
    tool.require("sh")
    monkeypatch.chdir(tmp_path)
    shell, inputs = shell_in(tmp_path), load_suite().folder / "inputs"
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=":")
    for name in ("noisy.pbm", "clean.pbm", "page.pbm"):
        shutil.copy(inputs / "page.pbm", name)
    shutil.copy(inputs / "page.pbm", "scan.pgm")
    shutil.copy(inputs / "page.jbg", "page.jbg")
    shutil.copy(inputs / "median.filter", "despeckle.filter")
    for words in command_lines(parser()):
        assert main([*words, "--help"]) == 0
        text = capsys.readouterr().out.partition("Example: inkspec ")[2].partition("\n\n")[0]
        example = shlex.split(" ".join(text.split()))
        assert example
        assert tuple(example[: len(words)]) == words
        if words == ("conformance", "check"):
            assert shell("cd exported && sh run.sh inkspec").returncode == 0
        assert main(example) == 0, example
        capsys.readouterr()
