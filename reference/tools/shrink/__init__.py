"""`shrink`: from scans to a small PDF. It shows what the gain-loss filter is worth on real pages.

`documents` takes the files, `pages` one page, and `pixels` one bilevel image. `sparing` keeps the
filter away from thin strokes and halftones. `pdf` writes and edits the PDFs.
"""
