"""Mutation testing against the small cases alone: `python -m tests.conformance.mutate [FILE ...]`.

Needs `pip install cosmic-ray`, whose operators make the mutants. Each mutant meets the cases that
call the function that it is in, the quickest first.
"""

import ast
import difflib
import sys
import time
import warnings
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import parso
from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code

from reference.conformance.implementations import Package
from reference.conformance.runner import Verdict
from reference.conformance.suite import load_suite
from tests.conformance.patched import PACKAGE, Patched, run_case

ALGORITHMS = (
    "window.py",
    "sliding.py",
    "boolean/*.py",
    "coplanar.py",
    "baselines/thresholds.py",
    "context/*.py",
    "coding/*.py",
)
SURVIVORS = Path(__file__).with_name("survivors.txt")
SUITE = load_suite().only([], quick=True)


def survey(case):
    """A case's time, and the functions that it calls as (path, outermost name)."""
    definitions, called = Package(definitions=True), set()
    start = time.process_time()
    assert run_case(SUITE, definitions, case).verdict == Verdict.PASSED
    seconds = time.process_time() - start

    def traced(*arguments):
        sys.settrace(lambda frame, *_: called.add(frame.f_code))
        try:
            return definitions(*arguments)
        finally:
            sys.settrace(None)

    run_case(SUITE, traced, case)
    return seconds, {(c.co_filename, c.co_qualname.partition(".<")[0]) for c in called}


def without_annotations(source):
    tree = ast.parse(source)
    for node in ast.walk(tree):
        for field in ("annotation", "returns"):
            if getattr(node, field, None):
                setattr(node, field, ast.Constant(None))
    return ast.dump(tree)


def function_at(source, line):
    """The outermost function around a line, as `Class.method`; None at module level."""
    for node in ast.parse(source).body:
        members = (
            [(f"{node.name}.", m) for m in node.body]
            if isinstance(node, ast.ClassDef)
            else [("", node)]
        )
        for prefix, member in members:
            first = min(n.lineno for n in [member, *getattr(member, "decorator_list", [])])
            if isinstance(member, ast.FunctionDef) and first <= line <= member.end_lineno:
                return prefix + member.name
    return None


def mutations(path):
    nodes = list(ast_nodes(parso.parse(path.read_text(encoding="utf-8"))))
    for name in plugins.operator_names():
        if not (operator := plugins.get_operator(name)).arguments():
            places = [place for node in nodes for place in operator().mutation_positions(node)]
            yield from ((path, name, index, start[0]) for index, (start, _) in enumerate(places))


def fate(job):
    (path, operator, index, line), callers = job
    source, name = path.read_text(encoding="utf-8"), path.relative_to(PACKAGE).as_posix()
    mutant, function = (
        mutate_code(source, plugins.get_operator(operator)(), index),
        function_at(source, line),
    )
    try:
        if without_annotations(mutant) == without_annotations(source):
            return "only in an annotation", ""
    except SyntaxError:
        return "not valid Python", ""
    if function not in callers:
        return "in a function that no operation calls", f"{name}: {function}"
    with Patched({name: mutant}) as implementation:
        for seconds, number in callers[function]:
            implementation.timeout = 4 + 6 * seconds
            if run_case(SUITE, implementation, SUITE.cases[number]).verdict != Verdict.PASSED:
                return "killed", ""
    changes = difflib.unified_diff(source.splitlines(), mutant.splitlines(), n=0)
    new = [row[1:].strip() for row in list(changes)[2:] if row.startswith("+")]
    return "survived", f"{name} {function or '-'}: {' '.join(new) or 'decorator removed'}"


def callers_by_file(pool):
    """For each file and function, its cases, quickest first. None stands for the whole file."""
    callers = defaultdict(lambda: defaultdict(set))
    for number, (seconds, called) in enumerate(pool.map(survey, SUITE.cases)):
        for path, function in called:
            for key in (function, None):
                callers[path][key].add((seconds, number))
    for table, user in {
        "qm_states": "qm",
        "mq_states": "mq",
        "prediction_table": "progressive",
    }.items():
        callers[str(PACKAGE / f"coding/{table}.py")] = callers[str(PACKAGE / f"coding/{user}.py")]
    return {
        path: {f: sorted(cases) for f, cases in table.items()} for path, table in callers.items()
    }


def labels():
    found, label = {}, None
    for line in SURVIVORS.read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            label = f"survived, {line.strip('[]')}"
        elif line and not line.startswith("#"):
            found[line] = label
    return found


def run(globs):
    paths = [path for glob in globs for path in sorted(PACKAGE.glob(glob))]
    labelled, tally, shown = labels(), Counter(), set()
    warnings.simplefilter("ignore", SyntaxWarning)
    with ProcessPoolExecutor() as pool:
        callers = callers_by_file(pool)
        jobs = [(m, callers.get(str(path), {})) for path in paths for m in mutations(path)]
        print(f"{len(jobs)} mutants", flush=True)
        for verdict, mutant in pool.map(fate, jobs):
            tally[labelled.get(mutant, verdict)] += 1
            if mutant and mutant not in shown and mutant not in labelled:
                shown.add(mutant)
                print(f"{verdict}: {mutant}", flush=True)
    print(*(f"{count:6} {verdict}" for verdict, count in tally.most_common()), sep="\n")
    missed = tally["survived"] + tally["survived, outside the protocol"]
    print(f"{tally['killed'] / (tally['killed'] + missed):.1%} killed, leaving out the equivalent")


if __name__ == "__main__":
    run(sys.argv[1:] or ALGORITHMS)
