"""Joining PDFs into one, and naming what of each does not carry over."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import pikepdf
from pikepdf import AcroFormField, Dictionary, ObjectStreamMode, PageCopyResult, Pdf

from reference.errors import InputError
from reference.formats.files import write_temporary
from reference.formats.pdf.objects import has_faults, is_image
from reference.tools.shrink.pdf.editing import (
    MENDED,
    Key,
    has_earlier_revisions,
    has_object_streams,
    open_pdf,
    read_from,
    refusing_faults,
    save_pdf,
)
from reference.tools.shrink.pdf.standards import Claims

_WAITING_IN = "/InkspecFile"
"""Marks an image whose data waits in a file. It is gone before the PDF is written."""

_FAULTY = "its links, fields or bookmarks are faulty, so it cannot be joined; shrink it by itself"

_CARRIED = {"/Type", "/Pages", "/Version", "/AcroForm", "/Outlines", "/OCProperties", "/Names"}
_IN_WORDS = {
    "/Info": "metadata",
    "/Metadata": "metadata",
    "/PageLabels": "page labels",
    "/EmbeddedFiles": "attachments",
    "/AF": "attachments",
    "/OutputIntents": "output colour profile",
    "/StructTreeRoot": "tags for accessibility",
    "/MarkInfo": "tags for accessibility",
    "/Lang": "language",
    "/JavaScript": "scripts",
    "/AA": "scripts",
    "/Threads": "article threads",
    "/XFA": "XFA form",
    "/CO": "order of calculating fields",
    "/Configs": "other views of its layers",
    **dict.fromkeys(
        ["/OpenAction", "/PageMode", "/PageLayout", "/ViewerPreferences"], "viewer settings"
    ),
}


class PdfJoiner:
    """A new PDF that grows by whole files. The data of their images waits in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.pdf, self.folder, self.version = pikepdf.new(), folder, "1.4"
        self.packing = ObjectStreamMode.disable

    def add(self, path: Path) -> list[str]:
        """Append a PDF's pages, bookmarks, links, fields and layers. Return remarks on the rest."""
        with refusing_faults(), open_pdf(path) as source:
            # pikepdf copies a stream's data into memory, so each image is copied empty.
            for image in filter(is_image, source.objects):
                image[_WAITING_IN] = write_temporary(image.read_raw_bytes(), self.folder).name
                read_from(source, image, write_temporary(b"", self.folder))
            try:
                result = self.pdf.add_pages_from(source)
            except (TypeError, ValueError, LookupError, AttributeError) as error:
                raise InputError(_FAULTY) from error  # Any object can have the wrong type.
            stated = re.findall(
                r"[12]\.[0-9]", f"{source.pdf_version} {source.Root.get('/Version')}"
            )
            self.version = max([self.version, *stated])
            if has_object_streams(source):
                self.packing = ObjectStreamMode.generate
            if source.acroform.needs_appearances and self.pdf.acroform.exists:
                self.pdf.acroform.needs_appearances = True
            dropped = ", ".join(dict.fromkeys(_dropped(source, result)))
            remarks = [MENDED] if has_faults(source) else []
        if dropped:
            remarks.append(f"joining drops its {dropped}; to avoid that, shrink it by itself")
        if result.renamed_fields:
            names = ", ".join(f"{old} to {new}" for old, new in result.renamed_fields.items())
            remarks.append(f"joining renames form fields that an earlier input has too: {names}")
        return remarks

    def save(self, path: Path) -> None:
        """Write the joined PDF."""
        with refusing_faults(), self.pdf:
            for image in filter(is_image, self.pdf.objects):
                if name := image.get_str(_WAITING_IN):
                    del image[_WAITING_IN]
                    read_from(self.pdf, image, self.folder / name)
            options = {"min_version": self.version, "object_stream_mode": self.packing}
            save_pdf(self.pdf, path, compress=True, **options)


def _dropped(source: Pdf, result: PageCopyResult) -> Iterator[str]:
    """Name each thing that belongs to the document as a whole, and is therefore not copied."""
    root = source.Root
    names = dict(root.get_dict("/Names", {}).items())
    keys = [*sorted(set(root.keys()) - _CARRIED), *names]
    for holder, key in ("/AcroForm", "/XFA"), ("/AcroForm", "/CO"), ("/OCProperties", "/Configs"):
        keys += [key] if key in root.get_dict(holder, {}) else []
    keys += ["/Info"] if source.trailer.get_dict("/Info") else []
    yield from (_IN_WORDS.get(key, f"entry {key}") for key in keys if key != "/Dests")
    yield from (f"{name} mark" for name in Claims(source).names)
    if has_earlier_revisions(source):
        yield "earlier revisions"
    destinations = len(root.get_dict("/Dests", {}))
    if isinstance(tree := names.get("/Dests"), Dictionary):
        destinations += len(pikepdf.NameTree(tree))
    if destinations > result.named_dests_added:
        yield "unused named destinations"
    if result.outline_items_dropped:
        yield "bookmarks that lead to no page"
    if _keys(source.acroform.fields) - _keys(_fields_on_pages(source)):
        yield "form fields that are on no page"


def _fields_on_pages(source: Pdf) -> Iterator[AcroFormField]:
    form = source.acroform
    for page in source.pages:
        yield from map(form.get_field_for_annotation, form.get_widget_annotations_for_page(page))


def _keys(fields: Iterable[AcroFormField]) -> set[Key]:
    return {field.obj.objgen for field in fields if isinstance(field.obj, Dictionary)}
