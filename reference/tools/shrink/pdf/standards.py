"""The standards that a PDF claims to follow, so that recoding an image keeps the claim true."""

import re

from pikepdf import Array, Dictionary, Name, Object, Pdf, Stream

from reference.errors import InputError, require
from reference.formats.pdf.streams import decoded

_MARKS = {
    "PDF/A": rb"pdfaid:|xmlns(?!:pdfaid\s*=)[-.:\w]*\s*=\s*.http://www\.aiim\.org/pdfa/ns/id",
    "PDF/E": rb"[/:<]ISO_PDFEVersion",
    "PDF/X": rb"[/:<]GTS_PDFX(Version|Conformance)",
}
"""The keys that hold a claim. Metadata that only declares or describes one claims nothing."""
_PART_OF_X = re.compile(rb"GTS_PDFX(?:Version|Conformance)\W*PDF/X-([0-9])")
_MOST_METADATA = 2**26
_WHITE = 1, 1, 1
"""Poppler tints the paper if the white point is that of daylight."""


class Claims:
    """What a PDF says of itself, in its metadata or in its older dictionary of information."""

    def __init__(self, pdf: Pdf) -> None:
        text = _information(pdf) + _metadata(pdf)
        self.names = [name for name, mark in _MARKS.items() if re.search(mark, text)]
        self._part_of_x = min(map(int, _PART_OF_X.findall(text)), default=0)

    def check_recoding(self, has_one_bit: bool) -> None:
        """Raise an InputError with the reason, if an image must be left as it is."""
        if "PDF/X" in self.names:  # It allows JBIG2 from its part 4 on.
            require(self._part_of_x >= 4, "the file claims a kind of PDF/X that forbids JBIG2")
            require(has_one_bit, "the file claims PDF/X, and new colours would print differently")

    def grey_space(self, old: Object | None) -> Object:
        """The colour space for an image that becomes black and white.

        PDF/A and PDF/E allow DeviceGray only with an output profile, and CalGray always.
        """
        if old == Name.DeviceGray or not self.names:
            return Name.DeviceGray
        return Array([Name.CalGray, Dictionary(WhitePoint=_WHITE)])


def _information(pdf: Pdf) -> bytes:
    """The entries in which PDF/X and PDF/E have their marks, as text."""
    info = pdf.trailer.get("/Info")
    if not isinstance(info, Dictionary):
        return b""
    keys = "/GTS_PDFXVersion", "/GTS_PDFXConformance", "/ISO_PDFEVersion"
    return " ".join(f"{key} {info.get_str(key, '')}" for key in keys if key in info).encode()


def _metadata(pdf: Pdf) -> bytes:
    """The XMP text. Without its zero bytes, UTF-16 reads as ASCII."""
    stream = pdf.Root.get(Name.Metadata)
    try:
        text = decoded(stream, _MOST_METADATA).data if isinstance(stream, Stream) else b""
    except InputError:
        return b""
    return text.replace(b"\0", b"")
