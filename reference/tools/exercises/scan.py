"""The last run: the student's gain-loss filter and QM coder, on a part of a synthetic scan."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass

from reference.coding.jbig_stream import Stream, Stripe, write_stream
from reference.context.gain_loss import DEFAULT_RATIO
from reference.context.statistics import COMPRESSION_TEMPLATE
from reference.formats.page import Page
from reference.formats.pictures.difference import difference_png
from reference.formats.png import write_png
from reference.image import Bitmap, crop
from reference.internal.sliding import pattern_rows
from reference.tools.exercises.answers import Decisions, rows_of
from reference.tools.exercises.grading import Failed, Failure, checked, shrunk
from reference.tools.exercises.pages import bundled_scan
from reference.tools.exercises.steps import Step
from reference.tools.exercises.student import Student

PATIENCE = 30
"""A call on the scan may take this many times as long as a call on a small case."""

_SHOWN = 4, 13, 38, 23
"""The left, top, width and height of the part that is drawn in the terminal."""


@dataclass(frozen=True)
class Run:
    """The scan and the student's filtered page, each with the student's code for it."""

    before: Bitmap
    after: Bitmap
    code_before: bytes
    code_after: bytes

    def text(self) -> str:
        """A corner of both pages side by side, and the bytes saved."""
        left, right = (str(crop(page, *_SHOWN)).split() for page in (self.before, self.after))
        pairs = zip(["A corner of the scan", *left], ["After your filter", *right])
        old, new = len(self.code_before), len(self.code_after)
        return "\n".join(f"{a:{_SHOWN[2]}}   {b}" for a, b in pairs) + (
            f"\n\nYour filter changed {(self.before ^ self.after).ink()} pixels. "
            f"Your coder needs {old} bytes for the scan,\nand {new} for the filtered page: "
            f"{old - new} bytes saved, or {1 - new / old:.1%}."
        )

    def files(self) -> dict[str, bytes]:
        """Pictures of the run, and the student's code in the frame of a JBIG file."""
        stream = Stream(self.after.width, self.after.height, self.after.height, False, False)
        stream.stripes.append(Stripe(self.code_after))
        return {
            "scan.png": write_png(Page(self.before)),
            "filtered.png": write_png(Page(self.after)),
            "changes.png": difference_png(self.before, self.after, zoom=3),
            "filtered.jbg": write_stream(stream),
        }


def run_on_scan(student: Student, stage: Callable[[str], AbstractContextManager[None]]) -> Run:
    """Filter the scan and code both pages, or raise `Failed`. `stage` announces each call."""
    before, codes = bundled_scan(), []
    with stage("1 of 3: filtering the scan with your gain_loss_filter"):
        rows = checked(student, "gain_loss_filter", rows_of(before), DEFAULT_RATIO)
    after = Bitmap.from_pixels(map(int, row) for row in rows)
    for label, page in ("2 of 3: coding the scan", before), ("3 of 3: coding the result", after):
        with stage(f"{label} with your qm_code"):
            codes.append(bytes(map(int, checked(student, "qm_code", decisions_of(page)))))
    return Run(before, after, *codes)


def failure_on_scan(student: Student, step: Step, shrink: bool) -> Failure | None:
    """What the last run would find wrong with this step. Code that is only too slow passes."""
    try:
        if step.name == "gain_loss_filter":
            checked(student, step.name, rows_of(bundled_scan()), DEFAULT_RATIO)
        if step.name == "qm_code":
            checked(student, step.name, decisions_of(bundled_scan()))
    except Failed as failed:
        failure: Failure = failed.args[0]
        student.restart()
        if failure.outcome.error != "timeout":
            return shrunk(student, failure) if shrink else failure
    return None


def decisions_of(page: Bitmap) -> Decisions:
    """Each pixel in its compression context, as JBIG codes it."""
    rows = zip(pattern_rows(page, COMPRESSION_TEMPLATE), page.pixel_rows())
    return [decision for contexts, bits in rows for decision in zip(contexts, bits)]
