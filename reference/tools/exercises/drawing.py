"""A failure in words and pictures, for a terminal."""

from itertools import groupby
from textwrap import indent, wrap
from typing import Any

from reference.context.statistics import COMPRESSION_TEMPLATE, FILTERING_TEMPLATE
from reference.tools.exercises import workings
from reference.tools.exercises.answers import guard_conditions
from reference.tools.exercises.grading import RAN_AWAY, Failure, is_same
from reference.tools.exercises.starter import stub
from reference.tools.exercises.steps import IMAGES, Arguments
from reference.tools.exercises.student import Outcome, Student, Work

_WIDTH, _MOST_LINES = 80, 50
_UNWRITTEN = "\n    raise NotImplementedError"
_NAMED = {"COMPRESSION_TEMPLATE": COMPRESSION_TEMPLATE, "FILTERING_TEMPLATE": FILTERING_TEMPLATE}
_RANGES = {1: "0 or 1", 255: "a whole number from 0 to 255"}
_CAUSES = {
    "huge": "Its result is far too large. Look for a loop or a size that is wrong.",
    "overwritten": "Its name was later given to something else. Use another name there.",
    "died": "It ended the Python process, or made it crash.",
    "EOFError": "It asks for input, but nobody can type here. Take input() out.",
    "BdbQuit": "It stops for the debugger, but nobody can type here. Take breakpoint() out.",
    "SystemExit": "It calls exit(). Take that out, or put it under `if __name__ == '__main__':`.",
    "MemoryError": "It ran out of memory. Look for a loop that never ends.",
}


def failure_text(work: Work, failure: Failure) -> str:
    """What went wrong in a step, with the input, the right result and the student's."""
    name, arguments, outcome = failure.step.name, failure.arguments, failure.outcome
    if outcome.error == "missing":
        remedy = "Run its cell, or put" if work.is_notebook else "Put"
        return f"{work.path} has no function {name}. {remedy} this back:\n\n{stub(name)}"
    if outcome.error == "overwritten" or outcome in getattr(work, "skipped", {}).values():
        return f"{name} cannot be called.\n{error_text(work, outcome)}"
    if gap := failure.unwritten:
        needs = "" if gap == failure.step else f"{name} needs step {gap.number}, and "
        lines = [] if work.is_notebook else outcome.lines
        where = f" Line {lines[-1].number} raises NotImplementedError." if lines else ""
        text = stub(gap.name).removesuffix(_UNWRITTEN)
        return f"{needs}{gap.name} is not written yet.{where}\n\n{text}"
    bits = arguments.get("bits") or len(arguments.get("window") or arguments.get("template", ()))
    grey = "image" in arguments
    table = [_row(key, value, bits, grey, key in IMAGES) for key, value in arguments.items()]
    if outcome.error in RAN_AWAY:
        given = "\n".join(table) if "".join(table).count("\n") < 10 else _sizes(arguments)
        parts = [f"{name} did not finish.\n{error_text(work, outcome)}", f"The input:\n{given}"]
    else:
        is_image = "filter" in name
        yours = {} if outcome.error else {"yours": outcome.result}
        results = {"expected": failure.expected} | yours
        table += [_row(key, value, bits, grey, is_image) for key, value in results.items()]
        is_right = outcome.changed and is_same(failure.expected, outcome.result)
        fault = "gives the right result, but changes its argument," if is_right else "fails"
        parts = [f"{name} {fault} on this input:", "\n".join(table), _remark(work, failure)]
    if outcome.printed.strip():
        last_lines = "\n".join(outcome.printed.splitlines()[-20:])
        parts.append(f"It printed:\n{indent(last_lines, '  ')}")
    if len(call := _call(name, arguments, bits)) < 1000:
        how = "run this in a cell" if work.is_notebook else f"run `python -i {work.path}` and type"
        parts.append(f"To try it, {how}:\n  {call}")
    return "\n\n".join(filter(None, parts))


def error_text(work: Work, outcome: Outcome) -> str:
    """Why the student's code stopped, and at which of its lines."""
    cause = _CAUSES.get(outcome.error, f"{outcome.error}: {outcome.message}".removesuffix(": "))
    if outcome.error == "timeout":
        option = "--seconds" if isinstance(work, Student) else "the option seconds="
        cause = (
            f"It was still running after {work.seconds:g} seconds. Look for a loop that never "
            f"ends.\nIf the code is only slow, see the hint; or {option} gives it more time."
        )
    lines = reversed(list(dict.fromkeys(reversed(outcome.lines)))[:4])
    return "\n".join([cause, *(f"  {at.file}, line {at.number}: {at.text}" for at in lines)])


def _sizes(arguments: Arguments) -> str:
    """A short table for arguments that are too long to show."""

    def size(key: str, value: Any) -> str:
        if key in IMAGES:
            return f"{len(value[0])}x{len(value)} pixels"
        return f"{len(value)} items" if isinstance(value, list | set) else repr(value)

    return "\n".join(f"  {key:10} {size(key, value)}" for key, value in arguments.items())


