"""Reading PDF, which needs the extra `pdf`. Start at `pdfium`."""
