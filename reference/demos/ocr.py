"""OCR errors, by Tesseract where it is installed."""

import os
import shutil
import subprocess

from reference.formats.page import Page
from reference.formats.png import write_png
from reference.image import Bitmap
from reference.metrics import edit_distance


def ocr_errors(page: Bitmap, text: str | None) -> int | None:
    """The edit distance from what Tesseract reads to the text; None without either of the two."""
    if text is None or not shutil.which("tesseract"):
        return None
    reading = subprocess.run(
        ["tesseract", "stdin", "stdout"],
        input=write_png(Page(page, dpi=(300, 300))),
        capture_output=True,
        env={**os.environ, "OMP_THREAD_LIMIT": "1"},
    )
    return None if reading.returncode else edit_distance(reading.stdout.decode(), text)
