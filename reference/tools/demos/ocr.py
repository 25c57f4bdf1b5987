"""OCR, by Tesseract where it is installed."""

import os
import shutil
import subprocess

from reference.formats.page import Page
from reference.formats.png import write_png
from reference.image import Bitmap


def read_text(page: Bitmap, dpi: int = 300) -> str | None:
    """What Tesseract reads on the page; None if it is missing or fails."""
    if not shutil.which("tesseract"):
        return None
    reading = subprocess.run(
        ["tesseract", "stdin", "stdout"],
        input=write_png(Page(page, dpi=(dpi, dpi))),
        capture_output=True,
        env={**os.environ, "OMP_THREAD_LIMIT": "1"},
    )
    return None if reading.returncode else reading.stdout.decode()
