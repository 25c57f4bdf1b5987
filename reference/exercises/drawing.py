"""A failure in words and pictures, for a terminal."""

from itertools import groupby
from textwrap import indent, wrap
from typing import Any

from reference.context.statistics import COMPRESSION_TEMPLATE, FILTERING_TEMPLATE
from reference.exercises.answers import guard_conditions
from reference.exercises.grading import Failure, is_same
from reference.exercises.starter import stub
from reference.exercises.steps import IMAGES, Arguments
from reference.exercises.student import Outcome, Student

_WIDTH, _MOST_LINES = 80, 50
_UNWRITTEN = "\n    raise NotImplementedError"
_NAMED = {"COMPRESSION_TEMPLATE": COMPRESSION_TEMPLATE, "FILTERING_TEMPLATE": FILTERING_TEMPLATE}
_CAUSES = {
    "died": "It ended the Python process, or made it crash.",
    "EOFError": "It asks for input, but nobody can type here. Take input() out.",
    "BdbQuit": "It stops for the debugger, but nobody can type here. Take breakpoint() out.",
    "SystemExit": "It calls exit(). Take that out, or put it under `if __name__ == '__main__':`.",
    "MemoryError": "It ran out of memory. Look for a loop that never ends.",
}


def failure_text(student: Student, failure: Failure) -> str:
    """What went wrong in a step, with the input, the right result and the student's."""
    name, arguments, outcome = failure.step.name, failure.arguments, failure.outcome
    if outcome.error == "missing":
        return f"{student.path} has no function {name}. Put this back:\n\n{stub(name)}"
    if outcome.error == "NotImplementedError":
        where = f" Line {outcome.lines[-1]} raises NotImplementedError." if outcome.lines else ""
        return f"{name} is not written yet.{where}\n\n{stub(name).removesuffix(_UNWRITTEN)}"
    bits = arguments.get("bits") or len(arguments.get("window") or arguments.get("template", ()))
    grey = "image" in arguments
    table = [_row(key, value, bits, grey, key in IMAGES) for key, value in arguments.items()]
    is_image = "filter" in name
    results = {"expected": failure.expected} | ({} if outcome.error else {"yours": outcome.result})
    table += [_row(key, value, bits, grey, is_image) for key, value in results.items()]
    is_right = outcome.changed and is_same(failure.expected, outcome.result)
    fault = "gives the right result, but changes its argument," if is_right else "fails"
    parts = [
        f"{name} {fault} on this input:",
        "\n".join(table),
        _remark(student, failure, is_image),
    ]
    if outcome.printed.strip():
        last_lines = "\n".join(outcome.printed.splitlines()[-20:])
        parts.append(f"It printed:\n{indent(last_lines, '  ')}")
    if len(call := _call(name, arguments, bits)) < 1000:
        parts.append(f"To try it, run `python -i {student.path}` and type:\n  {call}")
    return "\n\n".join(filter(None, parts))


def error_text(student: Student, outcome: Outcome) -> str:
    """Why the student's code stopped, and at which of its lines."""
    cause = _CAUSES.get(outcome.error, f"{outcome.error}: {outcome.message}".removesuffix(": "))
    if outcome.error == "timeout":
        cause = (
            f"It was still running after {student.seconds:g} seconds. Look for a loop that never "
            "ends.\nIf the code is only slow, --seconds gives it more time."
        )
    source = dict(enumerate(student.source.split("\n"), start=1))
    lines = list(dict.fromkeys(reversed(outcome.lines)))[:4]
    places = [f"  {student.path}, line {n}: {source.get(n, '').strip()}" for n in reversed(lines)]
    return "\n".join([cause, *places])


def _remark(student: Student, failure: Failure, is_image: bool) -> str:
    outcome = failure.outcome
    if failure.keeps_state:
        return (
            "It gets this right as a first call, but not after other calls. So it keeps something\n"
            "from one call to the next, in a global variable or a default argument."
        )
    if outcome.error:
        return error_text(student, outcome)
    if outcome.changed:
        return f"It changed its argument `{outcome.changed[0]}`. Work on a copy, of the rows too."
    if outcome.result is None:
        return "It returned None. Is a `return` missing?"
    if failure.step.name == "fit_plane" and isinstance(outcome.result, list | tuple):
        values = zip(["a", "b", "s2", "xx", "xy", "yy"], failure.expected, outcome.result)
        if wrong := [name for name, expected, found in values if not is_same(expected, found)]:
            return f"Look at {', '.join(wrong)}."
    if failure.step.name == "may_flip":
        return guard_conditions(**failure.arguments)
    if is_image and _is_image(outcome.result, 255):
        sizes = [f"{len(rows[0])}x{len(rows)}" for rows in (failure.expected, outcome.result)]
        if sizes[0] != sizes[1]:
            return f"Yours is {sizes[1]}, and should be {sizes[0]}."
        for y, pair in enumerate(zip(failure.expected, outcome.result)):
            for x, pixels in enumerate(zip(*pair)):
                if not is_same(*pixels):
                    return f"The first wrong pixel is at x = {x}, y = {y}."
    return ""


def _is_image(value: Any, largest: int) -> bool:
    """Whether this is rows of one length, with whole numbers from 0 to `largest`."""
    return (
        isinstance(value, list | tuple)
        and all(isinstance(row, list | tuple) and len(row) == len(value[0]) > 0 for row in value)
        and all(isinstance(item, int) and 0 <= item <= largest for row in value for item in row)
        and len(value) > 0
    )


def picture(page: Any) -> list[str]:
    """The rows of a page, with # for ink and . for paper."""
    return ["".join(".#"[bit] for bit in row) for row in page]


def _row(label: str, value: Any, bits: int, grey: bool, is_image: bool) -> str:
    """One entry of the table. An image is drawn, and anything else is written as Python."""
    if is_image and _is_image(value, 255 if grey else 1):
        lines = [" ".join(f"{v:3}" for v in row) for row in value] if grey else picture(value)
        if len(value[0]) > _WIDTH:
            lines = [f"{len(value[0])}x{len(value)} pixels, too wide to draw"]
    elif isinstance(value, int) and label in ("expected", "yours") and bits and value >= 0:
        lines = [f"{value:#0{bits + 2}b}, which is {value}"]
    else:
        lines = wrap(_python(value, bits), _WIDTH)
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
