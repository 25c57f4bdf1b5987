"""The messages that the readers of PDF share."""

CORRUPT = "the PDF file is corrupt or cut short; get a sound copy"
ENCRYPTED = "the PDF is encrypted; run `qpdf --decrypt IN OUT`, with --password=WORD if it has one"
DRAW_IT = "make images of the pages with `pdftoppm -r 300 -cropbox -png IN NAME`"
