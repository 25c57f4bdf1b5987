"""Each function is a plain def that agrees with its command, and that Python's tools can read."""

import inspect
import pickle
import pydoc
import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import inkspec
import jedi
import pytest

from reference.tools.cli.parser import parser
from reference.tools.operations import BASELINES, OPERATIONS
from reference.tools.operations.operation import Operation
from reference.tools.operations.options import options_of
from tests.tools.cli.samples import PAGE

ROOT = Path(__file__).parents[3]
DECLARED = OPERATIONS | BASELINES
each_operation = pytest.mark.parametrize("name", DECLARED)


def function_of(name):
    return getattr(inkspec.baseline if name in BASELINES else inkspec, name.replace("-", "_"))


def keywords_of(function):
    parameters = inspect.signature(function).parameters.values()
    return [parameter for parameter in parameters if parameter.kind == parameter.KEYWORD_ONLY]


@each_operation
def test_a_function_has_its_commands_options_with_their_types_and_defaults(name):
    ours = [(p.name, p.annotation, p.default) for p in keywords_of(function_of(name))]
    theirs = [(o.name, o.annotation, o.default) for o in options_of(DECLARED[name])]
    # Only the command line starts processes unasked.
    assert ours == [("jobs", int, 1) if option[0] == "jobs" else option for option in theirs]
    assert all(option in function_of(name).__doc__ for option, _, _ in ours)


def test_shrink_has_its_commands_options_too():
    flags = {param.name for param in parser("shrink").commands["shrink"].params}
    about_files_or_printing = {"paths", "into", "force", "plain"}
    assert {p.name for p in keywords_of(inkspec.shrink)} >= flags - about_files_or_printing


@each_operation
def test_a_function_hands_on_every_option(name, monkeypatch):
    class Made(Exception):
        pass

    def intercept(operation):
        raise Made(type(operation), vars(operation))

    monkeypatch.setattr(Operation, "__post_init__", intercept)
    given = {option.name: object() for option in options_of(DECLARED[name])}
    with pytest.raises(Made) as made:
        function_of(name)(*[None] * len(DECLARED[name].inputs), **given)
    assert made.value.args == (DECLARED[name], given)


def test_the_table_in_the_docs_has_every_option_and_default():
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| `(\w+)` \|[^|]*\|([^|]*)\|[^|]*\|$", text, re.M))
    elsewhere = {"define", "convert", "noise"}
    assert set(rows) == {name.replace("-", "_") for name in OPERATIONS} - elsewhere
    for name, cell in rows.items():
        stated = eval(f"dict({cell.replace('`', '')})")
        assert stated == {p.name: p.default for p in keywords_of(getattr(inkspec, name))}


def test_every_function_pickles_and_is_listed_by_help():
    functions = [getattr(inkspec, name) for name in inkspec.__all__ if name != "baseline"]
    assert pickle.loads(pickle.dumps(functions)) == functions
    assert pickle.loads(pickle.dumps(inkspec.baseline.median)) is inkspec.baseline.median
    text = pydoc.render_doc(inkspec, renderer=pydoc.plaintext)
    assert all(f" {function.__name__}(" in text for function in functions)


def test_a_process_pool_takes_functions_images_and_filters():
    page, median = PAGE.copy(), inkspec.define()
    page.dpi = 200, 100
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result = pool.submit(inkspec.apply, median, page).result()
    assert (result, result.dpi) == (inkspec.apply(median, page), (200, 100))


def test_an_editor_finds_the_signature_and_the_source():
    project = jedi.Project(ROOT, added_sys_path=[str(ROOT / "reference/tools/library/alias")])
    script = jedi.Script(
        "import inkspec\ninkspec.glf(", project=project, environment=jedi.InterpreterEnvironment()
    )
    (signature,) = script.get_signatures()
    assert [parameter.name for parameter in signature.params] == ["page", "threshold", "passes"]
    assert signature.module_path == Path(inspect.getfile(inkspec.glf))
