"""docs/results.md holds its own prose, and the scripts replace only its marked tables."""

import re
import sys

import pytest

from reference.tools.demos.results import RECORD, Result
from tests.scripts.results import __main__ as script
from tests.scripts.results import page
from tests.scripts.results.verdicts import LESS, claims_table, compare, further, further_table

PAGE = """# Results

It saves 12.5%.

<!-- tally -->

## Filters

### Saving

We use [300 pages](data.md).

<!-- sizes.saving -->

| filter | saved |
|---|---|
| ours | 12.5% |

On the 300 pages it saves
**12.5%**.

### Speed

<!-- times.speed -->

| seconds |
|---|
| 0.75 |
"""


def saving(share):
    return [[["filter", "saved"], ["ours", share]]]


def test_the_prose_of_the_real_page_agrees_with_its_tables():
    assert page.faults(page.read()) == []


def test_a_headline_that_links_to_the_page_quotes_its_figures():
    readme = (page.PATH.parents[1] / "README.md").read_text(encoding="utf-8")
    items = [item for item in re.findall(r"^- .*(?:\n  .*)*", readme, re.M) if "results.md" in item]
    quoted = page.figures(page.prose("\n".join(items)))
    assert quoted and quoted - page.figures(page.read()) == set()


def test_the_count_of_verdicts_and_the_demos_record_are_those_of_the_page():
    remedy = "run python -m tests.scripts.results.page"
    assert page.with_tally(page.read()) == page.read(), remedy
    assert RECORD.read_text(encoding="utf-8") == page.record(page.read()), remedy


@pytest.mark.parametrize("name", page.experiments(page.read()))
def test_each_mark_names_an_experiment(name):
    pytest.importorskip("pikepdf")
    assert callable(script.experiment(name))
    assert f"{page.command_for(name)}\n\n<!-- {name} -->" in page.read()


def test_a_section_is_read_as_method_tables_and_meaning():
    assert page.chapters(PAGE)["Filters"][0] == Result(
        "Saving", "We use 300 pages.", saving("12.5%"), [], "On the 300 pages it saves 12.5%."
    )


def test_the_same_figures_change_nothing():
    assert page.with_tables(PAGE, "sizes.saving", saving("12.5%")) == PAGE
    assert page.faults(PAGE) == []


def test_new_figures_change_their_table_alone_and_fault_the_prose():
    changed = page.with_tables(PAGE, "sizes.saving", saving("9.5%"))
    assert changed.replace(page.CHANGED, "") == PAGE.replace("| 12.5% |", "| 9.5% |")
    assert page.faults(changed) == [
        f"sizes.saving:{page.CHANGED}",
        "Saving: no table has 12.5%",
        "The summary: no table has 12.5%",
    ]


def test_a_finding_may_not_borrow_a_figure_from_another_section():
    assert page.faults(PAGE.replace("**12.5%**", "0.75")) == ["Saving: no table has 0.75"]


def test_our_further_tests_are_not_counted_as_the_papers_claims():
    claim = compare("It helps", [1, 2, 3], LESS, [2, 4, 6], ".1f")
    ours = further("It helps here too", [2, 4, 6], LESS, [1, 2, 3], ".1f")
    text = page.with_tables(PAGE, "times.speed", [claims_table([claim]), further_table([ours])])
    assert page.chapters(text)["Filters"][1].claims == [claim]
    assert "| Filters | 1 | 0 | 0 | 0 |" in page.with_tally(text)


def test_one_experiment_runs_alone(tmp_path, monkeypatch):
    before = page.read()
    monkeypatch.setattr(page, "PATH", tmp_path / "results.md")
    monkeypatch.setattr(page, "RECORD", tmp_path / "results.json")
    page.write(page.with_tables(before, "copies.table_1", saving("1%"), flag=""))
    (tmp_path / "more/dibco").mkdir(parents=True)
    tables = page.chapters(before)["Context filters"][-1].tables()
    monkeypatch.setattr(script, "experiment", {"copies.table_1": lambda data: tables}.get)
    monkeypatch.setattr(sys, "argv", ["results", str(tmp_path), "--only", "copies"])
    script.main()
    assert page.read() == before.replace("copies.table_1 -->", f"copies.table_1{page.CHANGED} -->")
