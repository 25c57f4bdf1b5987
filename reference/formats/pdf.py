"""Writing a PDF whose pages are each one JBIG2 image.

A PDF is numbered objects, and a table of where each one starts. The pages go out as they come, and
the list of them goes last, so only their numbers stay in memory.
"""

from typing import IO

MAX_INCHES = 200
"""The longest side of a page that every reader takes."""

_CATALOGUE, _PAGE_LIST = 1, 2
_POINTS_PER_INCH = 72

_HAIR = 0.002
"""In pixels. A page is this much short of its size, and its image this much inside each edge.

Readers round an edge that lies exactly between two pixels outwards, and then stretch the whole scan
by a pixel. With the hair they show it pixel for pixel.
"""


class PdfWriter:
    def __init__(self, file: IO[bytes]) -> None:
        self.file, self.size = file, 0
        self.starts = [0, 0]  # Of objects 1, 2, ...; the first two are written by `finish`.
        self.pages: list[int] = []
        self._write(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")  # The comment marks the file as binary.

    def add_page(self, jbig2: bytes, width: int, height: int, dpi: tuple[float, float]) -> None:
        """`jbig2` is the page's segments, without a file header."""
        across, down = (_points(side - _HAIR, d) for side, d in zip((width, height), dpi))
        wide, high = (_points(side - 3 * _HAIR, d) for side, d in zip((width, height), dpi))
        left, bottom = (_points(_HAIR, d) for d in dpi)
        image = self._stream(
            f"/Type /XObject /Subtype /Image /Width {width} /Height {height} "
            "/ColorSpace /DeviceGray /BitsPerComponent 1 /Filter /JBIG2Decode ",
            jbig2,
        )
        drawing = self._stream("", f"q {wide} 0 0 {high} {left} {bottom} cm /Scan Do Q".encode())
        page = (
            f"<< /Type /Page /Parent {_PAGE_LIST} 0 R /MediaBox [0 0 {across} {down}] "
            f"/Resources << /XObject << /Scan {image} 0 R >> >> /Contents {drawing} 0 R >>"
        )
        self.pages.append(self._object(page.encode()))

    def finish(self) -> None:
        kids = "\n".join(f"{number} 0 R" for number in self.pages)
        page_list = f"<< /Type /Pages /Count {len(self.pages)} /Kids [{kids}] >>"
        self._object(page_list.encode(), _PAGE_LIST)
        self._object(f"<< /Type /Catalog /Pages {_PAGE_LIST} 0 R >>".encode(), _CATALOGUE)
        count = len(self.starts) + 1  # Object 0 is always there, and unused.
        table = "".join(f"{start:010} 00000 n \n" for start in self.starts)
        trailer = f"trailer\n<< /Size {count} /Root {_CATALOGUE} 0 R >>\nstartxref\n{self.size}\n"
        self._write(f"xref\n0 {count}\n{0:010} 65535 f \n{table}{trailer}%%EOF\n".encode())

    def _stream(self, entries: str, data: bytes) -> int:
        head = f"<< {entries}/Length {len(data)} >>\nstream\n"
        return self._object(head.encode() + data + b"\nendstream")

    def _object(self, body: bytes, number: int | None = None) -> int:
        if number is None:
            self.starts.append(0)
            number = len(self.starts)
        self.starts[number - 1] = self.size
        self._write(b"%d 0 obj\n%b\nendobj\n" % (number, body))
        return number

    def _write(self, data: bytes) -> None:
        self.file.write(data)
        self.size += len(data)


def _points(pixels: float, dpi: float) -> str:
    """A length on paper. PDF has no exponents in its numbers."""
    return f"{pixels * _POINTS_PER_INCH / dpi:.6f}".rstrip("0").rstrip(".")
