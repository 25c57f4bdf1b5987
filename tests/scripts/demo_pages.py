"""Typeset the demo's clean pages: `python -m tests.scripts.demo_pages`.

The text is the project's own. The fonts are Liberation's (SIL Open Font License), from Debian's
fonts-liberation. Only the tour's scan is stored with its noise; the others get theirs when a demo
runs.
"""

from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from reference import noise
from reference.formats.images import write_page
from reference.formats.page import Page
from reference.image import Graymap, crop, ink_at_most

FOLDER = Path(__file__).parents[2] / "reference/tools/demos/pages"


def typeset(paragraphs, font_name, size, width, height, margin):
    font = ImageFont.truetype(f"Liberation{font_name}.ttf", size)
    canvas, lines = Image.new("L", (width, height), 255), []
    for paragraph in paragraphs:
        lines.append("")
        for word in paragraph.split():
            if font.getlength(f"{lines[-1]} {word}".strip()) > width - 2 * margin:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".strip()
    leading = round(1.2 * size)
    for number, line in enumerate(lines[: (height - 2 * margin) // leading]):
        ImageDraw.Draw(canvas).text((margin, margin + number * leading), line, 0, font)
    pixels = canvas.tobytes()
    return ink_at_most(Graymap(pixels[y * width :][:width] for y in range(height)), 127)


if __name__ == "__main__":
    text = (FOLDER / "letter.txt").read_text().splitlines()
    pages = {
        "letter": typeset(text, "Serif-Regular", 46, 1800, 1400, 60),  # 11 points at 300 dpi.
        "small-1": typeset(text[:2], "Sans-Regular", 14, 256, 256, 4),
        "small-2": typeset(text[2:], "Sans-Regular", 14, 256, 256, 4),
        "bold-1": typeset(text[:2], "Sans-Bold", 32, 384, 256, 10),
        "bold-2": typeset(text[2:], "Sans-Bold", 32, 384, 256, 10),
        "headline": typeset(text, "Sans-Bold", 64, 384, 256, 10),
    }
    pages["scan"] = noise.scanned(crop(pages["letter"], 50, 55, 1000, 560), seed=1)
    for name, page in pages.items():
        write_page(FOLDER / f"{name}.jbg", Page(page))
