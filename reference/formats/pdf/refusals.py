"""The refusals that the readers of PDF share."""

from reference.errors import InputError

ENCRYPTED = "the PDF is encrypted; run `qpdf --decrypt IN OUT`, with --password=WORD if it has one"
DRAW_IT = "make images of the pages with `pdftoppm -r 300 -cropbox -png IN NAME`"


class CorruptError(InputError):
    """The PDF is damaged."""

    def __init__(self, message: str = "the PDF file is corrupt or cut short; get a sound copy"):
        super().__init__(message)


def require_sound(condition: bool) -> None:
    """Unless the condition holds, refuse the PDF as corrupt."""
    if not condition:
        raise CorruptError