def _remark(work: Work, failure: Failure) -> str:
    name, arguments, outcome = failure.step.name, failure.arguments, failure.outcome
    if failure.keeps_state:
        return (
            "It gets this right as a first call, but not after other calls. So it keeps something\n"
            "from one call to the next, in a global variable or a default argument."
        )
    if outcome.error:
        return error_text(work, outcome)
    if outcome.changed:
        return f"It changed its argument `{outcome.changed[0]}`. Work on a copy, of the rows too."
    if outcome.result is None:
        return "It returned None. Is a `return` missing?"
    if name == "may_flip":
        return guard_conditions(**arguments)
    items = outcome.result if isinstance(outcome.result, list | tuple) else []
    if name == "fit_plane":
        values = zip(["a", "b", "s2", "xx", "xy", "yy"], failure.expected, items)
        wrong = [symbol for symbol, expected, found in values if not is_same(expected, found)]
        return f"Look at {', '.join(wrong)}." if wrong else ""
    if "decisions" in arguments:
        strays = [
            f"Yours has {v!r}, but a byte is {_RANGES[255]}.\n\n" for v in _strays(items, 255)
        ]
        return "".join(strays[:1]) + workings.of_coder(name, arguments["decisions"])
    if name == "qm_decode":
        pairs = enumerate(zip(failure.expected, items))
        count = next((n + 1 for n, bits in pairs if not is_same(*bits)), len(failure.expected))
        decisions = list(zip(arguments["contexts"], failure.expected))
        return workings.of_coder(name, decisions[:count], arguments["code"])
    return _wrong_pixel(failure) if "filter" in name and _is_rows(items) else ""


def _wrong_pixel(failure: Failure) -> str:
    """Where a filter's result is wrong, with the right values that lead to that pixel."""
    expected, found = failure.expected, failure.outcome.result
    sizes = [f"{len(rows[0])}x{len(rows)}" for rows in (expected, found)]
    if sizes[0] != sizes[1]:
        return f"Yours is {sizes[1]}, and should be {sizes[0]}."
    largest = 255 if "image" in failure.arguments else 1
    places = [(x, y) for y, row in enumerate(found) for x in range(len(row))]
    wrong = [(x, y) for x, y in places if not is_same(expected[y][x], found[y][x])]
    strays = [(x, y) for x, y in wrong if _strays([found[y][x]], largest)]
    x, y = (strays or wrong)[0]
    if strays:
        text = f"Yours has {found[y][x]!r} at x = {x}, y = {y}, but a pixel is {_RANGES[largest]}."
    else:
        text = f"The first wrong pixel is at x = {x}, y = {y}."
    return text + workings.of_pixel(failure.step.name, failure.arguments, x, y)


def _strays(values: Any, largest: int) -> list[Any]:
    """The values that are not whole numbers from 0 to `largest`."""
    return [value for value in values if value not in range(largest + 1)]


def _is_rows(value: Any) -> bool:
    """Whether this is rows of numbers, all of one length."""
    return (
        isinstance(value, list | tuple)
        and all(isinstance(row, list | tuple) and len(row) == len(value[0]) > 0 for row in value)
        and all(isinstance(item, int | float) for row in value for item in row)
        and len(value) > 0
    )


def picture(page: Any) -> list[str]:
    """The rows of a page, with # for ink and . for paper."""
    return ["".join(".#"[int(bit)] for bit in row) for row in page]


def _row(label: str, value: Any, bits: int, grey: bool, is_image: bool) -> str:
    """One entry of the table. An image is drawn, and anything else is written as Python."""
    if is_image and _is_rows(value) and (grey or not any(_strays(row, 1) for row in value)):
        lines = [" ".join(f"{v:3g}" for v in row) for row in value] if grey else picture(value)
        if len(value[0]) > _WIDTH:
            lines = [f"{len(value[0])}x{len(value)} pixels, too wide to draw"]
    elif isinstance(value, int) and label in ("expected", "yours") and bits and value >= 0:
        lines = [f"{value:#0{bits + 2}b}, which is {value}"]
    else:
        lines = wrap(_python(value, bits)[: 2 * _WIDTH * _MOST_LINES], _WIDTH)
    lines = lines[:_MOST_LINES] + ["and more"] * (len(lines) > _MOST_LINES)
    return f"  {label:10} " + f"\n{'':13}".join(lines)


def _python(value: Any, bits: int) -> str:
    """A value as Python, with the patterns in sets and the keys of dicts in binary and in order."""

    def pattern(key: Any) -> str:
        return f"{key:#0{bits + 2}b}" if isinstance(key, int) else repr(key)

    if isinstance(value, set) and value:
        return "{" + ", ".join(sorted(map(pattern, value))) + "}"
    if isinstance(value, dict):
        pairs = (f"{pattern(key)}: {item}" for key, item in value.items())
        return "{" + ", ".join(sorted(pairs)) + "}"
    if isinstance(value, list) and len(value) > 100:
        runs = [(item, len(list(run))) for item, run in groupby(value)]
        if len(runs) < 20:
            return " + ".join(f"[{item!r}] * {length}" for item, length in runs)
    if isinstance(value, list | tuple):
        items = ", ".join(_python(item, bits) for item in value)
        names = (name for name, template in _NAMED.items() if value == list(template))
        return next(names, f"[{items}]" if isinstance(value, list) else f"({items})")
    return repr(round(value, 8) + 0.0 if isinstance(value, float) else value)


def _call(name: str, arguments: Arguments, bits: int) -> str:
    """The call as a student can paste it into the file."""
    words = (
        f'picture("{" ".join(picture(value))}")'
        if key in IMAGES and key != "image"
        else _python(value, bits)
        for key, value in arguments.items()
    )
    return f"{name}({', '.join(words)})"
