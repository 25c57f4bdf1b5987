"""The file that a student starts from."""

import ast
from functools import cache
from pathlib import Path

from reference.coding.qm_states import STATES


@cache
def starter() -> str:
    """The text of the starter file, with the QM coder's table filled in."""
    rows = (
        f"    (0x{state.lps_size:04X}, {state.after_lps}, {state.after_mps}, {state.switch}),"
        f"  # {number}"
        for number, state in enumerate(STATES)
    )
    text = Path(__file__).with_name("starter.txt").read_text(encoding="utf-8")
    return text.replace("$STATES", "\n".join(rows))


def stub(name: str) -> str:
    """One function as it stands in the starter file."""
    text = starter()
    (function,) = (node for node in ast.parse(text).body if getattr(node, "name", "") == name)
    return "\n".join(text.splitlines()[function.lineno - 1 : function.end_lineno])
